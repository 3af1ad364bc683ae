package dev.larder.internal.stats;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;

/**
 * The mean time of an operation. Two clock calls cost several times a cache hit, so after the first
 * few calls only one in {@value #EVERY} is timed, and stands for the others.
 */
public final class SampledTimer {
  private static final long NOT_TIMED = Long.MIN_VALUE;
  private static final int EVERY = 128;

  private final Counters counters;
  private final LongAdder nanos = new LongAdder();
  private final LongAdder operations = new LongAdder();
  private volatile boolean sampling;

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

  private void record(long elapsed, int count) {
    long standsFor = sampling ? EVERY : 1;
    nanos.add(elapsed * standsFor);
    operations.add(count * standsFor);
    if (!sampling && operations.sum() >= EVERY) {
      sampling = true;
    }
  }

  /** Returns the mean in microseconds, or 0 if nothing was timed. */
  public float meanMicros() {
    long count = operations.sum();
    return count == 0 ? 0 : nanos.sum() / 1000f / count;
  }

  public void reset() {
    nanos.reset();
    operations.reset();
    sampling = false;
  }
}
