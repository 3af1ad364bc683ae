package dev.larder.jcache;

/**
 * What JMX shows of a cache beyond the two standard beans, as {@code
 * dev.larder:type=Cache,CacheManager=<uri>,Cache=<name>}. It is there while statistics or
 * management is enabled; the counts advance only with statistics. This interface is for making
 * proxies, and may gain methods.
 */
public interface LarderCacheMXBean {
  /** Returns the number of entries on the heap. */
  long getSize();

  /** Returns the total weight of the entries: their bytes, what a weigher says, or their number. */
  long getWeight();

  /** Returns the bound on the weight, or {@link Long#MAX_VALUE} if there is none. */
  long getMaximum();

  /** Changes the bound, as {@link LarderCache#resize} does. */
  void setMaximum(long maximum);

  /** Returns how many entries were given up for lack of room. */
  long getEvictions();

  /** Returns how many entries have expired. */
  long getExpirations();

  /** Returns how many calls of a loader have returned. */
  long getLoads();

  /** Returns how many calls of a loader have thrown. */
  long getLoadFailures();

  /** Returns the mean time of a call of a loader, in microseconds. */
  float getAverageLoadTime();

  /** Empties the cache, as {@link javax.cache.Cache#clear} does. The statistics stay. */
  void clear();

  /**
   * Returns {@code up}; {@code down} while Redis is out of reach or the disk fails; or {@code
   * none}.
   */
  String getTierState();

  /** Returns the number of entries off the heap or on disk, or -1 without such a tier. */
  long getTierSize();

  /** Returns how many hits the heap answered; in front of Redis, these are the near hits. */
  long getHeapHits();

  /** Returns how many hits the tier answered. */
  long getTierHits();

  /** Does what {@link LarderCache#flush} does. */
  void flush();

  /** Returns the estimated bytes on the heap if the bound is in bytes, and else -1. */
  default long getMemoryUsed() {
    return -1;
  }

  /** Returns the bytes that entries take in the tier off the heap, or -1 without that tier. */
  default long getOffHeapUsed() {
    return -1;
  }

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
