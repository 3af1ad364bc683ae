package dev.larder.internal.engine.segment;

import dev.larder.internal.threads.CoarseClock;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** A cache's time: the nanoseconds since it was made, whatever the ticker's own origin. */
public final class Clock {
  /** The system's ticker. */
  public static final LongSupplier SYSTEM = System::nanoTime;

  /** In place of a time. */
  public static final long UNREAD = Long.MIN_VALUE;

  private static final int SLACK_BITS = 12;
  private static final long MOST_SLACK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final LongSupplier ticker;
  private final boolean system;
  private final boolean coarse;
  private final long origin;

  /** With {@code coarse}, reads use {@link CoarseClock}, which follows the system's ticker. */
  public Clock(LongSupplier ticker, boolean coarse) {
    this.ticker = ticker;
    this.coarse = coarse;
    system = ticker == SYSTEM;
    origin = ticker.getAsLong();
  }

  public long now() {
    return (system ? System.nanoTime() : ticker.getAsLong()) - origin;
  }

  /**
   * Converts a reading of {@link System#nanoTime}, to save taking another. Returns {@link #UNREAD}
   * if that is not this clock's ticker, or for that very value.
   */
  public long fromNanoTime(long nanoTime) {
    return system && nanoTime != UNREAD ? nanoTime - origin : UNREAD;
  }

  /** Returns {@link System#nanoTime}, from a time that was just read if that can be done. */
  public long toNanoTime(long time) {
    return system && time != UNREAD ? time + origin : System.nanoTime();
  }

  /** Returns the time by which a read judges an entry. */
  public long nowForRead() {
    return coarse ? CoarseClock.read() - origin : now();
  }

  /** Returns how far {@link #nowForRead} may be behind. */
  public long lag() {
    return coarse ? CoarseClock.LAG_NANOS : 0;
  }

  /**
   * Returns by how much a read must extend a deadline for that to be worth a write, which takes the
   * node from every other reader's processor. A ticker of the user's own is followed exactly.
   */
  public long slack(long lifetime) {
    return system ? Math.min(lifetime >> SLACK_BITS, MOST_SLACK_NANOS) : 0;
  }
}
