package dev.larder.redis.link;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Tells which causes of failure are new, so that each is logged and none floods the log. */
final class Journal {
  private static final int MOST_CAUSES = 64;

  /** What differs between two failures of one cause: a script, a count, this side's port. */
  private static final Pattern DETAIL =
      Pattern.compile(" script: .*|(?<![\\w.:])\\w*\\d\\w*(?![\\w.:])|:\\d+ -");

  private final long memoryNanos;
  private final Map<String, Long> logged = new HashMap<>();

  /** A cause is new again once it was logged this long ago. */
  Journal(Duration memory) {
    memoryNanos = memory.toNanos();
  }

  synchronized boolean isNew(String reason) {
    long now = System.nanoTime();
    logged.values().removeIf(time -> now - time > memoryNanos);
    return logged.size() < MOST_CAUSES
        && logged.putIfAbsent(DETAIL.matcher(reason).replaceAll(""), now) == null;
  }

  /** Forgets every cause, and returns whether there was one. */
  synchronized boolean clear() {
    boolean any = !logged.isEmpty();
    logged.clear();
    return any;
  }
}
