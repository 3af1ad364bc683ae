package dev.larder.internal.engine.segment;

import dev.larder.internal.table.PaddedLongs;

/** The one bound of a cache, and the weight that its segments have charged against it. */
public final class Budget {
  private final PaddedLongs spent = new PaddedLongs(1);
  private volatile long maximum;

  Budget(long maximum) {
    this.maximum = maximum;
  }

  public long maximum() {
    return maximum;
  }

  void setMaximum(long maximum) {
    this.maximum = maximum;
  }

  public long spent() {
    return spent.get(0);
  }

  boolean isExceededWith(long extra) {
    return spent.get(0) + extra > maximum;
  }

  void charge(long weight) {
    spent.addAndGet(0, weight);
  }

  /** Two writers that see the same excess must not both evict for it: only one gets the refund. */
  boolean refundIfExceeded(long weight) {
    for (long seen; (seen = spent.get(0)) > maximum; ) {
      if (spent.compareAndSet(0, seen, seen - weight)) {
        return true;
      }
    }
    return false;
  }
}
