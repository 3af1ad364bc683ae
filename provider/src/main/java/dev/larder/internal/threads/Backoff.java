package dev.larder.internal.threads;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Pauses between looks at something that another process holds. It keeps the interrupt flag. */
public final class Backoff {
  private static final long SHORTEST_NANOS = TimeUnit.MICROSECONDS.toNanos(100);
  private static final long LONGEST_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final long start = System.nanoTime();

  public long elapsed() {
    return System.nanoTime() - start;
  }

  /** Returns a random time, of up to a twentieth of the time waited so far. */
  public long nextNanos() {
    long most = Math.min(LONGEST_NANOS, SHORTEST_NANOS + elapsed() / 20);
    return ThreadLocalRandom.current().nextLong(most / 2, most);
  }

  /** Waits for {@link #nextNanos}. */
  public void pause() {
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(this, nextNanos());
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
