package dev.larder.hibernate;

import javax.cache.CacheException;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/** Query results. Hibernate checks each that it reads against the {@link Tables}. */
final class QueryRegion extends BaseRegion implements QueryResultsRegion {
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
    return entry.state();
  }

  @Override
  public void putIntoCache(Object key, Object result, SharedSessionContractImplementor session) {
    Transaction transaction = Transaction.of(session);
    Entry entry = Entry.of(transaction, result, null, 0);
    try {
      if (!transaction.isBlind() && isCurrent(entry)) {
        cache.put(key, entry);
      }
    } catch (CacheException failure) {
      noteUncached(failure);
    }
  }
}
