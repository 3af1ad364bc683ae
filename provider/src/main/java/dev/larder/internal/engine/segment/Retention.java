package dev.larder.internal.engine.segment;

import dev.larder.internal.expiry.Lifetimes;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * For how many nanoseconds a cache keeps what is not an entry; 0 for not at all.
 *
 * @param stale a value, after it has expired
 * @param absent the knowledge that the source lacks a key
 */
public record Retention(long stale, long absent) {
  public static final Retention NONE = new Retention(0, 0);

  /** A century, which a deadline can have added to it. */
  private static final long LONGEST = TimeUnit.DAYS.toNanos(36_500);

  /** Takes null for not at all. */
  public static Retention of(@Nullable Duration stale, @Nullable Duration absent) {
    return stale == null && absent == null ? NONE : new Retention(nanos(stale), nanos(absent));
  }

  private static long nanos(@Nullable Duration duration) {
    return duration == null ? 0 : Math.min(LONGEST, Lifetimes.nanos(duration));
  }

  public boolean isNone() {
    return stale == 0 && absent == 0;
  }
}
