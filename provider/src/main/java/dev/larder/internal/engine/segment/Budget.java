package dev.larder.internal.engine.segment;

import java.util.concurrent.atomic.AtomicLong;

/** The one bound of a cache, and the weight that its segments have charged against it. */
public final class Budget {
  private final AtomicLong spent = new AtomicLong();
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
    return spent.get();
  }

  boolean isExceededWith(long extra) {
    return spent.get() + extra > maximum;
  }

  void charge(long weight) {
    spent.addAndGet(weight);
  }

  /** Two writers that see the same excess must not both evict for it: only one gets the refund. */
  boolean refundIfExceeded(long weight) {
    for (long seen; (seen = spent.get()) > maximum; ) {
      if (spent.compareAndSet(seen, seen - weight)) {
        return true;
      }
    }
    return false;
  }
}
