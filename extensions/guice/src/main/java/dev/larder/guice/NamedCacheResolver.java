package dev.larder.guice;

import java.lang.annotation.Annotation;
import java.util.function.Supplier;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheInvocationContext;
import javax.cache.annotation.CacheResolver;
import javax.cache.configuration.MutableConfiguration;
import org.jspecify.annotations.Nullable;

/** The default resolver: finds one cache by name, and creates it if there is none. */
final class NamedCacheResolver implements CacheResolver {
  private final Supplier<CacheManager> managers;
  private final String name;

  /** Threads may race to set this; a closed cache that wins is replaced by the next call. */
  private volatile @Nullable Cache<?, ?> remembered;

  NamedCacheResolver(Supplier<CacheManager> managers, String name) {
    this.managers = managers;
    this.name = name;
  }

  @Override
  @SuppressWarnings("unchecked") // annotations declare no types
  public <K, V> Cache<K, V> resolveCache(CacheInvocationContext<? extends Annotation> call) {
    Cache<?, ?> cache = remembered;
    if (cache == null || cache.isClosed()) {
      cache = findOrCreate(managers.get());
      remembered = cache;
    }
    return (Cache<K, V>) cache;
  }

  private Cache<?, ?> findOrCreate(CacheManager manager) {
    Cache<?, ?> cache = manager.getCache(name);
    if (cache != null) {
      return cache;
    }
    try {
      return manager.createCache(name, new MutableConfiguration<>());
    } catch (CacheException failure) {
      // JSR-107 has no create-if-absent, and no exception of its own for having lost the race.
      cache = manager.getCache(name);
      if (cache == null) {
        throw failure;
      }
      return cache;
    }
  }
}
