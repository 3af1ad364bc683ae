package dev.larder.spring;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheResult;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A cached method of each kind. The caller supplies the body. */
@CacheConfig(cacheNames = "rates")
class Rates {
  @Cacheable(key = "#p0")
  public Object plain(Object key, Callable<?> body) throws Exception {
    return body.call();
  }

  @Cacheable(key = "#p0", sync = true)
  public Object sync(Object key, Callable<?> body) throws Exception {
    return body.call();
  }

  @Cacheable(key = "#p0")
  public CompletableFuture<String> future(String key, Supplier<CompletableFuture<String>> body) {
    return body.get();
  }

  @Cacheable(key = "#p0", sync = true)
  public CompletableFuture<String> syncFuture(
      String key, Supplier<CompletableFuture<String>> body) {
    return body.get();
  }

  @Cacheable(key = "#p0")
  public Mono<String> mono(String key, Mono<String> body) {
    return body;
  }

  @Cacheable(key = "#p0", sync = true)
  public Mono<String> syncMono(String key, Mono<String> body) {
    return body;
  }

  @Cacheable(key = "#p0")
  public Flux<String> flux(String key, Flux<String> body) {
    return body;
  }

  @Cacheable(key = "#p0", sync = true)
  public Flux<String> syncFlux(String key, Flux<String> body) {
    return body;
  }

  @CachePut(key = "#p0")
  public Mono<String> putMono(String key, Mono<String> body) {
    return body;
  }

  @CacheEvict(key = "#p0")
  public void evict(Object key) {}

  @CacheEvict(key = "#p0")
  public CompletableFuture<String> evictAfter(String key, CompletableFuture<String> body) {
    return body;
  }

  @CacheEvict(key = "#p0", beforeInvocation = true)
  public Mono<String> evictBefore(String key) {
    return Mono.just("evicted");
  }

  @CacheEvict(allEntries = true)
  public Mono<String> clearMono() {
    return Mono.just("cleared");
  }

  @CacheResult(cacheName = "standard")
  public Object standard(String key) {
    return new Object();
  }

  @CacheRemove(cacheName = "standard")
  public void removeStandard(String key) {}
}
