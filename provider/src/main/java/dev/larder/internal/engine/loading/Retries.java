package dev.larder.internal.engine.loading;

import dev.larder.internal.engine.segment.Clock;
import dev.larder.internal.threads.CacheLog;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Says when a source that has failed for a key may be asked again, and logs its outages.
 *
 * <p>A pause belongs to the value that is served meanwhile, so a write needs to know nothing of it.
 * It is filed by hash, and holds no key. Two keys of one hash displace each other's pauses, which
 * only has the source asked sooner.
 */
public final class Retries {
  private static final long FIRST_PAUSE = TimeUnit.SECONDS.toNanos(1);
  private static final long LONGEST_PAUSE = TimeUnit.SECONDS.toNanos(30);

  /** A key that is not tried for so long after its pause starts with a short one again. */
  private static final long MEMORY = TimeUnit.MINUTES.toNanos(2);

  private static final int MOST_PAUSES = 250_000;

  /** A source that fails now and then is in one long outage, and not in one for each failure. */
  private static final int MOST_OUTAGES_A_MINUTE = 3;

  private record Pause(long version, long length, long end) {}

  private final Clock clock;
  private final CacheLog log;
  private final Map<Integer, Pause> pauses = new ConcurrentHashMap<>();

  // Written under this monitor.
  private volatile boolean inOutage;
  private long lastFailure;
  private long lastPruning;
  private long minuteBegan;
  private int outagesThisMinute;

  public Retries(Clock clock, CacheLog log) {
    this.clock = clock;
    this.log = log;
  }

  /** Whether a key of this hash may have a pause. */
  boolean knows(int hash) {
    return !pauses.isEmpty() && pauses.containsKey(hash);
  }

  /** With {@code beingTried}, a pause that is over still holds: one caller is trying already. */
  boolean holdsBack(int hash, long version, boolean beingTried) {
    Pause pause = pauses.isEmpty() ? null : pauses.get(hash);
    return pause != null && pause.version() == version && (beingTried || clock.now() < pause.end());
  }

  /** All who shared one load may report its failure; only the first lengthens the pause. */
  void failed(int hash, long version, Throwable cause) {
    long now = clock.now();
    if (noteFailure(now)) {
      log.warn(
          "Its source has failed, so old values are served, and each key is tried again after 1 to 30 s; this is logged once for an outage",
          cause);
    }
    if (pauses.size() < MOST_PAUSES || pauses.containsKey(hash)) {
      pauses.compute(hash, (same, last) -> next(last, version, now));
    }
  }

  private static Pause next(@Nullable Pause last, long version, long now) {
    boolean again = last != null && last.version() == version;
    if (last != null && again && now < last.end()) {
      return last;
    }
    long length = last != null && again ? Math.min(LONGEST_PAUSE, 2 * last.length()) : FIRST_PAUSE;
    return new Pause(version, length, now + length);
  }

  /** Returns whether an outage begins. */
  private synchronized boolean noteFailure(long now) {
    lastFailure = now;
    prune(now);
    if (inOutage) {
      return false;
    }
    if (!isInMinute(now)) {
      minuteBegan = now;
      outagesThisMinute = 0;
    }
    outagesThisMinute++;
    inOutage = true;
    return true;
  }

  private boolean isInMinute(long now) {
    return outagesThisMinute > 0 && now - minuteBegan < TimeUnit.MINUTES.toNanos(1);
  }

  private void prune(long now) {
    if (now - lastPruning > LONGEST_PAUSE) {
      lastPruning = now;
      pauses.values().removeIf(pause -> now - pause.end() > MEMORY);
    }
  }

  /** Hears that the source has answered for a key. */
  void succeeded(int hash) {
    if ((inOutage || !pauses.isEmpty()) && noteSuccess(pauses.remove(hash) != null, clock.now())) {
      log.warn("Its source answers again", null);
    }
  }

  /** Returns whether the outage ends. It does not while one key keeps failing among sound ones. */
  private synchronized boolean noteSuccess(boolean hadFailed, long now) {
    prune(now);
    boolean ends =
        inOutage
            && (hadFailed || now - lastFailure > 2 * LONGEST_PAUSE)
            && (outagesThisMinute < MOST_OUTAGES_A_MINUTE || !isInMinute(now));
    inOutage &= !ends;
    return ends;
  }
}
