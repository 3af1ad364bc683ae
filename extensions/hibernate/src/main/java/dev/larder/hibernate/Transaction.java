package dev.larder.hibernate;

import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.hibernate.cache.CacheException;
import org.hibernate.cache.spi.CacheTransactionSynchronization;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * One session's present or last transaction: when it began, and what it has locked. It lets no
 * commit go ahead unless each lock is in place, with at least half of its time to run.
 */
final class Transaction implements CacheTransactionSynchronization {
  private final Timing timing;
  private long start;

  /** Whether {@link #transactionCompleting} is yet to be called. */
  private boolean open;

  /** Whether a commit has begun, and {@link #transactionCompleted} is yet to be called. */
  private boolean committing;

  private boolean awaitsEnd;

  private @Nullable Map<Guard, Held> held;

  /**
   * Whether the cache may not show some change of this transaction's, which then does not use it.
   */
  private boolean blind;

  /** The key whose read has just found nothing worth keeping. */
  @Nullable Object missed;

  /** The clock that has dated the query result which Hibernate is checking. */
  long resultsClock;

  /** A guard that is locked once, however often Hibernate asks. */
  static final class Held {
    final long token = newToken();
    private int count;

    /** Zero until the lock is in place. */
    private long placed;

    /** Whether it stands for one change, whose state is therefore the last. */
    private boolean single = true;
  }

  Transaction(Timing timing) {
    this.timing = timing;
    start = timing.clock().now();
  }

  static Transaction of(SharedSessionContractImplementor session) {
    return (Transaction) session.getCacheTransactionSynchronization();
  }

  static long newToken() {
    return ThreadLocalRandom.current().nextLong() | 1;
  }

  long start() {
    return start;
  }

  long clockId() {
    return timing.clock().id;
  }

  boolean isBlind() {
    return blind;
  }

  /** A session within another's transaction may read an older snapshot, or uncommitted rows. */
  boolean mayStore(SharedSessionContractImplementor session) {
    return !blind && (open || !session.isTransactionInProgress());
  }

  boolean hasLocks() {
    return held != null && !held.isEmpty();
  }

  @Override
  public long getCachingTimestamp() {
    return start;
  }

  @Override
  public void transactionJoined() {
    if (committing) {
      // The last commit has thrown, and Hibernate 6 would take its changes for this one's.
      transactionCompleted(false);
    }
    start = timing.clock().now();
    open = true;
  }

  /**
   * Locks a guard, and returns the lock's token. A failure is left for the commit where there will
   * be one, since Hibernate also locks keys for reads that it never commits.
   */
  long lock(SharedSessionContractImplementor session, Guard guard) {
    if (held == null) {
      held = new LinkedHashMap<>();
    }
    Held lock = held.computeIfAbsent(guard, any -> new Held());
    lock.single &= lock.count++ == 0;
    try {
      keepUp(guard, lock);
    } catch (CacheException failure) {
      if (!hearsOfCommit(session)) {
        held.remove(guard);
        guard.release(lock.token);
        throw failure;
      }
      blind = true;
    }
    return lock.token;
  }

  /**
   * Locks a guard until the session's transaction is over. Where that is on a connection which the
   * application manages, nobody tells of its end, and the lock times out.
   */
  void lockToTheEnd(SharedSessionContractImplementor session, Guard guard) {
    lock(session, guard);
    var coordinator = session.getTransactionCoordinator();
    if (!hearsOfCommit(session) && !committing && !awaitsEnd && coordinator.isTransactionActive()) {
      awaitsEnd = true;
      coordinator.getLocalSynchronizations().registerSynchronization(new End());
    }
  }

  /** For a stateless session, or one within another's transaction, of which Hibernate is silent. */
  private final class End implements Synchronization {
    @Override
    public void beforeCompletion() {
      transactionCompleting();
    }

    @Override
    public void afterCompletion(int status) {
      transactionCompleted(status == Status.STATUS_COMMITTED);
    }
  }

  private boolean hearsOfCommit(SharedSessionContractImplementor session) {
    return open && session.isEventSource() && session.isTransactionInProgress();
  }

  private void keepUp(Guard guard, Held lock) {
    long now = timing.clock().now();
    if (now - lock.placed > timing.lockTimeout() / 2) {
      try {
        guard.lock(lock.token);
      } catch (javax.cache.CacheException failure) {
        throw refusal(guard, failure);
      }
      lock.placed = now;
    }
  }

  static CacheException refusal(Guard guard, RuntimeException cause) {
    return new CacheException(
        "The cache '%s' cannot be locked, so the database must not change: %s"
            .formatted(guard.cacheName(), cause.getMessage()),
        cause);
  }

  boolean holds(Guard guard) {
    return held != null && held.containsKey(guard);
  }

  /** Forgets a lock that stands for one change, and says so. The caller must release it. */
  boolean takeIfSingle(Guard guard) {
    Held lock = held == null ? null : held.get(guard);
    return held != null && lock != null && lock.single && held.remove(guard, lock);
  }

  /** Undoes one {@link #lock}. Before the commit, a lock that is in place stays there. */
  void unlock(SharedSessionContractImplementor session, Guard guard, long token) {
    Held lock = held == null ? null : held.get(guard);
    if (held == null || lock == null) {
      guard.release(token);
    } else if ((lock.placed == 0 || !hearsOfCommit(session)) && --lock.count == 0) {
      held.remove(guard);
      guard.release(lock.token);
    }
  }

  /** Undoes every {@link #lock} of a guard, or just notes a change. */
  void unlockFully(Guard guard) {
    Held lock = held == null ? null : held.remove(guard);
    guard.release(lock == null ? Entry.NOBODY : lock.token);
  }

  @Override
  public void transactionCompleting() {
    committing = true;
    if (held != null) {
      held.forEach(this::keepUp);
    }
    open = false;
  }

  @Override
  public void transactionCompleted(boolean successful) {
    open = false;
    committing = false;
    awaitsEnd = false;
    blind = false;
    if (held != null) {
      List.copyOf(held.keySet()).forEach(this::unlockFully);
    }
  }
}
