package dev.larder.internal.engine;

import dev.larder.internal.eviction.Marks;
import dev.larder.internal.eviction.Order;
import dev.larder.internal.eviction.Pace;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.threads.CoarseClock;
import org.jspecify.annotations.Nullable;

/** The rest of the read path: hits that involve a deadline, a reference or an exact policy. */
final class Lookup<K, V> {
  /** How much of a trace a lookup leaves. */
  enum Depth {
    PEEK,
    /** Moves the deadline. */
    VISIT,
    /** Also counts for eviction, and may start a refresh. */
    USE
  }

  private final Engine<K, V> engine;
  private final Pace pace;
  private final Order order;
  private final Lifetimes<K, V> lifetimes;
  private final boolean readsMoveDeadlines;
  private final boolean coarse;
  private final @Nullable Refresher<K, V> refresher;

  Lookup(
      Engine<K, V> engine, Pace pace, @Nullable Refresher<K, V> refresher, Options<K, V> options) {
    this.engine = engine;
    this.pace = pace;
    this.refresher = refresher;
    order = options.order;
    coarse = options.coarseClock;
    lifetimes = options.lifetimes;
    readsMoveDeadlines = lifetimes.movesOnRead();
  }

  /** Returns the live value of a key, starting from the node that was found for it. */
  @Nullable V valueOf(@Nullable Node found, K key, Depth depth) {
    for (Node node = found; node != null; node = engine.find(node.hash, key)) {
      // The order of these reads matters: a writer stores the value before the deadline.
      long deadline = TimedNode.deadlineOf(node);
      V value = engine.valueOf(node);
      long now = !(node instanceof TimedNode) ? 0 : coarse ? engine.coarseNow() : engine.now();
      if (value == null || (deadline <= now && deadline != TimedNode.NEVER)) {
        engine.upkeep.review(node);
      } else if (depth == Depth.PEEK) {
        return value;
      } else if (!readsMoveDeadlines || moveDeadline((TimedNode) node, deadline, now, key, value)) {
        return depth == Depth.USE ? use(node, key, value, now) : value;
      }
    }
    return null;
  }

  /**
   * Returns false if another thread changed the deadline first. A later deadline is noticed when
   * the wheel meets the old one, but an earlier one has to be filed now.
   */
  private boolean moveDeadline(TimedNode node, long seen, long now, K key, V value) {
    long lifetime = node.hasOwnLifetime() ? Lifetimes.KEEP : lifetimes.onRead(key, value);
    // The coarse clock is behind, and must make expiry late rather than early.
    long from = coarse && lifetime > 0 ? now + CoarseClock.LAG_NANOS : now;
    long deadline = lifetime == Lifetimes.KEEP ? seen : lifetimes.afterRead(node, from, lifetime);
    if (engine.tiering != null && deadline != seen) {
      deadline = engine.tiering.touch(node, seen, deadline);
    }
    if (deadline != seen && !node.compareAndSetDeadline(seen, deadline)) {
      return false;
    }
    if (deadline < seen) {
      engine.upkeep.review(node);
    }
    return true;
  }

  private V use(Node node, K key, V value, long now) {
    if (order == Order.ADAPTIVE) {
      Marks.use(node, pace);
    } else if (order != Order.FIFO) {
      useUnderLock(node);
    }
    V refreshed = refresher == null ? null : refresher.refreshIfDue((FullNode) node, key, now);
    return refreshed != null ? refreshed : value;
  }

  private void useUnderLock(Node node) {
    Segment<K, V> segment = engine.segmentFor(node.hash);
    segment.lock();
    try {
      if (!node.isRetired()) {
        segment.use(node);
      }
    } finally {
      segment.unlock();
    }
  }
}
