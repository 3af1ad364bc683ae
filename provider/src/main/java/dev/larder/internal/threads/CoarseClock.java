package dev.larder.internal.threads;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * {@link System#nanoTime} at the price of a memory read, and up to about {@link #LAG_NANOS} behind.
 * Its thread starts with the first reading and ends after a second without any. It is not the
 * shared timer's, because the clock would stand still while that reclaims entries.
 */
public final class CoarseClock {
  public static final long LAG_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private static final int IDLE_TICKS = 100;
  private static final long STOPPED = Long.MIN_VALUE;
  private static final AtomicBoolean RUNNING = new AtomicBoolean();

  private static volatile long time = STOPPED;
  private static volatile boolean used;

  private CoarseClock() {}

  public static long read() {
    long now = time;
    return used && now != STOPPED ? now : readFirstInTick();
  }

  private static long readFirstInTick() {
    used = true;
    if (!RUNNING.get() && RUNNING.compareAndSet(false, true)) {
      Background.newThread(CoarseClock::run, "larder-clock").start();
    }
    long now = time;
    return now != STOPPED ? now : System.nanoTime();
  }

  private static void run() {
    try {
      for (int idle = 0; idle < IDLE_TICKS && !Thread.interrupted(); idle = used ? 0 : idle + 1) {
        used = false;
        time = System.nanoTime();
        LockSupport.parkNanos(LAG_NANOS);
      }
    } finally {
      time = STOPPED;
      RUNNING.set(false);
    }
  }
}
