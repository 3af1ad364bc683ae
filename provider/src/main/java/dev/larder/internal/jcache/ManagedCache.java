package dev.larder.internal.jcache;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.Engine;
import dev.larder.internal.management.Beans;
import dev.larder.internal.management.Statistics;
import dev.larder.internal.settings.Secrets;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Gate;
import dev.larder.internal.tier.Tier;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.jcache.LarderStatistics;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Predicate;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Configuration;
import org.jspecify.annotations.Nullable;

/** All of a cache but its entries: its name, its current configuration, and its closing. */
abstract class ManagedCache<K, V> implements LarderCache<K, V> {
  /** How long closing waits for running loads and queued events, in all. */
  private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(5);

  final Engine<K, V> engine;
  final Statistics statistics;

  private final Parts<K, V> parts;
  private final Beans beans;
  private final ReentrantLock lock = new ReentrantLock();

  /** Whether its manager has it, and so tells its listeners of it. */
  volatile boolean listed;

  // Written under the lock.
  private volatile LarderConfiguration<K, V> configuration;
  private volatile boolean closed;
  private volatile @Nullable Engine<K, V> bare;

  ManagedCache(Parts<K, V> parts, LarderConfiguration<K, V> initial) {
    this.parts = parts;
    engine = parts.engine();
    configuration = initial.immutableCopy();
    statistics = new Statistics(engine.counters(), tier());
    beans =
        new Beans(
            Secrets.hide(parts.manager().getURI()),
            parts.name(),
            this,
            statistics,
            this::configuration);
  }

  final void start() {
    for (var listener : configuration.getCacheEntryListenerConfigurations()) {
      parts.listeners().add(this, listener);
    }
    reconfigure(unchanged -> {});
  }

  final LarderConfiguration<K, V> configuration() {
    return configuration;
  }

  /**
   * Returns the engine if the cache is open, copies nothing and counts nothing: one load for a read
   * to make, in place of four.
   */
  final @Nullable Engine<K, V> engineIfBare() {
    return bare;
  }

  /** Changes the configuration, and brings the counters and MBeans into line with it. */
  final void reconfigure(Consumer<LarderConfiguration<K, V>> change) {
    lock.lock();
    try {
      if (!closed) {
        var changed = new LarderConfiguration<>(configuration);
        change.accept(changed);
        beans.show(changed.isStatisticsEnabled(), changed.isManagementEnabled());
        engine.counters().setEnabled(changed.isStatisticsEnabled());
        bare = changed.isStatisticsEnabled() || changed.isStoreByValue() ? null : engine;
        configuration = changed.immutableCopy();
      }
    } finally {
      lock.unlock();
    }
  }

  @Override
  public final <C extends Configuration<K, V>> C getConfiguration(Class<C> type) {
    return Unwrapping.cast(configuration, type);
  }

  @Override
  public final void resize(long maximum) {
    ensureOpen();
    engine.resize(maximum);
    reconfigure(this::recordBound);
    parts.manager().heapShares.check(this);
  }

  private void recordBound(LarderConfiguration<K, V> changed) {
    long maximum = engine.heap().budget.maximum();
    if (engine.memoryUsed() >= 0) {
      changed.setMaximumMemory(maximum);
    } else {
      changed
          .getWeigher()
          .ifPresentOrElse(
              weigher -> changed.setMaximumWeight(maximum, weigher),
              () -> changed.setMaximumSize(maximum));
    }
  }

  @Override
  public final void registerCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    ensureOpen();
    reconfigure(changed -> changed.addCacheEntryListenerConfiguration(listener));
    try {
      parts.listeners().add(this, listener);
    } catch (Throwable failure) {
      reconfigure(changed -> changed.removeCacheEntryListenerConfiguration(listener));
      throw failure;
    }
  }

  @Override
  public final void deregisterCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    ensureOpen();
    reconfigure(changed -> changed.removeCacheEntryListenerConfiguration(listener));
    parts.listeners().remove(this, listener);
  }

  @Override
  public final void flush() {
    ensureOpen();
    Tier tier = tier();
    if (tier != null) {
      tier.flush();
    }
  }

  @Override
  public final void allowClasses(Predicate<? super Class<?>> allowed) {
    ensureOpen();
    requireNonNull(allowed, "allowed");
    if (parts.records() != null) {
      parts.records().allow(allowed);
    }
  }

  /** Lets the tier read back a type that the application has asked for, as if it were declared. */
  final void expect(Class<?> type) {
    if (parts.records() != null) {
      parts.records().allow(CheckedIntake.boxed(type));
    }
  }

  private @Nullable Tier tier() {
    return engine.backing().tier();
  }

  @Override
  public final LarderStatistics statistics() {
    return statistics;
  }

  @Override
  public final String getName() {
    return parts.name();
  }

  @Override
  public final CacheManager getCacheManager() {
    return parts.manager();
  }

  @Override
  public final <T> T unwrap(Class<T> type) {
    return Unwrapping.cast(this, type);
  }

  @Override
  public final boolean isClosed() {
    return closed;
  }

  final void ensureOpen() {
    if (closed) {
      throw new IllegalStateException("The cache '" + getName() + "' is closed");
    }
  }

  @Override
  public final void close() {
    close(/* destroy= */ false);
  }

  /** With {@code destroy}, what the tier holds is deleted too. */
  final void close(boolean destroy) {
    if (!markClosed()) {
      return;
    }
    try {
      stop(destroy);
    } finally {
      parts.lease().end();
      if (listed) {
        parts.manager().listeners.tell(getName(), listener -> listener.onClosed(this));
      }
    }
  }

  private void stop(boolean destroy) {
    List<Gate> busy = new ArrayList<>(parts.loading().close());
    engine.heap().close();
    try {
      // The tier goes before the name is free, or a new cache of that name would find it in use.
      Tier tier = tier();
      if (tier != null) {
        tier.close(destroy);
      }
    } finally {
      parts.onClose().run();
      busy.addAll(parts.listeners().close(this));
      long start = System.nanoTime();
      for (Gate gate : busy) {
        gate.awaitIfPossible(GRACE_NANOS - (System.nanoTime() - start));
      }
    }
  }

  /** The MBeans go before the name is free, or a new cache of that name could not have them. */
  private boolean markClosed() {
    lock.lock();
    try {
      if (closed) {
        return false;
      }
      bare = null;
      closed = true;
      try {
        beans.show(false, false);
      } catch (RuntimeException failure) {
        Failures.log("The MBeans of the cache '" + getName() + "' could not be removed", failure);
      }
      if (tier() == null) {
        parts.onClose().run();
      }
      return true;
    } finally {
      lock.unlock();
    }
  }

  @Override
  public final String toString() {
    return "Larder cache '" + getName() + "'";
  }
}
