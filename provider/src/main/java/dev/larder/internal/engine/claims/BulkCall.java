package dev.larder.internal.engine.claims;

import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A call of a bulk loader, as those who wait for its keys see it.
 *
 * <p>Its keys need not depend on each other, so a reader of one may be working for the call itself,
 * on any thread. Such a reader has to load the key for itself. No reader can tell whether it is
 * one, unless the wait closes a cycle that Larder sees; so each gives up after a time, which is the
 * shorter the more the call seems to be waiting for another thread.
 */
public final class BulkCall {
  private static final long SLICE = TimeUnit.MILLISECONDS.toNanos(25);
  private static final long WHILE_JOINING = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long WHILE_BLOCKED = TimeUnit.MILLISECONDS.toNanos(400);

  /** The longest that any reader waits. */
  public static final long WHILE_WORKING = TimeUnit.MILLISECONDS.toNanos(1500);

  /** How many of its keys another call may take at once. */
  public final int mostTaken;

  // Guarded by this. All readers count from the first, or a loader would pay for each of its keys.
  private boolean awaited;
  private long firstAwaited;

  private BulkCall(int mostTaken) {
    this.mostTaken = mostTaken;
  }

  /** Returns a call for keys that nobody was loading. */
  public static BulkCall first() {
    return new BulkCall(Integer.MAX_VALUE);
  }

  /** Returns a call for so many keys that it has taken from another. */
  public static BulkCall takingOver(int keys) {
    return new BulkCall(keys / 2);
  }

  /**
   * A key passes to ever smaller calls, and from any to a single load, but never back. A real cycle
   * of keys thus ends in a wait that is refused, and not in endless recursion.
   *
   * @param reader the call that would take the key; null for a single load
   */
  public boolean yieldsTo(@Nullable BulkCall reader) {
    return reader == null || mostTaken > 0;
  }

  /** Waits for one of this call's loads. Returns false if the reader should wait no longer. */
  public boolean await(PendingLoad<?> load) {
    long since = noteWait();
    for (long now = System.nanoTime(); now - since < patienceWith(load.keeper()); ) {
      long before = now;
      boolean open = load.awaitIfPossible(SLICE);
      now = System.nanoTime();
      if (open || now - before < SLICE) {
        break;
      }
    }
    return load.isOpen();
  }

  private synchronized long noteWait() {
    if (!awaited) {
      awaited = true;
      firstAwaited = System.nanoTime();
    }
    return firstAwaited;
  }

  private static long patienceWith(@Nullable Thread loading) {
    Thread.State state = loading == null ? Thread.State.RUNNABLE : loading.getState();
    Object blocker = loading == null ? null : LockSupport.getBlocker(loading);
    if (state == Thread.State.RUNNABLE) {
      return WHILE_WORKING;
    }
    // The thread that began a parallel stream does not say what it waits for.
    if (blocker instanceof Future
        || (blocker == null
            && state == Thread.State.WAITING
            && Thread.currentThread() instanceof ForkJoinWorkerThread)) {
      return WHILE_JOINING;
    }
    return blocker == null && state == Thread.State.TIMED_WAITING ? WHILE_WORKING : WHILE_BLOCKED;
  }
}
