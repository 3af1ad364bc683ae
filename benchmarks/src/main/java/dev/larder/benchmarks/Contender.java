package dev.larder.benchmarks;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.cache.CacheBuilder;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import java.util.concurrent.ConcurrentHashMap;

/** The caches that are measured. */
public enum Contender {
  MAP("ConcurrentHashMap"),
  GUAVA("Guava"),
  CAFFEINE("Caffeine"),
  LARDER("Larder");

  final String title;

  Contender(String title) {
    this.title = title;
  }

  /** Returns a cache that stores by reference and, unless it is the map, has this bound. */
  <V> Store<V> create(long maximumSize) {
    return switch (this) {
      case MAP -> {
        var map = new ConcurrentHashMap<Long, V>();
        yield Store.of(map::get, map::put);
      }
      case GUAVA -> {
        var cache = CacheBuilder.newBuilder().maximumSize(maximumSize).<Long, V>build();
        yield Store.of(cache::getIfPresent, cache::put);
      }
      case CAFFEINE -> {
        // On the caller's thread, it never gains hits by running over its bound.
        var cache =
            Caffeine.newBuilder().maximumSize(maximumSize).executor(Runnable::run).<Long, V>build();
        yield Store.of(cache::getIfPresent, cache::put);
      }
      case LARDER ->
          new Store.OfJCache<>(
              new LarderCachingProvider()
                  .getCacheManager()
                  .createCache(
                      "benchmark",
                      new LarderConfiguration<Long, V>()
                          .setMaximumSize(maximumSize)
                          .setStoreByValue(false)));
    };
  }
}
