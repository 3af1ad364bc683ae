package dev.larder.internal.expiry;

import dev.larder.internal.node.TimedNode;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The deadlines of one segment: a write queue for those that arrive in order and stay put, and a
 * timer wheel, made on demand, for the rest.
 */
public final class Schedule {
  private final Ring writeQueue = new Ring();
  private @Nullable TimerWheel wheel;
  private int inWheel;

  public boolean isEmpty() {
    return inWheel == 0 && writeQueue.first() == null;
  }

  /**
   * Files a node under its current deadline, wherever it was before.
   *
   * @param fixed whether the deadline is the cache's fixed lifetime after write
   */
  public void file(TimedNode node, boolean fixed, long now) {
    remove(node);
    long deadline = node.deadlineVolatile();
    if (deadline == TimedNode.NEVER) {
      return;
    }
    TimedNode last = writeQueue.last();
    if (fixed && (last == null || last.deadlineVolatile() <= deadline)) {
      writeQueue.add(node);
    } else {
      if (wheel == null) {
        wheel = new TimerWheel(now);
      }
      wheel.add(node);
      node.setInWheel(true);
      inWheel++;
    }
  }

  /**
   * Whether a node can be given this deadline where it lies. The wheel refiles a node when it meets
   * the old one, so an entry that is updated again and again is relinked only the first time.
   */
  public static boolean noticesMove(TimedNode node, long deadline) {
    return node.isInWheel() && deadline >= node.deadlineVolatile() && deadline != TimedNode.NEVER;
  }

  public void remove(TimedNode node) {
    if (Ring.unlink(node) && node.isInWheel()) {
      inWheel--;
      node.setInWheel(false);
    }
  }

  /** Makes the next review exact; otherwise the wheel may be a millisecond late. */
  public void reviewImminent() {
    if (wheel != null) {
      wheel.reviewImminent();
    }
  }

  /**
   * Returns a node that may be due, or null if none is. The caller must {@link #remove} it or
   * {@link #file} it again.
   */
  public @Nullable TimedNode nextToReview(long now) {
    TimedNode first = writeQueue.first();
    if (first != null && first.deadlineVolatile() <= now) {
      return first;
    }
    return wheel == null || inWheel == 0 ? null : wheel.nextToReview(now);
  }

  /** Visits every filed node, for checking invariants. */
  public void forEach(Consumer<TimedNode> visitor) {
    writeQueue.forEach(visitor);
    if (wheel != null) {
      wheel.forEach(visitor);
    }
  }
}
