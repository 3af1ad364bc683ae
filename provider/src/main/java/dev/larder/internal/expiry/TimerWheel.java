package dev.larder.internal.expiry;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.node.TimedNode;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hierarchical timer wheel for deadlines that come in no order.
 *
 * <p>Time is cut into steps of about a millisecond and read as digits in base 64. A node lies on
 * the level of the highest digit in which its deadline differs from the cursor, in the slot named
 * by that digit. When the cursor reaches a slot, its nodes are all marked for review in one move;
 * the caller then takes them one by one, and puts back those that are not due. That is how nodes
 * descend the levels, and also how a deadline that a reader moved is noticed.
 */
final class TimerWheel {
  private static final int STEP_BITS = 20;
  private static final int DIGIT_BITS = 6;
  private static final int SLOTS = 1 << DIGIT_BITS;
  private static final int LEVELS = 8;

  /** Levels and their slots are made when first used. */
  private final @Nullable Ring[] @Nullable [] levels = new Ring[LEVELS][];

  /** A bit for each slot that may hold nodes. */
  private final long[] occupied = new long[LEVELS];

  /** Nodes that fall due within the cursor's own step. */
  private final Ring imminent = new Ring();

  private final Ring inReview = new Ring();
  private long cursor;

  TimerWheel(long now) {
    cursor = step(now);
  }

  void add(TimedNode node) {
    long step = step(node.deadlineVolatile());
    if (step <= cursor) {
      imminent.add(node);
      return;
    }
    int level = (63 - Long.numberOfLeadingZeros(step ^ cursor)) / DIGIT_BITS;
    int digit = (int) (step >>> (level * DIGIT_BITS)) & (SLOTS - 1);
    occupied[level] |= 1L << digit;
    slot(level, digit).add(node);
  }

  /** Has the nodes of the current step reviewed too, rather than when the step is over. */
  void reviewImminent() {
    inReview.takeAll(imminent);
  }

  /** Returns a node that may be due, leaving it in place; null if the wheel has caught up. */
  @Nullable TimedNode nextToReview(long now) {
    long target = step(now);
    while (inReview.first() == null && cursor < target) {
      reviewImminent();
      advance(target);
    }
    return inReview.first();
  }

  /** Moves the cursor to the next occupied slot, or to the target if that comes first. */
  private void advance(long target) {
    for (int level = 0; level < LEVELS; level++) {
      if (occupied[level] != 0) {
        int digit = Long.numberOfTrailingZeros(occupied[level]);
        int shift = level * DIGIT_BITS;
        long start = (((cursor >>> shift) & -SLOTS) | digit) << shift;
        if (start > target) {
          break;
        }
        cursor = start;
        occupied[level] &= ~(1L << digit);
        inReview.takeAll(slot(level, digit));
        return;
      }
    }
    cursor = target;
  }

  void forEach(Consumer<TimedNode> visitor) {
    imminent.forEach(visitor);
    inReview.forEach(visitor);
    for (int level = 0; level < LEVELS; level++) {
      for (long bits = occupied[level]; bits != 0; bits &= bits - 1) {
        slot(level, Long.numberOfTrailingZeros(bits)).forEach(visitor);
      }
    }
  }

  private Ring slot(int level, int digit) {
    if (levels[level] == null) {
      levels[level] = new Ring[SLOTS];
    }
    @Nullable Ring[] slots = requireNonNull(levels[level]);
    Ring ring = slots[digit];
    if (ring == null) {
      ring = new Ring();
      slots[digit] = ring;
    }
    return ring;
  }

  private static long step(long time) {
    return Math.max(0, time) >>> STEP_BITS;
  }
}
