package dev.larder.hibernate;

import jakarta.persistence.CacheStoreMode;
import java.io.Serializable;
import java.util.Comparator;
import org.hibernate.cache.cfg.spi.DomainDataCachingConfig;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.access.CachedDomainDataAccess;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/** Hibernate's calls for one entity type, collection or natural id. All strategies lock alike. */
abstract class Access implements CachedDomainDataAccess {
  final DataRegion region;
  final Entries entries;
  final String role;

  private final AccessType type;
  private final @Nullable Comparator<Object> versions;

  /** Racy: any thread works out the same. */
  private int shape;

  private record Lock(long token) implements SoftLock, Serializable {}

  Access(DataRegion region, DomainDataCachingConfig config, @Nullable Comparator<Object> versions) {
    this.region = region;
    this.versions = versions;
    entries = new Entries(region);
    role = config.getNavigableRole().getFullPath();
    type = config.getAccessType();
  }

  /** Works out what tells this mapping's state from that of another release of the application. */
  abstract int findShape();

  private int shape() {
    int known = shape;
    if (known == 0) {
      known = findShape() | 1;
      shape = known;
    }
    return known;
  }

  @Override
  public final @Nullable Object get(SharedSessionContractImplementor session, Object key) {
    Transaction transaction = Transaction.of(session);
    Entry entry = transaction.isBlind() ? null : region.find(key);
    if (entry == null || !hasState(entry)) {
      transaction.missed = key;
      return null;
    }
    // Its own lock may have been lost, or have timed out.
    if (transaction.hasLocks()
        && (transaction.holds(region) || transaction.holds(entries.guardOf((Key) key)))) {
      return null;
    }
    // A transaction does not see what may have been committed after it began.
    long start = transaction.start();
    return start >= entry.since() && start > entry.mark().latest() ? entry.state() : null;
  }

  private boolean hasState(Entry entry) {
    return entry.state() != null && entry.shape() == shape() && region.isCurrent(entry);
  }

  @Override
  public final boolean contains(Object key) {
    Entry entry = region.find(key);
    return entry != null && hasState(entry);
  }

  @Override
  public final boolean putFromLoad(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version) {
    Transaction transaction = Transaction.of(session);
    if (!transaction.mayStore(session) || transaction.holds(region)) {
      return false;
    }
    boolean refresh = session.getCacheMode().getJpaStoreMode() == CacheStoreMode.REFRESH;
    // A query offers each row that it reads, and a near copy can spare the round trips.
    if (region.ledger.shared() && !refresh && !key.equals(transaction.missed)) {
      Entry there = region.find(key);
      if (there != null && !isOutdone(there, version)) {
        return false;
      }
    }
    transaction.missed = null;
    return entries.offer(
        (Key) key,
        Entry.of(transaction, value, version, shape()),
        there -> refresh || isOutdone(there, version));
  }

  private boolean isOutdone(Entry entry, @Nullable Object version) {
    return !hasState(entry)
        || (versions != null
            && version != null
            && entry.version() != null
            && versions.compare(entry.version(), version) < 0);
  }

  /** No put is made that is not needed, whatever Hibernate asks. */
  @Override
  public final boolean putFromLoad(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version,
      boolean minimalPuts) {
    return putFromLoad(session, key, value, version);
  }

  final boolean storeInserted(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version) {
    return entries.insert((Key) key, Entry.of(Transaction.of(session), value, version, shape()));
  }

  final boolean storeUpdated(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version,
      @Nullable SoftLock lock) {
    Transaction transaction = Transaction.of(session);
    if (lock instanceof Lock own && transaction.takeIfSingle(entries.guardOf((Key) key))) {
      return entries.release(
          (Key) key, own.token(), Entry.of(transaction, value, version, shape()));
    }
    unlockItem(session, key, lock);
    return false;
  }

  @Override
  public final SoftLock lockItem(
      SharedSessionContractImplementor session, Object key, @Nullable Object version) {
    return new Lock(Transaction.of(session).lock(session, entries.guardOf((Key) key)));
  }

  /** With no lock, {@link #lockItem} has thrown and nothing has changed. */
  @Override
  public final void unlockItem(
      SharedSessionContractImplementor session, Object key, @Nullable SoftLock lock) {
    if (lock instanceof Lock own) {
      Transaction.of(session).unlock(session, entries.guardOf((Key) key), own.token());
    }
  }

  @Override
  public final void remove(SharedSessionContractImplementor session, Object key) {
    if (!Transaction.of(session).holds(entries.guardOf((Key) key))) {
      evict(key);
    }
  }

  @Override
  public final void evict(Object key) {
    entries.release((Key) key, Entry.NOBODY, null);
  }

  @Override
  public final SoftLock lockRegion() {
    return region.locks.lock();
  }

  /**
   * The region is locked already, but by nobody who could renew the lock; and a stateless session
   * unlocks it before its statement has run.
   */
  @Override
  public final void removeAll(SharedSessionContractImplementor session) {
    if (session.isTransactionInProgress()) {
      Transaction.of(session).lockToTheEnd(session, region);
    }
  }

  @Override
  public final void unlockRegion(@Nullable SoftLock lock) {
    region.locks.unlock(lock);
  }

  @Override
  public final void evictAll() {
    region.clear();
  }

  @Override
  public final DomainDataRegion getRegion() {
    return region;
  }

  @Override
  public final AccessType getAccessType() {
    return type;
  }
}
