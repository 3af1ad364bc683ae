package dev.larder.internal.threads;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Time limits of one length, which therefore fall due in the order in which they were set. One task
 * on the timer serves them all.
 */
public final class Deadlines {
  /** The timer holds nothing of a cache for longer than this after its last deadline has gone. */
  private static final long LONGEST_SLEEP = TimeUnit.MILLISECONDS.toNanos(500);

  /** A ticker of the user's own does not say when it has moved. */
  private static final long SLEEP_WITH_TICKER = TimeUnit.MILLISECONDS.toNanos(10);

  private final long nanos;
  private final @Nullable LongSupplier ticker;

  // Guarded by this.
  private Set<Deadline> pending = new LinkedHashSet<>();
  private boolean armed;

  /** A limit is reached on the system's clock or on {@code ticker}, whichever comes first. */
  public Deadlines(long nanos, @Nullable LongSupplier ticker) {
    this.nanos = nanos;
    this.ticker = ticker;
  }

  /** One limit. */
  public final class Deadline {
    private final long setAt = System.nanoTime();
    private final long setAtTick = tick();
    private final Runnable action;

    private Deadline(Runnable action) {
      this.action = action;
    }

    /** Returns whether it was in time. If not, the action has run or is running. */
    public boolean meet() {
      boolean late = left(System.nanoTime(), tick()) <= 0;
      boolean removed = remove(this);
      if (removed && late) {
        action.run();
      }
      return removed && !late;
    }

    private long left(long now, long tick) {
      return nanos - Math.max(now - setAt, tick - setAtTick);
    }
  }

  private long tick() {
    return ticker == null ? 0 : ticker.getAsLong();
  }

  /** Sets a limit from now. Its action runs on the timer, and must neither block nor throw. */
  public Deadline set(Runnable action) {
    Deadline deadline = new Deadline(action);
    synchronized (this) {
      if (!armed) {
        arm(nanos);
      }
      pending.add(deadline);
    }
    return deadline;
  }

  private synchronized boolean remove(Deadline deadline) {
    return pending.remove(deadline);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // only a ticker can fail, and its callers see that
  private void arm(long delay) {
    long sleep = Math.min(delay, ticker == null ? LONGEST_SLEEP : SLEEP_WITH_TICKER);
    Background.alarms().schedule(this::wake, sleep, TimeUnit.NANOSECONDS);
    armed = true;
  }

  private void wake() {
    long next = LONGEST_SLEEP;
    try {
      next = runDue();
    } finally {
      synchronized (this) {
        armed = false;
        if (pending.isEmpty()) {
          // A set does not shrink after a burst.
          pending = new LinkedHashSet<>();
        } else {
          arm(next);
        }
      }
    }
  }

  /** Runs the actions that are due, and returns the time until the next. */
  public long runDue() {
    List<Deadline> due = new ArrayList<>();
    long now = System.nanoTime();
    long tick = tick();
    long next = nanos;
    synchronized (this) {
      for (Iterator<Deadline> oldest = pending.iterator(); oldest.hasNext(); oldest.remove()) {
        Deadline deadline = oldest.next();
        if (deadline.left(now, tick) > 0) {
          next = deadline.left(now, tick);
          break;
        }
        due.add(deadline);
      }
    }
    due.forEach(deadline -> deadline.action.run());
    return next;
  }
}
