package dev.larder.internal.stats;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The counters of one cache. They can be switched at run time, and cost one test while off. */
@SuppressWarnings("EnumOrdinal") // the index never leaves this class
public final class Counters {
  private static final int METRICS = Metric.values().length;
  private static final int HITS = Metric.HITS.ordinal();
  private static final int MISSES = Metric.MISSES.ordinal();

  private final StripedSums sums = new StripedSums(METRICS);

  /** The sums at the last reset, if there has been one. Guarded by this monitor. */
  private long @Nullable [] zero;

  private volatile boolean enabled;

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

  /** Counts one call of a loader, however many keys it was for. */
  public void load(boolean succeeded, long nanos) {
    add(succeeded ? Metric.LOADS : Metric.LOAD_FAILURES, 1);
    add(Metric.LOAD_NANOS, nanos);
  }

  public synchronized long get(Metric metric) {
    return sums.sum(metric.ordinal()) - (zero == null ? 0 : zero[metric.ordinal()]);
  }

  public synchronized void reset() {
    zero = new long[METRICS];
    Arrays.setAll(zero, sums::sum);
  }
}
