package dev.larder.internal.engine.notices;

import dev.larder.internal.table.Table;
import dev.larder.internal.threads.Gate;
import org.jspecify.annotations.Nullable;

/**
 * A committed change on its way to the listener. Its gate opens when it has been delivered.
 *
 * <p>Notices of one hash form a line and are delivered in turn. Going by the hash rather than the
 * key means that an eviction never has to call a key.
 */
final class Notice<K, V> extends Gate {
  /** The key of every notice in a {@link Table}. */
  static final Object ANY_KEY = "";

  final NoticeBoard<K, V> board;
  final Change change;
  final @Nullable K entryKey;
  final @Nullable V oldValue;
  final @Nullable V newValue;

  /** The next notice that the same thread has to deliver. */
  @Nullable Notice<K, V> nextInOutbox;

  // The line. Written under the segment lock.
  volatile @Nullable Notice<K, V> ahead;
  @Nullable Notice<K, V> behind;

  /** Whether it is left to the thread that delivers the notice ahead. */
  volatile boolean handedOver;

  Notice(
      NoticeBoard<K, V> board,
      int hash,
      Change change,
      @Nullable K entryKey,
      @Nullable V oldValue,
      @Nullable V newValue) {
    super(hash, ANY_KEY);
    this.board = board;
    this.change = change;
    this.entryKey = entryKey;
    this.oldValue = oldValue;
    this.newValue = newValue;
    keep();
  }

  @Override
  public @Nullable Thread keeper() {
    Notice<K, V> notice = this;
    for (Notice<K, V> next; notice.handedOver && (next = notice.ahead) != null; ) {
      notice = next;
    }
    return notice == this ? super.keeper() : notice.keeper();
  }

  /** Nothing is worth failing for the sake of a listener's order. */
  @Override
  public void await() {
    awaitIfPossible();
  }
}
