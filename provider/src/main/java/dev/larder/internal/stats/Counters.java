package dev.larder.internal.stats;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/** The counters of one cache. They can be switched at run time, and cost one test while off. */
public final class Counters {
  private final Map<Count, LongAdder> adders = new EnumMap<>(Count.class);
  private final LongAdder hits;
  private final LongAdder misses;
  private volatile boolean enabled;

  public Counters() {
    for (Count count : Count.values()) {
      adders.put(count, new LongAdder());
    }
    hits = adder(Count.HITS);
    misses = adder(Count.MISSES);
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

  public void add(Count count, long amount) {
    if (enabled) {
      adder(count).add(amount);
    }
  }

  /** Counts one call of a loader, however many keys it was for. */
  public void load(boolean succeeded, long nanos) {
    add(succeeded ? Count.LOADS : Count.LOAD_FAILURES, 1);
    add(Count.LOAD_NANOS, nanos);
  }

  public long get(Count count) {
    return adder(count).sum();
  }

  public void reset() {
    adders.values().forEach(LongAdder::reset);
  }

  private LongAdder adder(Count count) {
    return requireNonNull(adders.get(count));
  }
}
