package dev.larder.internal.eviction;

import java.util.concurrent.atomic.AtomicLong;

/**
 * What the adaptive policies of one cache share: logical time, and the size of the window. Both are
 * measured in weight, so a weighted cache needs no estimate of its number of entries.
 */
public final class Pace {
  private static final int TICKS_PER_TURNOVER = 32;

  private final int segments;
  private final AtomicLong sinceTick = new AtomicLong();
  private final AtomicLong window = new AtomicLong();
  private volatile long capacity;
  private volatile char stamp = Marks.MARKED;

  /** The number of segments is a power of two. */
  public Pace(long capacity, int segments) {
    this.segments = segments;
    this.capacity = capacity;
    window.set(capacity / 100);
  }

  /** Returns the time. It moves only with insertions, so a cache that only hits marks nothing. */
  int tick() {
    return stamp & Marks.TICK_MASK;
  }

  /** Returns the {@code last} of a node that has been used in this tick. */
  char stamp() {
    return stamp;
  }

  /** Adopts a new bound, keeping the window's share of it. */
  public void resize(long newCapacity) {
    double share = (double) window.get() / Math.max(1, capacity);
    capacity = newCapacity;
    setWindow((long) (share * newCapacity));
  }

  /** How much a segment may insert before it tells {@link #advance}, which is contended. */
  long batch() {
    return (capacity / TICKS_PER_TURNOVER / 2) >> Integer.numberOfTrailingZeros(segments);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // a lost tick is harmless
  void advance(long inserted) {
    long period = Math.max(1, capacity / TICKS_PER_TURNOVER);
    long total = sinceTick.addAndGet(inserted);
    if (total >= period && sinceTick.compareAndSet(total, total % period)) {
      stamp = (char) ((stamp + total / period) | Marks.MARKED);
    }
  }

  long windowPerSegment() {
    return window.getOpaque() >> Integer.numberOfTrailingZeros(segments);
  }

  /** Racing segments may lose a step, which is harmless. */
  void growWindow(long weight) {
    if (weight != 0) {
      setWindow(window.getOpaque() + weight);
    }
  }

  private void setWindow(long wanted) {
    long bound = capacity;
    window.setOpaque(Math.max(bound / 100, Math.min(bound - bound / 5, wanted)));
  }
}
