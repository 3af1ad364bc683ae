package dev.larder.internal.threads;

import java.util.concurrent.locks.AbstractQueuedLongSynchronizer;

/**
 * A lock for sections of well under a microsecond: it spins before it parks. It refuses re-entry,
 * which only a key's {@code equals} or a clock that calls back into the cache could attempt.
 *
 * <p>The state is the owner's id. Storing a reference to the thread would cost a barrier of the
 * garbage collector's each time.
 */
public class ShortLock extends AbstractQueuedLongSynchronizer {
  private static final int SPINS = Runtime.getRuntime().availableProcessors() > 1 ? 256 : 0;

  public void lock() {
    if (!tryAcquire(1)) {
      lockContended();
    }
  }

  private void lockContended() {
    if (isHeldExclusively()) {
      throw new IllegalStateException(
          "A cache was used from within a key's equals or compareTo, or from its own ticker");
    }
    for (int spin = 0; spin < SPINS; spin++) {
      Thread.onSpinWait();
      if (tryLock()) {
        return;
      }
    }
    acquire(1);
  }

  public boolean tryLock() {
    return getState() == 0 && tryAcquire(1);
  }

  public void unlock() {
    release(1);
  }

  @Override
  public boolean isHeldExclusively() {
    return getState() == Thread.currentThread().getId();
  }

  @Override
  protected final boolean tryAcquire(long unused) {
    return compareAndSetState(0, Thread.currentThread().getId());
  }

  @Override
  protected final boolean tryRelease(long unused) {
    setState(0);
    return true;
  }
}
