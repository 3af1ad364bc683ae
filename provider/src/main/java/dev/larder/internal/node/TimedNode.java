package dev.larder.internal.node;

import dev.larder.internal.table.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** An entry with a deadline: 56 bytes. */
public class TimedNode extends Node {
  /** The deadline of an entry that does not expire. */
  public static final long NEVER = Long.MAX_VALUE;

  /** A condemned entry's deadline is shifted by this, to before any time. */
  private static final long CONDEMNED = Long.MIN_VALUE;

  private static final long FURTHEST = Long.MAX_VALUE / 2;
  private static final VarHandle DEADLINE =
      Handles.of(MethodHandles.lookup(), "deadline", long.class);

  /** The first instant at which the entry is expired. */
  private volatile long deadline;

  /** Links of the write queue or a wheel slot, null while in neither. Guarded by the lock. */
  public @Nullable TimedNode earlier;

  public @Nullable TimedNode later;

  public TimedNode(int hash, Object key, Object value) {
    super(hash, key, value);
  }

  /** Returns the deadline of any node. */
  public static long deadlineOf(Node node) {
    return node instanceof TimedNode timed ? timed.deadline : NEVER;
  }

  public final long deadlineVolatile() {
    return deadline;
  }

  public final void setDeadlineRelease(long newDeadline) {
    DEADLINE.setRelease(this, newDeadline);
  }

  public final boolean compareAndSetDeadline(long expected, long newDeadline) {
    return DEADLINE.compareAndSet(this, expected, newDeadline);
  }

  /**
   * Returns whether the entry has expired, and if so makes that final. A reader that is about to
   * extend the deadline thus either saves the entry or learns that it was too late.
   */
  public final boolean condemnIfDue(long now) {
    for (long seen; (seen = deadline) <= now && seen != NEVER; ) {
      if (seen < -FURTHEST
          || compareAndSetDeadline(seen, CONDEMNED + Math.min(Math.max(0, seen), FURTHEST))) {
        return true;
      }
    }
    return false;
  }

  /** Returns the deadline that a condemned entry had. */
  public final long expiredAt() {
    return deadline - CONDEMNED;
  }
}
