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

  /** Returns the time that all calls of a loader have taken, in nanoseconds. */
  default long getTotalLoadNanos() {
    return (long) (1000.0 * getAverageLoadTime() * (getCacheLoads() + getCacheLoadFailures()));
  }

  /**
   * Returns the total weight of the entries that were evicted or have expired; without a weigher,
   * their number. A weigher gives no weight to an entry that was only in a tier.
   */
  default long getEvictedWeight() {
    return getCacheEvictions() + getCacheExpirations();
  }

  /**
   * Returns {@code up}; {@code down} while Redis is out of reach or the disk fails; or {@code
   * none}. It does not depend on statistics being enabled.
   */
  default String getTierState() {
    return "none";
  }

  /**
   * Returns the number of entries off the heap or on disk, or -1 without such a tier. It does not
   * depend on statistics being enabled.
   */
  default long getTierSize() {
    return -1;
  }

  /**
   * Returns the bytes that entries take in the tier off the heap, or -1 without that tier. It does
   * not depend on statistics being enabled.
   */
  default long getOffHeapUsed() {
    return -1;
  }

  /** Returns how many of the hits the tier answered, rather than the heap. */
  long getTierHits();

  /** Returns how many of the misses were answered with an expired value. */
  default long getStaleHits() {
    return 0;
  }

  /** Returns how many of the misses were answered with a remembered absence. */
  default long getAbsentHits() {
    return 0;
  }

  /** Returns how many of the load failures were timeouts. */
  default long getLoadTimeouts() {
    return 0;
  }

  /** Returns how many keys were reloaded in the background. */
  default long getRefreshes() {
    return 0;
  }

  /** Returns for how many keys that has failed. */
  default long getRefreshFailures() {
    return 0;
  }
}
