package dev.larder;

import java.util.function.LongBinaryOperator;

/**
 * A snapshot of a cache's counters. Sums saturate at {@link Long#MAX_VALUE}.
 *
 * @param hitCount lookups that found a value
 * @param missCount lookups that did not, whether they then loaded, waited or gave up
 * @param loadSuccessCount loads, refreshes and computations that gave a value; a bulk load is one
 * @param loadExceptionCount loads and refreshes that threw or gave null
 * @param totalLoadTime the nanoseconds spent on both kinds
 * @param evictionCount entries that were evicted, expired or collected
 */
public record CacheStats(
    long hitCount,
    long missCount,
    long loadSuccessCount,
    long loadExceptionCount,
    long totalLoadTime,
    long evictionCount) {

  /** Refuses negative counts with an {@link IllegalArgumentException}. */
  public CacheStats {
    if ((hitCount
            | missCount
            | loadSuccessCount
            | loadExceptionCount
            | totalLoadTime
            | evictionCount)
        < 0) {
      throw new IllegalArgumentException("Cache statistics cannot be negative");
    }
  }

  /** Returns the hits and misses together. */
  public long requestCount() {
    return sum(hitCount, missCount);
  }

  /** Returns the share of requests that hit, or 1 if there were none. */
  public double hitRate() {
    return requestCount() == 0 ? 1 : per(hitCount, requestCount());
  }

  /** Returns the share of requests that missed, or 0 if there were none. */
  public double missRate() {
    return per(missCount, requestCount());
  }

  /** Returns the successful and failed loads together. */
  public long loadCount() {
    return sum(loadSuccessCount, loadExceptionCount);
  }

  /** Returns the share of loads that failed, or 0 if there were none. */
  public double loadExceptionRate() {
    return per(loadExceptionCount, loadCount());
  }

  /** Returns the mean time of a load in nanoseconds, or 0 if there were none. */
  public double averageLoadPenalty() {
    return per(totalLoadTime, loadCount());
  }

  /** Returns the sum of two snapshots, as of two caches. */
  public CacheStats plus(CacheStats other) {
    return combine(other, CacheStats::sum);
  }

  /** Returns what has happened since another snapshot. No count goes below 0. */
  public CacheStats minus(CacheStats other) {
    return combine(other, (mine, theirs) -> Math.max(0, mine - theirs));
  }

  private CacheStats combine(CacheStats other, LongBinaryOperator operator) {
    return new CacheStats(
        operator.applyAsLong(hitCount, other.hitCount),
        operator.applyAsLong(missCount, other.missCount),
        operator.applyAsLong(loadSuccessCount, other.loadSuccessCount),
        operator.applyAsLong(loadExceptionCount, other.loadExceptionCount),
        operator.applyAsLong(totalLoadTime, other.totalLoadTime),
        operator.applyAsLong(evictionCount, other.evictionCount));
  }

  private static long sum(long one, long other) {
    return one + other < 0 ? Long.MAX_VALUE : one + other;
  }

  private static double per(long amount, long count) {
    return count == 0 ? 0 : (double) amount / count;
  }
}
