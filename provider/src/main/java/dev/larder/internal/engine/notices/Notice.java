package dev.larder.internal.engine.notices;

import dev.larder.internal.table.Handles;
import dev.larder.internal.table.Table;
import dev.larder.internal.threads.Gate;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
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

  private static final VarHandle SETTLED =
      Handles.of(MethodHandles.lookup(), "settled", boolean.class);

  final NoticeBoard<K, V> board;
  final Change change;

  // Let go on delivery, since the board may keep the notice.
  @Nullable K entryKey;
  @Nullable V oldValue;
  @Nullable V newValue;

  /** Set by whichever comes first: its place in a line, or its delivery. */
  private volatile boolean settled;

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

  /** Returns false if it is in a line already, or has been delivered. */
  boolean trySettle() {
    return !settled && SETTLED.compareAndSet(this, false, true);
  }

  /** Call on delivery. Returns true if it was in no line, so that nobody can be waiting for it. */
  boolean finish() {
    entryKey = null;
    oldValue = null;
    newValue = null;
    boolean unseen = trySettle();
    if (unseen) {
      dropKeeper();
    }
    return unseen;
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
