package dev.larder.guice;

import javax.cache.CacheManager;
import javax.cache.Caching;

/** Finds the default manager, and finds it again once it has been closed. */
final class DefaultManager {
  /** Fixed here, so that the answer does not depend on which thread makes the first call. */
  private final ClassLoader loader = Caching.getDefaultClassLoader();

  CacheManager get() {
    return Caching.getCachingProvider(loader).getCacheManager();
  }
}
