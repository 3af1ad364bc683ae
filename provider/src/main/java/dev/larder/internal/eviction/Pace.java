package dev.larder.internal.eviction;

import java.util.concurrent.atomic.AtomicLong;

/**
 * What the adaptive policies of one cache share: logical time, the size of the window, and the
 * handicap of entries that have been read once. All are measured in weight, so a weighted cache
 * needs no estimate of its number of entries.
 */
public final class Pace {
  static final int TICKS_PER_TURNOVER = 32;

  /** Votes stop at this share, so that main can prove itself. Only {@link FarMisses} go further. */
  private static final double MOST_BY_VOTES = 0.8;

  final FarMisses farMisses = new FarMisses();

  private final int segments;
  private final AtomicLong sinceTick = new AtomicLong();
  private final AtomicLong window = new AtomicLong();
  private final AtomicLong handicap = new AtomicLong();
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

  /** Adopts a new bound, keeping the shares of it. */
  public void resize(long newCapacity) {
    double windowShare = shareOf(window);
    double handicapShare = shareOf(handicap);
    capacity = newCapacity;
    set(window, (long) (windowShare * newCapacity), newCapacity / 100);
    set(handicap, (long) (handicapShare * newCapacity), 0);
  }

  /** How much a segment may insert before it tells {@link #advance}, which is contended. */
  long batch() {
    return (capacity / TICKS_PER_TURNOVER / 2) >> Integer.numberOfTrailingZeros(segments);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // a lost tick is harmless
  void advance(long inserted) {
    long period = Math.max(1, capacity);
    long total = sinceTick.addAndGet(inserted * TICKS_PER_TURNOVER);
    if (total >= period && sinceTick.compareAndSet(total, total % period)) {
      stamp = (char) ((stamp + total / period) | Marks.MARKED);
      int size = farMisses.review((int) (windowShare() * TICKS_PER_TURNOVER));
      if (size > 0) {
        set(window, (long) Math.ceil((double) capacity * size / TICKS_PER_TURNOVER), 0);
      }
    }
  }

  long windowPerSegment() {
    return window.getOpaque() >> Integer.numberOfTrailingZeros(segments);
  }

  long segmentCapacity() {
    return capacity >> Integer.numberOfTrailingZeros(segments);
  }

  /** Returns the ticks that pass while one segment takes in this weight. */
  int ticksToInsert(long weight) {
    return (int) ((float) weight * TICKS_PER_TURNOVER / Math.max(1, segmentCapacity()));
  }

  /** Returns the window's share of the cache, from 0 to 1. */
  double windowShare() {
    return shareOf(window);
  }

  boolean hasHandicap() {
    return handicap.getOpaque() != 0;
  }

  /**
   * Returns how many ticks sooner than the others an entry that was read once leaves the window.
   */
  int handicap() {
    return hasHandicap() ? (int) (shareOf(handicap) * TICKS_PER_TURNOVER) : 0;
  }

  /** While the bound is being changed, the weight can be that of a larger one. */
  private double shareOf(AtomicLong weight) {
    return Math.min(1, (double) weight.getOpaque() / Math.max(1, capacity));
  }

  /** Changes the window and the handicap. Racing segments may lose a step, which is harmless. */
  void adjust(long growth, long hindrance) {
    if (growth < 0 || (growth > 0 && windowShare() < MOST_BY_VOTES)) {
      set(window, window.getOpaque() + growth, capacity / 100);
    }
    if (hindrance != 0) {
      set(handicap, handicap.getOpaque() + hindrance, 0);
    }
  }

  private void set(AtomicLong weight, long wanted, long least) {
    long allowed = Math.max(least, Math.min(capacity, wanted));
    if (allowed != weight.getOpaque()) {
      weight.setOpaque(allowed);
    }
  }
}
