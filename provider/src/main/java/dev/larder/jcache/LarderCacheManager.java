package dev.larder.jcache;

import java.util.List;
import javax.cache.CacheManager;
import javax.cache.configuration.CompleteConfiguration;

/**
 * What a Larder manager can do beyond JSR-107. Get it with {@code
 * manager.unwrap(LarderCacheManager.class)} or {@link #of}, or build one with {@link
 * ManagerBuilder}. It is not meant to be implemented elsewhere, and may gain methods.
 */
public interface LarderCacheManager extends CacheManager {
  /**
   * Unwraps a manager.
   *
   * @throws IllegalArgumentException if it is another provider's
   */
  static LarderCacheManager of(CacheManager manager) {
    return manager.unwrap(LarderCacheManager.class);
  }

  /**
   * Returns the cache of a name, making it if there is none. Unlike a configuration that is given
   * to {@link #createCache}, {@code defaults} gives way to every setting, a pattern's too.
   */
  LarderCache<Object, Object> getOrCreateCache(
      String name, CompleteConfiguration<Object, Object> defaults);

  /** Returns the caches that are open now. It makes none of those that are only declared. */
  List<LarderCache<?, ?>> openCaches();

  /** Has a listener hear of each cache that is created, closed or destroyed from now on. */
  void addListener(CacheManagerListener listener);

  /** Undoes {@link #addListener}. */
  void removeListener(CacheManagerListener listener);
}
