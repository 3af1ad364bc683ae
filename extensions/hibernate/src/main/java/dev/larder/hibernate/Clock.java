package dev.larder.hibernate;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * A JVM's time of day, which never runs back. It orders the starts of transactions, which are odd,
 * exactly among the stamps of changes, which are even. A start writes nothing but once in a
 * millisecond, so sessions do not contend for it.
 */
final class Clock {
  static final Clock SYSTEM = new Clock(System::currentTimeMillis);

  private static final int BITS_IN_A_MILLISECOND = 20;

  /** Times with one id need no allowance for skew. */
  final long id = ThreadLocalRandom.current().nextLong();

  private final LongSupplier millis;
  private final AtomicLong last = new AtomicLong();

  Clock(LongSupplier millis) {
    this.millis = millis;
  }

  static long unitsOf(Duration duration) {
    return duration.toMillis() << BITS_IN_A_MILLISECOND;
  }

  /** Returns a time after every stamp so far, and before every later one. */
  long now() {
    long wall = millis.getAsLong() << BITS_IN_A_MILLISECOND;
    long known = last.get();
    return (wall > known ? last.accumulateAndGet(wall, Math::max) : known) + 1;
  }

  long stamp() {
    return last.accumulateAndGet(
        millis.getAsLong() << BITS_IN_A_MILLISECOND, (known, wall) -> Math.max(known, wall) + 2);
  }
}
