package dev.larder.hibernate;

import static java.util.Objects.requireNonNull;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCacheManager;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.cache.configuration.CompleteConfiguration;
import org.hibernate.SessionFactory;
import org.hibernate.SessionFactoryObserver;
import org.hibernate.boot.spi.SessionFactoryOptions;
import org.hibernate.cache.cfg.spi.DomainDataRegionBuildingContext;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.spi.CacheTransactionSynchronization;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.TimestampsRegion;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.support.RegionNameQualifier;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Hibernate's second-level cache on Larder. Hibernate finds it by itself, and knows it as {@code
 * larder}.
 */
@SuppressWarnings("serial") // Hibernate declares its services so, and never serializes one
public final class LarderRegionFactory implements RegionFactory {
  private final Clock clock;
  private volatile @Nullable Started started;
  private volatile @Nullable Tables tables;
  private final AtomicBoolean warnedOfTables = new AtomicBoolean();

  private record Started(
      SessionFactoryOptions options,
      Timing timing,
      CompleteConfiguration<Object, Object> defaults,
      LarderCacheManager manager,
      boolean ownsManager,
      Ledgers ledgers) {}

  /** Creates a factory, which Hibernate starts. */
  public LarderRegionFactory() {
    this(Clock.SYSTEM);
  }

  LarderRegionFactory(Clock clock) {
    this.clock = clock;
  }

  private Started started() {
    return requireNonNull(started, "Larder's region factory has not been started");
  }

  @Override
  public synchronized void start(SessionFactoryOptions options, Map<String, Object> properties) {
    if (started == null) {
      var settings = new FactorySettings(properties);
      Timing timing = settings.timing(clock);
      var defaults = settings.defaults();
      LarderCacheManager given = settings.givenManager();
      LarderCacheManager manager = given != null ? given : settings.openManager();
      started = new Started(options, timing, defaults, manager, given == null, new Ledgers(timing));
    }
  }

  @Override
  public synchronized void stop() {
    Started running = started;
    started = null;
    if (tables != null) {
      tables.destroy();
      tables = null;
    }
    if (running != null) {
      running.ledgers().close();
      if (running.ownsManager()) {
        running.manager().close();
      }
    }
  }

  @Override
  public DomainDataRegion buildDomainDataRegion(
      DomainDataRegionConfig config, DomainDataRegionBuildingContext context) {
    var mapping = new Mapping(context.getSessionFactory());
    return new DataRegion(entriesOf(config.getRegionName(), mapping), config, mapping);
  }

  @Override
  public QueryResultsRegion buildQueryResultsRegion(
      String name, SessionFactoryImplementor factory) {
    return new QueryRegion(entriesOf(name, new Mapping(factory)));
  }

  private BaseRegion.Parts entriesOf(String name, Mapping mapping) {
    BaseRegion.Parts parts = open(name, Mark.NONE);
    parts.cache().allowClasses(mapping::allows);
    Tables known = tables;
    if (parts.ledger().shared()
        && known != null
        && !known.isShared()
        && !warnedOfTables.getAndSet(true)) {
      Log.warn(
          ("The cache '%s' is in Redis and '%s' is not, so cached queries do not hear of other"
                  + " nodes' changes; give it the same redis-uri")
              .formatted(parts.cache().getName(), qualify(known.getName())));
    }
    return parts;
  }

  @Override
  @SuppressWarnings("deprecation") // a service has no other way to hear that the mapping is ready
  public TimestampsRegion buildTimestampsRegion(String name, SessionFactoryImplementor factory) {
    // Results that a disk has kept are older than anything that is known of the tables.
    var made = new Tables(open(name, started().timing().changedNow()));
    factory.addObserver(
        new SessionFactoryObserver() {
          @Override
          public void sessionFactoryCreated(SessionFactory same) {
            made.prepare(new Mapping(factory).tables());
          }
        });
    tables = made;
    return made;
  }

  private BaseRegion.Parts open(String name, Mark initial) {
    Started running = started();
    LarderCache<Object, Object> cache =
        running.manager().getOrCreateCache(qualify(name), running.defaults());
    return new BaseRegion.Parts(
        name, this, cache, running.ledgers().of(cache, initial), running.timing());
  }

  @Override
  public CacheTransactionSynchronization createTransactionContext(
      SharedSessionContractImplementor session) {
    return new Transaction(started().timing());
  }

  @Override
  public long nextTimestamp() {
    return clock.stamp();
  }

  /** Returns no time, but what marks a table's timestamp as pending. Locks have their own limit. */
  @Override
  public long getTimeout() {
    return Tables.PENDING;
  }

  @Override
  public String qualify(String name) {
    return RegionNameQualifier.INSTANCE.qualify(name, started().options());
  }

  @Override
  public boolean isMinimalPutsEnabledByDefault() {
    return false;
  }

  @Override
  public AccessType getDefaultAccessType() {
    return AccessType.READ_WRITE;
  }
}
