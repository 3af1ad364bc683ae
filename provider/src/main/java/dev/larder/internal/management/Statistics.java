package dev.larder.internal.management;

import dev.larder.internal.stats.Counters;
import dev.larder.internal.stats.Metric;
import dev.larder.internal.stats.SampledTimer;
import dev.larder.internal.tier.Tier;
import dev.larder.jcache.LarderStatistics;
import org.jspecify.annotations.Nullable;

/** The engine's counters as JSR-107 presents them, with the timers that only JSR-107 has. */
public final class Statistics implements LarderStatistics {
  public final SampledTimer getTimer;
  public final SampledTimer putTimer;
  public final SampledTimer removeTimer;
  private final Counters counters;
  private final @Nullable Tier tier;

  public Statistics(Counters counters, @Nullable Tier tier) {
    this.counters = counters;
    this.tier = tier;
    getTimer = new SampledTimer(counters);
    putTimer = new SampledTimer(counters);
    removeTimer = new SampledTimer(counters);
  }

  @Override
  public void clear() {
    counters.reset();
    getTimer.reset();
    putTimer.reset();
    removeTimer.reset();
  }

  @Override
  public long getCacheHits() {
    return counters.get(Metric.HITS);
  }

  @Override
  public float getCacheHitPercentage() {
    return percentage(getCacheHits(), getCacheMisses());
  }

  @Override
  public long getCacheMisses() {
    return counters.get(Metric.MISSES);
  }

  @Override
  public float getCacheMissPercentage() {
    return percentage(getCacheMisses(), getCacheHits());
  }

  @Override
  public long getCacheGets() {
    return getCacheHits() + getCacheMisses();
  }

  @Override
  public long getCachePuts() {
    return counters.get(Metric.PUTS);
  }

  @Override
  public long getCacheRemovals() {
    return counters.get(Metric.REMOVALS);
  }

  @Override
  public long getCacheEvictions() {
    return counters.get(Metric.EVICTIONS);
  }

  @Override
  public long getCacheExpirations() {
    return counters.get(Metric.EXPIRATIONS);
  }

  @Override
  public long getCacheLoads() {
    return counters.get(Metric.LOADS);
  }

  @Override
  public long getCacheLoadFailures() {
    return counters.get(Metric.LOAD_FAILURES);
  }

  @Override
  public float getAverageGetTime() {
    return getTimer.meanMicros();
  }

  @Override
  public float getAveragePutTime() {
    return putTimer.meanMicros();
  }

  @Override
  public float getAverageRemoveTime() {
    return removeTimer.meanMicros();
  }

  @Override
  public float getAverageLoadTime() {
    long calls = getCacheLoads() + getCacheLoadFailures();
    return calls == 0 ? 0 : counters.get(Metric.LOAD_NANOS) / 1000f / calls;
  }

  @Override
  public long getTotalLoadNanos() {
    return counters.get(Metric.LOAD_NANOS);
  }

  @Override
  public long getEvictedWeight() {
    return counters.evictedWeight();
  }

  @Override
  public String getTierState() {
    return tier == null ? "none" : tier.isUp() ? "up" : "down";
  }

  @Override
  public long getTierSize() {
    return tier == null ? -1 : tier.size();
  }

  @Override
  public long getOffHeapUsed() {
    return tier == null ? -1 : tier.memoryUsed();
  }

  @Override
  public long getTierHits() {
    return counters.get(Metric.TIER_HITS);
  }

  @Override
  public long getStaleHits() {
    return counters.get(Metric.STALE_HITS);
  }

  @Override
  public long getAbsentHits() {
    return counters.get(Metric.ABSENT_HITS);
  }

  @Override
  public long getLoadTimeouts() {
    return counters.get(Metric.TIMEOUTS);
  }

  @Override
  public long getRefreshes() {
    return counters.get(Metric.REFRESHES);
  }

  @Override
  public long getRefreshFailures() {
    return counters.get(Metric.REFRESH_FAILURES);
  }

  private static float percentage(long part, long rest) {
    return part == 0 ? 0 : (float) (100.0 * part / (part + rest));
  }

  @Override
  public String toString() {
    return "hits=%d, misses=%d, puts=%d, removals=%d, evictions=%d, expirations=%d, loads=%d"
        .formatted(
            getCacheHits(),
            getCacheMisses(),
            getCachePuts(),
            getCacheRemovals(),
            getCacheEvictions(),
            getCacheExpirations(),
            getCacheLoads());
  }
}
