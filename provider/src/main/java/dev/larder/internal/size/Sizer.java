package dev.larder.internal.size;

import dev.larder.internal.threads.CacheLog;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Estimates the bytes of one cache's keys and values, and logs where it has to guess. */
public final class Sizer {
  private static final int MOST_COMPLAINTS = 100;

  /** {@link Sharing} gets a slot for so many bytes of the bound, within limits. */
  private static final int BYTES_PER_SLOT = 2048;

  private final CacheLog log;
  private final Sharing sharing;
  private final Set<String> complaints = ConcurrentHashMap.newKeySet();

  public Sizer(CacheLog log, long bound) {
    this.log = log;
    sharing =
        new Sharing((int) Long.highestOneBit(Math.max(64, Math.min(2048, bound / BYTES_PER_SLOT))));
  }

  /**
   * Returns the bytes of a key and its value. It stops counting once they are past the ceiling.
   *
   * @param keyHash tells this key from most others
   */
  public long measure(int keyHash, Object key, @Nullable Object value, long ceiling) {
    Sharing.Lesson lesson = value == null ? null : sharing.lessonIn(keyHash, value);
    return new Walk(this, sharing, lesson).measure(key, value, ceiling);
  }

  void complainOfClosed(Class<?> type) {
    if (isNew(type.getName())) {
      boolean canOpen =
          type.getModule().isNamed()
              && !type.getModule().getName().matches("(java|jdk)\\..*")
              && !type.getModule().isOpen(type.getPackageName(), Sizer.class.getModule());
      log.warn(
          "maximum-memory cannot measure all that a %s holds, and guesses little; if it is much, %s"
              .formatted(
                  type.getName(),
                  canOpen
                      ? "add 'opens " + type.getPackageName() + " to dev.larder' to its module"
                      : "use maximum-weight with a weigher"),
          null);
    }
  }

  void complainOfSize(Class<?> type) {
    if (isNew("large " + type.getName())) {
      log.warn(
          ("maximum-memory has followed a %s through a million objects, and takes the rest for as"
                  + " much again; if it refers to something that the application shares, remove"
                  + " that reference")
              .formatted(type.getName()),
          null);
    }
  }

  private boolean isNew(String complaint) {
    return !complaints.contains(complaint)
        && complaints.size() < MOST_COMPLAINTS
        && complaints.add(complaint);
  }
}
