package dev.larder.hibernate;

import java.io.Serializable;
import org.hibernate.cache.spi.access.SoftLock;
import org.jspecify.annotations.Nullable;

/**
 * The locks that Hibernate takes on a whole region, with no session. It takes one for each bulk
 * update of a transaction, or for each insert, so those that a thread takes in a row are one.
 */
final class RegionLocks {
  private final Guard region;
  private final Timing timing;

  /** Guarded by this. */
  private @Nullable Lock last;

  private static final class Lock implements SoftLock, Serializable {
    private static final long serialVersionUID = 1;

    final long token = Transaction.newToken();
    final long thread = Thread.currentThread().getId();
    final long placed;

    /** Guarded by the region's locks. */
    int holders = 1;

    Lock(long placed) {
      this.placed = placed;
    }
  }

  RegionLocks(Guard region, Timing timing) {
    this.region = region;
    this.timing = timing;
  }

  SoftLock lock() {
    Lock lock = join();
    if (lock != null) {
      return lock;
    }
    lock = new Lock(timing.clock().now());
    try {
      region.lock(lock.token);
    } catch (javax.cache.CacheException failure) {
      region.release(lock.token);
      throw Transaction.refusal(region, failure);
    }
    synchronized (this) {
      last = lock;
    }
    return lock;
  }

  private synchronized @Nullable Lock join() {
    Lock lock = last;
    if (lock == null
        || lock.holders <= 0
        || lock.thread != Thread.currentThread().getId()
        || ageOf(lock) > timing.lockTimeout() / 4) {
      return null;
    }
    lock.holders++;
    return lock;
  }

  private long ageOf(Lock lock) {
    return timing.clock().now() - lock.placed;
  }

  void unlock(@Nullable SoftLock given) {
    if (!(given instanceof Lock lock)) {
      region.release(Entry.NOBODY);
    } else if (leave(lock)) {
      region.release(lock.token);
    } else if (ageOf(lock) > timing.lockTimeout() / 2) {
      // It may time out, and the other holders may never come.
      region.release(Entry.NOBODY);
    }
  }

  private synchronized boolean leave(Lock lock) {
    return --lock.holders <= 0;
  }
}
