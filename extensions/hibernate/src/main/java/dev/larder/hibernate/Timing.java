package dev.larder.hibernate;

/**
 * A factory's clock and what it assumes, in the clock's units.
 *
 * @param skew how far two nodes' clocks may differ
 * @param lockTimeout for how long a lock counts
 */
record Timing(Clock clock, long skew, long lockTimeout) {
  /** Whether what was read from {@code since} on, by the given clock, is newer than the mark. */
  boolean admits(Mark mark, long since, long clockId) {
    return since > mark.clearAfter(clockId, skew);
  }

  /** As the other, for a time of this node's. */
  boolean admits(Mark mark, long since) {
    return admits(mark, since, clock.id);
  }

  Mark changedNow() {
    return Mark.NONE.changed(clock);
  }

  Mark locked(Mark mark, long token) {
    return mark.locked(token, clock.now() + lockTimeout);
  }

  Mark released(Mark mark, long token) {
    return mark.without(token).changed(clock);
  }
}
