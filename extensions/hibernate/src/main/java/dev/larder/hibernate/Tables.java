package dev.larder.hibernate;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.TimestampsRegion;
import org.hibernate.engine.spi.SharedSessionContractImplementor;

/**
 * The timestamps region, which keeps a mark for each table in the ledger and nothing in its cache.
 * Hibernate puts a time before a commit and another after it, and would so let one commit erase the
 * pending time of another. Here the first takes a lock, and the second releases it.
 */
final class Tables implements TimestampsRegion {
  /** Hibernate adds this to a stamp, which is even, for the put before a commit. */
  static final long PENDING = 1;

  private final BaseRegion.Parts parts;
  private final Marks marks;
  private final Timing timing;
  private final Arrears arrears;
  private final Map<Object, Table> tables = new ConcurrentHashMap<>();

  Tables(BaseRegion.Parts parts) {
    this.parts = parts;
    marks = parts.ledger().subjects();
    timing = parts.timing();
    arrears = new Arrears(parts.cache().getName(), null);
  }

  private final class Table implements Guard {
    final String subject;

    Table(Object name) {
      subject = "table " + name + " in " + cacheName();
    }

    @Override
    public String cacheName() {
      return parts.cache().getName();
    }

    @Override
    public void lock(long token) {
      marks.update(subject, mark -> timing.locked(mark, token));
    }

    /** An outage brings any number of tokens, nearly all of locks that were never placed. */
    @Override
    public void release(long token) {
      arrears.settle(
          arrears.any() ? subject : List.of(subject, token),
          () -> marks.update(subject, mark -> timing.released(mark, token)));
    }
  }

  private Table table(Object name) {
    Table known = tables.get(name);
    return known != null ? known : tables.computeIfAbsent(name, Table::new);
  }

  void prepare(Collection<String> names) {
    marks.prepare(names.stream().map(name -> table(name).subject).toList());
  }

  boolean isShared() {
    return parts.ledger().shared();
  }

  /** Returns the time after which the result that the session has just read must have begun. */
  @Override
  public Object getFromCache(Object name, SharedSessionContractImplementor session) {
    Transaction transaction = Transaction.of(session);
    long resultsClock = transaction.resultsClock;
    var table = table(name);
    return arrears.any()
            || transaction.holds(table)
            || (!isShared() && resultsClock != timing.clock().id)
        ? Long.MAX_VALUE
        : marks.read(table.subject).clearAfter(resultsClock, timing.skew());
  }

  @Override
  public void putIntoCache(Object name, Object time, SharedSessionContractImplementor session) {
    if ((Long) time % 2 == PENDING) {
      Transaction.of(session).lockToTheEnd(session, table(name));
    } else {
      Transaction.of(session).unlockFully(table(name));
    }
  }

  /** To forget when the tables changed is to take them all for changed. */
  @Override
  public void clear() {
    tables.values().forEach(table -> table.release(Entry.NOBODY));
  }

  @Override
  public String getName() {
    return parts.name();
  }

  @Override
  public RegionFactory getRegionFactory() {
    return parts.factory();
  }

  @Override
  public void destroy() {
    arrears.close();
  }
}
