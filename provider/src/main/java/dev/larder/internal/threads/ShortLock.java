package dev.larder.internal.threads;

import dev.larder.internal.table.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;
import org.jspecify.annotations.Nullable;

/**
 * A lock for sections of well under a microsecond: it spins before it parks. It refuses re-entry,
 * which only a key's {@code equals} or a clock that calls back into the cache could attempt.
 *
 * <p>Fences are most of the cost of a short section, and this lock has one, in taking it. It holds
 * its owner's id, since storing a reference would bring the garbage collector's. Unlocking has
 * none, so it can overlook a thread that is just about to park; that thread wakes by itself.
 */
public class ShortLock {
  private static final int SPINS = Runtime.getRuntime().availableProcessors() > 1 ? 256 : 0;
  private static final long LONGEST_PARK_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
  private static final long FREE = 0;
  private static final VarHandle OWNER = Handles.of(MethodHandles.lookup(), "owner", long.class);

  private volatile long owner;

  /** Made by the first thread that has to park. */
  private volatile @Nullable Sleepers sleepers;

  public final void lock() {
    if (!take()) {
      lockContended();
    }
  }

  private boolean take() {
    return OWNER.compareAndSet(this, FREE, Thread.currentThread().getId());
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
    sleepers().await();
  }

  private synchronized Sleepers sleepers() {
    if (sleepers == null) {
      sleepers = new Sleepers();
    }
    return sleepers;
  }

  public final boolean tryLock() {
    return owner == FREE && take();
  }

  public void unlock() {
    OWNER.setRelease(this, FREE);
    Sleepers parked = sleepers;
    if (parked != null) {
      parked.release(0);
    }
  }

  public final boolean isHeldExclusively() {
    return owner == Thread.currentThread().getId();
  }

  /** The queue of parked threads. */
  private final class Sleepers extends AbstractQueuedSynchronizer {
    void await() {
      boolean interrupted = false;
      for (boolean taken = false; !taken; ) {
        try {
          taken = tryAcquireNanos(0, LONGEST_PARK_NANOS);
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }

    @Override
    protected boolean tryAcquire(int unused) {
      return tryLock();
    }

    @Override
    protected boolean tryRelease(int unused) {
      return true;
    }
  }
}
