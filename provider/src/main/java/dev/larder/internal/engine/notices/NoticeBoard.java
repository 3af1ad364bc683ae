package dev.larder.internal.engine.notices;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.table.Table;
import dev.larder.internal.threads.Gate;
import dev.larder.internal.threads.ShortLock;
import org.jspecify.annotations.Nullable;

/**
 * The undelivered notices of one segment. Its public methods need the segment's lock.
 *
 * <p>Most notices are delivered before the next is posted. So the latest is kept aside, where its
 * thread can take it down without the lock, and is put into a line only if something depends on it.
 */
public final class NoticeBoard<K, V> {
  final Audience<K, V> audience;
  private final ShortLock lock;

  /** The last notice of each line. */
  private final Table<Notice<K, V>> lines;

  /** The first of those posted since the lock was taken. */
  private @Nullable Notice<K, V> first;

  private @Nullable Notice<K, V> latest;

  public NoticeBoard(Audience<K, V> audience, ShortLock lock, Table<?> nodes) {
    this.audience = audience;
    this.lock = lock;
    lines = new Table<>(nodes, /* identity= */ true);
  }

  public boolean isEmpty() {
    lineUpLatest();
    return lines.size() == 0;
  }

  public boolean hasNoticeOf(int hash) {
    return lastInLine(hash) != null;
  }

  /**
   * Returns an undelivered notice that a key of this hash expired, which a caller should wait for
   * before it runs a user's code: the listener may be about to delete the very row in question.
   */
  public @Nullable Gate expiryToAwait(int hash) {
    Notice<K, V> notice = audience.holdsCallers() ? lastInLine(hash) : null;
    return notice != null && notice.change == Change.EXPIRED ? notice : null;
  }

  private @Nullable Notice<K, V> lastInLine(int hash) {
    lineUpLatest();
    return lines.size() == 0 ? null : lines.find(hash, Notice.ANY_KEY);
  }

  private void lineUpLatest() {
    if (latest != null && latest.trySettle()) {
      lines.add(latest);
    }
  }

  public void post(
      Change change, int hash, @Nullable K key, @Nullable V oldValue, @Nullable V newValue) {
    Notice<K, V> notice = new Notice<>(this, hash, change, key, oldValue, newValue);
    Notice<K, V> ahead = lastInLine(hash);
    if (ahead != null) {
      notice.trySettle();
      ahead.behind = notice;
      notice.ahead = ahead;
      lines.replace(ahead, notice);
    }
    if (first == null) {
      first = notice;
    } else {
      requireNonNull(latest).nextInOutbox = notice;
    }
    latest = notice;
  }

  public boolean hasNewNotices() {
    return first != null;
  }

  /** Gives the new notices to the thread that is about to unlock. */
  public void collect(Outbox<K, V> outbox) {
    outbox.add(requireNonNull(first), requireNonNull(latest));
    first = null;
  }

  /** Leaves a notice to the thread ahead. Returns false if there is none: its turn has come. */
  boolean handOver(Notice<K, V> notice) {
    lock.lock();
    try {
      notice.handedOver = notice.ahead != null;
      return notice.handedOver;
    } finally {
      lock.unlock();
    }
  }

  /** Takes a delivered notice down. Returns the one behind it if that is now the caller's job. */
  @Nullable Notice<K, V> takeDown(Notice<K, V> notice) {
    if (notice.finish()) {
      return null;
    }
    lock.lock();
    try {
      Notice<K, V> behind = notice.behind;
      notice.behind = null;
      if (behind == null) {
        lines.remove(notice);
        return null;
      }
      if (behind.handedOver) {
        behind.keep();
      }
      behind.ahead = null;
      return behind.handedOver ? behind : null;
    } finally {
      lock.unlock();
      notice.open();
    }
  }
}
