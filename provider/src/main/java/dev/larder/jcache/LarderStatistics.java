package dev.larder.jcache;

import javax.cache.management.CacheStatisticsMXBean;

/**
 * The standard statistics of a cache and a few more, without going through JMX. It is not meant to
 * be implemented elsewhere, and may gain methods.
 */
public interface LarderStatistics extends CacheStatisticsMXBean {
  /** Returns how many entries have expired. They are not counted as evictions. */
  long getCacheExpirations();

  /** Returns how many calls of a loader have returned. A bulk load is one call. */
  long getCacheLoads();

  /** Returns how many calls of a loader have thrown. */
  long getCacheLoadFailures();

  /** Returns the mean time of a call of a loader, in microseconds. */
  float getAverageLoadTime();

  /** Returns how many of the hits the disk or Redis answered, rather than the heap. */
  long getTierHits();
}
