package dev.larder.hibernate;

import javax.cache.CacheException;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/** Query results. Hibernate checks each that it reads against the {@link Tables}. */
final class QueryRegion extends BaseRegion implements QueryResultsRegion {
  // The shapes of its entries.
  private static final int SHARED = 0;
  private static final int COPIED = 1;

  QueryRegion(Parts parts) {
    super(parts);
  }

  @Override
  public @Nullable Object getFromCache(Object key, SharedSessionContractImplementor session) {
    Transaction transaction = Transaction.of(session);
    Entry entry = transaction.isBlind() ? null : find(key);
    if (entry == null || !isCurrent(entry)) {
      return null;
    }
    transaction.resultsClock = entry.clockId();
    Object result = entry.state();
    return result != null && entry.shape() == COPIED ? Results.copy(result) : result;
  }

  @Override
  public void putIntoCache(Object key, Object result, SharedSessionContractImplementor session) {
    Transaction transaction = Transaction.of(session);
    try {
      if (transaction.mayStore(session)) {
        Entry entry =
            Results.isMutable(result)
                ? Entry.of(transaction, Results.copy(result), null, COPIED)
                : Entry.of(transaction, result, null, SHARED);
        if (isCurrent(entry)) {
          cache.put(key, entry);
        }
      }
    } catch (CacheException failure) {
      noteUncached(failure);
    }
  }
}
