package dev.larder.internal.stats;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The counters of one cache. They can be switched at run time, and cost one test while off. */
@SuppressWarnings("EnumOrdinal") // the index never leaves this class
public final class Counters {
  private static final int METRICS = Metric.values().length;
  private static final int COMMON = Metric.STALE_HITS.ordinal();
  private static final int HITS = Metric.HITS.ordinal();
  private static final int MISSES = Metric.MISSES.ordinal();

  private final StripedSums sums = new StripedSums(COMMON);

  /** Made when the first of the other metrics is counted. Written under this monitor. */
  private volatile @Nullable StripedSums rareSums;

  /** The sums at the last reset, if there has been one. Guarded by this monitor. */
  private long @Nullable [] zero;

  private final boolean weighted;

  private volatile boolean enabled;

  /** The counters of a cache with no weigher. */
  public Counters() {
    this(false);
  }

  public Counters(boolean weighted) {
    this.weighted = weighted;
  }

  public boolean isEnabled() {
    return enabled;
  }

  public void setEnabled(boolean enabled) {
    this.enabled = enabled;
  }

  public void lookup(boolean hit) {
    if (enabled) {
      sums.add(hit ? HITS : MISSES, 1);
    }
  }

  public void add(Metric metric, long amount) {
    if (enabled) {
      sums.add(metric.ordinal(), amount);
    }
  }

  /** As {@link #add}, for {@link Metric#STALE_HITS} and those after it. */
  public void addRare(Metric metric, long amount) {
    if (enabled) {
      StripedSums rare = rareSums;
      (rare != null ? rare : makeRareSums()).add(metric.ordinal() - COMMON, amount);
    }
  }

  private synchronized StripedSums makeRareSums() {
    if (rareSums == null) {
      rareSums = new StripedSums(METRICS - COMMON);
    }
    return rareSums;
  }

  private long sum(int index) {
    StripedSums rare = rareSums;
    return index < COMMON ? sums.sum(index) : rare == null ? 0 : rare.sum(index - COMMON);
  }

  /** Counts one call of a loader, however many keys it was for. */
  public void load(boolean succeeded, long nanos) {
    add(succeeded ? Metric.LOADS : Metric.LOAD_FAILURES, 1);
    add(Metric.LOAD_NANOS, nanos);
  }

  /** Counts an entry that is evicted, has expired or was collected, and its weight. */
  public void departure(Metric cause, int weight) {
    add(cause, 1);
    if (weighted) {
      addRare(Metric.EVICTED_WEIGHT, weight);
    }
  }

  /** Returns how many entries were evicted, have expired or were collected. */
  public long evictedCount() {
    return get(Metric.EVICTIONS) + get(Metric.EXPIRATIONS) + get(Metric.COLLECTIONS);
  }

  /** Returns the weight of those entries. Without a weigher, each weighs 1. */
  public long evictedWeight() {
    return weighted ? get(Metric.EVICTED_WEIGHT) : evictedCount();
  }

  public synchronized long get(Metric metric) {
    return sum(metric.ordinal()) - (zero == null ? 0 : zero[metric.ordinal()]);
  }

  public synchronized void reset() {
    zero = new long[METRICS];
    Arrays.setAll(zero, this::sum);
  }
}
