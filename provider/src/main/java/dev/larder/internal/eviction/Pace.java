package dev.larder.internal.eviction;

import dev.larder.internal.table.PaddedLongs;
import org.jspecify.annotations.Nullable;

/**
 * What the adaptive policies of one cache share: logical time, the size of the window, and the
 * handicap of entries that have been read once. All are measured in weight, so a weighted cache
 * needs no estimate of its number of entries.
 */
public final class Pace {
  static final int TICKS_PER_TURNOVER = 32;

  private static final double SMALL_WINDOW = 0.125;

  // The shared figures. The handicap can fall below zero: its harm shows late, and it would
  // otherwise keep coming back.
  private static final int SINCE_TICK = 0;
  private static final int WINDOW = 1;
  private static final int HANDICAP = 2;

  private final PaddedLongs shared = new PaddedLongs(3);
  private final int segments;

  /** Made when first needed. Its fields are final, and a lost one only loses some counts. */
  private @Nullable FarMisses farMisses;

  /** As of the last tick, so that a hit can ask without touching the shared figures. */
  private boolean windowIsSmall = true;

  private volatile long capacity;
  private volatile char stamp = Marks.MARKED;

  /** The number of segments is a power of two. */
  public Pace(long capacity, int segments) {
    this.segments = segments;
    this.capacity = capacity;
    shared.setOpaque(WINDOW, capacity / 100);
  }

  /** Returns the time. It moves only with insertions, so a cache that only hits marks nothing. */
  int tick() {
    return stamp & Marks.TICK_MASK;
  }

  /** Returns the {@code last} of a node that has been used in this tick. */
  char stamp() {
    return stamp;
  }

  boolean isWindowSmall() {
    return windowIsSmall;
  }

  /** Makes nothing: the counts exist by the time that a hit can follow a gap. */
  void noteHitsInMain(int gap, int hits) {
    FarMisses counted = farMisses;
    if (counted != null) {
      counted.noteHitsInMain(gap, hits);
    }
  }

  FarMisses farMisses() {
    FarMisses made = farMisses;
    if (made == null) {
      made = new FarMisses();
      farMisses = made;
    }
    return made;
  }

  /** Adopts a new bound, keeping the shares of it. */
  public void resize(long newCapacity) {
    double windowShare = shareOf(WINDOW);
    double handicapShare = shareOf(HANDICAP);
    capacity = newCapacity;
    set(WINDOW, (long) (windowShare * newCapacity), newCapacity / 100);
    set(HANDICAP, (long) (handicapShare * newCapacity), 0);
  }

  /** How much a segment may insert before it tells {@link #advance}, which is contended. */
  long batch() {
    return (capacity / TICKS_PER_TURNOVER) >> (1 + Integer.numberOfTrailingZeros(segments) / 2);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // a lost tick is harmless
  void advance(long inserted) {
    long period = Math.max(1, capacity);
    long total = shared.addAndGet(SINCE_TICK, inserted * TICKS_PER_TURNOVER);
    if (total >= period && shared.compareAndSet(SINCE_TICK, total, total % period)) {
      stamp = (char) ((stamp + total / period) | Marks.MARKED);
      FarMisses counted = tick() >= Marks.SPAN ? farMisses() : farMisses;
      int size = counted == null ? 0 : counted.review((int) (windowShare() * TICKS_PER_TURNOVER));
      if (size > 0) {
        set(WINDOW, (long) Math.ceil((double) capacity * size / TICKS_PER_TURNOVER), 0);
      }
      windowIsSmall = windowShare() < SMALL_WINDOW;
    }
  }

  /** Returns a segment's part of the window. Uneven weights can leave it more than its share. */
  long windowOf(long segmentWeight) {
    long even = shared.get(WINDOW) >> Integer.numberOfTrailingZeros(segments);
    long excess = segmentWeight - segmentCapacity();
    return excess > 0 ? even + (long) (excess * windowShare()) : even;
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
    return shareOf(WINDOW);
  }

  /**
   * Returns how many ticks sooner than the others an entry that was read once leaves the window.
   */
  int handicap() {
    return shared.get(HANDICAP) > 0 ? (int) (shareOf(HANDICAP) * TICKS_PER_TURNOVER) : 0;
  }

  /** While the bound is being changed, the weight can be that of a larger one. */
  private double shareOf(int figure) {
    return Math.min(1, (double) shared.get(figure) / Math.max(1, capacity));
  }

  /** Changes the window and the handicap. Racing segments may lose a step, which is harmless. */
  void adjust(long growth, long hindrance) {
    if (growth != 0) {
      set(WINDOW, shared.get(WINDOW) + growth, capacity / 100);
    }
    if (hindrance != 0) {
      set(HANDICAP, shared.get(HANDICAP) + hindrance, -capacity / 2);
    }
  }

  private void set(int figure, long wanted, long least) {
    long allowed = Math.max(least, Math.min(capacity, wanted));
    if (allowed != shared.get(figure)) {
      shared.setOpaque(figure, allowed);
    }
  }
}
