package dev.larder.hibernate;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * When something last changed in the database, at the latest, and who may be changing it now. Its
 * fields are a stored format.
 *
 * @param latest the last stamp, by the clock {@code clockId}
 * @param earlier the greatest stamp from before that clock's turn
 */
record Mark(long latest, long clockId, long earlier, List<Lock> locks) implements Serializable {
  static final Mark NONE = new Mark(0, 0, 0, List.of());

  /** Its holder commits before the deadline or not at all, so the deadline stands for a stamp. */
  record Lock(long token, long deadline) implements Serializable {}

  /** Returns the time, on a reader's clock, after which all those changes are certainly over. */
  long clearAfter(long readersClock, long skew) {
    long time = Math.max(earlier + skew, readersClock == clockId ? latest : latest + skew);
    for (int index = 0; index < locks.size(); index++) {
      time = Math.max(time, locks.get(index).deadline() + skew);
    }
    return time;
  }

  boolean isLockedAt(long now) {
    return locks.stream().anyMatch(lock -> lock.deadline() > now);
  }

  /** Adds a lock, or moves its deadline. */
  Mark locked(long token, long deadline) {
    var all = Stream.concat(without(token).locks.stream(), Stream.of(new Lock(token, deadline)));
    return new Mark(latest, clockId, earlier, all.toList());
  }

  Mark without(long token) {
    return new Mark(
        latest, clockId, earlier, locks.stream().filter(lock -> lock.token() != token).toList());
  }

  /** Stamps a change, which also covers the locks that have timed out. */
  Mark changed(Clock clock) {
    long stamp = clock.stamp();
    List<Lock> left =
        locks.isEmpty() ? locks : locks.stream().filter(lock -> lock.deadline() > stamp).toList();
    return new Mark(
        stamp, clock.id, clock.id == clockId ? earlier : Math.max(earlier, latest), left);
  }
}
