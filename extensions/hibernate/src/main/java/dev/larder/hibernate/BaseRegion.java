package dev.larder.hibernate;

import static org.hibernate.stat.CacheRegionStatistics.NO_EXTENDED_STAT_SUPPORT_RETURN;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.TierException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.cache.CacheException;
import org.hibernate.cache.spi.ExtendedStatisticsSupport;
import org.hibernate.cache.spi.Region;
import org.hibernate.cache.spi.RegionFactory;
import org.jspecify.annotations.Nullable;

/**
 * A region of entries, and the mark of the whole. A hit checks that mark, so a bulk update or an
 * eviction outdates every entry at once, with any that an earlier load has yet to store.
 */
abstract class BaseRegion implements Region, ExtendedStatisticsSupport, Guard {
  final LarderCache<Object, Object> cache;
  final Ledger ledger;
  final Timing timing;
  final Arrears arrears;

  private final String name;
  private final RegionFactory factory;
  private final String subject;

  /** Whether its entries outlive a ledger in this JVM, and so have to go before a commit. */
  private final boolean outlivesLedger;

  private final AtomicBoolean warned = new AtomicBoolean();

  /** What a region is made of. */
  record Parts(
      String name,
      RegionFactory factory,
      LarderCache<Object, Object> cache,
      Ledger ledger,
      Timing timing) {}

  BaseRegion(Parts parts) {
    name = parts.name();
    factory = parts.factory();
    cache = parts.cache();
    ledger = parts.ledger();
    timing = parts.timing();
    subject = "region " + cache.getName();
    outlivesLedger = !ledger.shared() && Ledgers.configurationOf(cache).isDiskPersistent();
    arrears = new Arrears(cache.getName(), this::outdateAndClear);
    ledger.subjects().prepare(List.of(subject));
  }

  /** Returns a key's entry, whatever it holds, or null if there is none or it cannot be read. */
  final @Nullable Entry find(Object key) {
    try {
      return cache.get(key) instanceof Entry entry ? entry : null;
    } catch (CacheException failure) {
      noteUncached(failure);
      return null;
    }
  }

  /** Whether an entry's state was read after the last change of the whole region. */
  final boolean isCurrent(Entry entry) {
    return !arrears.any()
        && timing.admits(ledger.subjects().read(subject), entry.since(), entry.clockId());
  }

  /** Hears why something is left uncached. A tier logs its own trouble. */
  final void noteUncached(CacheException failure) {
    if (!isOfTier(failure) && !warned.getAndSet(true)) {
      Log.warn(
          "The cache '%s' leaves out what it cannot store; this is logged once: %s"
              .formatted(cache.getName(), failure.getMessage()));
    }
  }

  static boolean isOfTier(@Nullable Throwable failure) {
    return failure != null && (failure instanceof TierException || isOfTier(failure.getCause()));
  }

  @Override
  public final String cacheName() {
    return cache.getName();
  }

  @Override
  public final void lock(long token) {
    ledger.subjects().update(subject, mark -> timing.locked(mark, token));
    if (outlivesLedger) {
      cache.clear();
    }
  }

  /**
   * In Redis the outdated entries stay, since to delete them takes a scan of the whole database.
   */
  @Override
  public final void release(long token) {
    arrears.settle(
        token,
        () -> {
          outdate(token);
          if (!ledger.shared()) {
            cache.clear();
          }
        });
  }

  @Override
  public final void clear() {
    arrears.settle(subject, this::outdateAndClear);
  }

  private void outdate(long token) {
    ledger.subjects().update(subject, mark -> timing.released(mark, token));
  }

  private void outdateAndClear() {
    outdate(Entry.NOBODY);
    cache.clear();
  }

  @Override
  public final String getName() {
    return name;
  }

  @Override
  public final RegionFactory getRegionFactory() {
    return factory;
  }

  /** The cache is its manager's to close. */
  @Override
  public final void destroy() {
    arrears.close();
  }

  @Override
  public final long getElementCountInMemory() {
    return cache.size();
  }

  @Override
  public final long getElementCountOnDisk() {
    return Math.max(0, cache.statistics().getTierSize());
  }

  @Override
  public final long getSizeInMemory() {
    long bytes = cache.memoryUsed();
    return bytes < 0 ? NO_EXTENDED_STAT_SUPPORT_RETURN : bytes;
  }
}
