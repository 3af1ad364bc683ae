package dev.larder.internal.stats;

import org.jspecify.annotations.Nullable;

/** Times one call of a loader, for the counters and Flight Recorder, if either is listening. */
public final class LoadTimer {
  private static final boolean HAS_JFR =
      ModuleLayer.boot()
          .findModule("jdk.jfr")
          .filter(LoadTimer.class.getModule()::canRead)
          .isPresent();

  private final Counters counters;
  private final boolean counted;
  private final long start;
  private final @Nullable Object event;

  /** Starts the timer. */
  public LoadTimer(Counters counters, String cache, int keys, boolean refresh) {
    this.counters = counters;
    counted = counters.isEnabled();
    start = counted ? System.nanoTime() : 0;
    event = HAS_JFR ? LoadEvent.Recorder.begin(cache, keys, refresh) : null;
  }

  /** Returns {@link System#nanoTime} if it was read, or else {@link Long#MIN_VALUE}. */
  public long stop(boolean succeeded) {
    long end = Long.MIN_VALUE;
    if (counted) {
      end = System.nanoTime();
      counters.load(succeeded, end - start);
    }
    if (event != null) {
      LoadEvent.Recorder.end(event, succeeded);
    }
    return end;
  }
}
