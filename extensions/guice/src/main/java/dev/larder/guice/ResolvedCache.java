package dev.larder.guice;

import javax.cache.Cache;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.GeneratedCacheKey;
import org.jspecify.annotations.Nullable;

/** The cache of one call. It is resolved again only if it is closed while the method runs. */
final class ResolvedCache {
  private final Call<?> call;
  private final CacheResolver resolver;
  private Cache<Object, Object> cache;

  ResolvedCache(Call<?> call, CacheResolver resolver) {
    this.call = call;
    this.resolver = resolver;
    cache = call.cacheFrom(resolver);
  }

  Cache<Object, Object> get() {
    if (cache.isClosed()) {
      cache = call.cacheFrom(resolver);
    }
    return cache;
  }

  /** A cache cannot hold null, and must not go on serving the value that null has replaced. */
  void replace(GeneratedCacheKey key, @Nullable Object value) {
    if (value == null) {
      get().remove(key);
    } else {
      get().put(key, value);
    }
  }
}
