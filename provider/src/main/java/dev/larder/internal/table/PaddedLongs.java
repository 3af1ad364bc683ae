package dev.larder.internal.table;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * A few atomic longs, away from every other object's cache lines. Beside fields that each read
 * needs, a long that writers change would take those from the readers' processors each time.
 */
public final class PaddedLongs {
  private static final int PADDING = 6;

  private final AtomicLongArray cells;

  public PaddedLongs(int length) {
    cells = new AtomicLongArray(length + 2 * PADDING);
  }

  public long get(int index) {
    return cells.get(PADDING + index);
  }

  public void setOpaque(int index, long value) {
    cells.setOpaque(PADDING + index, value);
  }

  public long addAndGet(int index, long change) {
    return cells.addAndGet(PADDING + index, change);
  }

  public boolean compareAndSet(int index, long expected, long value) {
    return cells.compareAndSet(PADDING + index, expected, value);
  }
}
