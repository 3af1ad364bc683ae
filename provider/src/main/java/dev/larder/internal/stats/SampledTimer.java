package dev.larder.internal.stats;

import java.util.concurrent.ThreadLocalRandom;

/**
 * The mean time of an operation. Two clock calls cost several times a cache hit, so after the first
 * few calls only one in {@value #EVERY} is timed, and stands for the others.
 */
public final class SampledTimer {
  private static final long NOT_TIMED = Long.MIN_VALUE;
  private static final int EVERY = 128;

  private final Counters counters;
  private volatile boolean sampling;

  // Guarded by this monitor, which few calls take.
  private long nanos;
  private long operations;

  /** Creates a timer that runs while {@code counters} are enabled. */
  public SampledTimer(Counters counters) {
    this.counters = counters;
  }

  /** Returns what to pass to {@link #stop}. */
  public long start() {
    if (!counters.isEnabled() || (sampling && ThreadLocalRandom.current().nextInt(EVERY) != 0)) {
      return NOT_TIMED;
    }
    return System.nanoTime();
  }

  /** Ends the timing of a call that made this many operations. */
  public void stop(long start, int count) {
    if (start != NOT_TIMED && count > 0) {
      record(System.nanoTime() - start, count);
    }
  }

  private synchronized void record(long elapsed, int count) {
    long standsFor = sampling ? EVERY : 1;
    nanos += elapsed * standsFor;
    operations += count * standsFor;
    if (!sampling && operations >= EVERY) {
      sampling = true;
    }
  }

  /** Returns the mean in microseconds, or 0 if nothing was timed. */
  public synchronized float meanMicros() {
    return operations == 0 ? 0 : nanos / 1000f / operations;
  }

  public synchronized void reset() {
    nanos = 0;
    operations = 0;
    sampling = false;
  }
}
