package dev.larder.examples.shop;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;

/** Spring's annotations on methods whose bodies the tests supply. */
@CacheConfig(cacheNames = "notes")
class Notes {
  @Cacheable(key = "#key")
  public Object get(String key, Callable<?> body) throws Exception {
    return body.call();
  }

  @Cacheable(key = "#key", sync = true)
  public Object getSync(String key, Callable<?> body) throws Exception {
    return body.call();
  }

  @Cacheable
  public Object getByBoth(String first, int second) {
    return new Object();
  }

  @Cacheable
  public CompletableFuture<String> getLater(String key) {
    return CompletableFuture.completedFuture(key);
  }

  @CachePut(key = "#key")
  public Object put(String key, Object value) {
    return value;
  }

  @CacheEvict
  public void evict(String key) {}

  @CacheEvict(allEntries = true)
  public void evictAll() {}

  @CacheEvict(allEntries = true, beforeInvocation = true)
  public void evictAllFirst() {}
}
