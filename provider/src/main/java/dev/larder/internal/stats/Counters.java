package dev.larder.internal.stats;

import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;

/** The counters of one cache. They can be switched at run time, and cost one test while off. */
public final class Counters {
  private final LongAdder[] adders = new LongAdder[Metric.values().length];
  private final LongAdder hits;
  private final LongAdder misses;
  private volatile boolean enabled;

  public Counters() {
    Arrays.setAll(adders, metric -> new LongAdder());
    hits = adder(Metric.HITS);
    misses = adder(Metric.MISSES);
  }

  public boolean isEnabled() {
    return enabled;
  }

  public void setEnabled(boolean enabled) {
    this.enabled = enabled;
  }

  public void lookup(boolean hit) {
    if (enabled) {
      (hit ? hits : misses).increment();
    }
  }

  public void add(Metric metric, long amount) {
    if (enabled) {
      adder(metric).add(amount);
    }
  }

  /** Counts one call of a loader, however many keys it was for. */
  public void load(boolean succeeded, long nanos) {
    add(succeeded ? Metric.LOADS : Metric.LOAD_FAILURES, 1);
    add(Metric.LOAD_NANOS, nanos);
  }

  public long get(Metric metric) {
    return adder(metric).sum();
  }

  public void reset() {
    Arrays.stream(adders).forEach(LongAdder::reset);
  }

  @SuppressWarnings("EnumOrdinal") // the index never leaves this class
  private LongAdder adder(Metric metric) {
    return adders[metric.ordinal()];
  }
}
