package dev.larder.internal.engine;

import dev.larder.internal.node.Node;
import dev.larder.internal.table.Table;
import org.jspecify.annotations.Nullable;

/** The undelivered notices of one segment. Guarded by the segment lock. */
final class NoticeBoard<K, V> {
  /** The last notice of each line. */
  final Table<Notice<K, V>> lines;

  // Those posted since the lock was taken.
  private @Nullable Notice<K, V> first;
  private @Nullable Notice<K, V> last;

  NoticeBoard(Table<Node> nodes) {
    lines = new Table<>(nodes, /* identity= */ true);
  }

  @Nullable Notice<K, V> lastInLine(int hash) {
    return lines.find(hash, Notice.ANY_KEY);
  }

  void post(Notice<K, V> notice) {
    Notice<K, V> ahead = lastInLine(notice.hash);
    if (ahead == null) {
      lines.add(notice);
    } else {
      ahead.behind = notice;
      notice.ahead = ahead;
      lines.replace(ahead, notice);
    }
    if (last == null) {
      first = notice;
    } else {
      last.nextInOutbox = notice;
    }
    last = notice;
  }

  /** Gives the new notices to the thread that is about to unlock. */
  void collect(Outbox<K, V> outbox) {
    if (first != null && last != null) {
      outbox.add(first, last);
      first = null;
      last = null;
    }
  }

  /** Leaves a notice to the thread ahead. Returns false if there is none: its turn has come. */
  boolean handOver(Notice<K, V> notice) {
    notice.handedOver = notice.ahead != null;
    return notice.handedOver;
  }

  /** Takes a delivered notice down. Returns the one behind it if that is now the caller's job. */
  @Nullable Notice<K, V> takeDown(Notice<K, V> notice) {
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
  }
}
