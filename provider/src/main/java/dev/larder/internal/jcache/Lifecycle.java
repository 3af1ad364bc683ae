package dev.larder.internal.jcache;

import dev.larder.internal.engine.Engine;
import dev.larder.internal.management.Beans;
import dev.larder.internal.management.Statistics;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Gate;
import dev.larder.jcache.LarderConfiguration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.configuration.CacheEntryListenerConfiguration;

/** All of a cache but its entries: its name, its current configuration, and its closing. */
final class Lifecycle<K, V> {
  /** How long closing waits for running loads and queued events, in all. */
  private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(5);

  final Manager manager;
  final String name;
  final Statistics statistics;

  private final Engine<K, V> engine;
  private final Loading<K, V> loading;
  private final Listeners<K, V> listeners;
  private final Resources.Lease lease;
  private final Runnable onClose;
  private final Beans beans;
  private final ReentrantLock lock = new ReentrantLock();

  // Written under the lock.
  private volatile LarderConfiguration<K, V> configuration;
  private volatile boolean closed;

  Lifecycle(
      Manager manager,
      String name,
      LarderConfiguration<K, V> configuration,
      Engine<K, V> engine,
      Loading<K, V> loading,
      Listeners<K, V> listeners,
      Resources.Lease lease,
      Runnable onClose) {
    this.manager = manager;
    this.name = name;
    this.configuration = configuration.immutableCopy();
    this.engine = engine;
    this.loading = loading;
    this.listeners = listeners;
    this.lease = lease;
    this.onClose = onClose;
    statistics = new Statistics(engine.counters());
    beans = new Beans(manager.getURI(), name, statistics, this::configuration);
  }

  void start(Cache<K, V> cache) {
    for (var listener : configuration.getCacheEntryListenerConfigurations()) {
      listeners.add(cache, listener);
    }
    reconfigure(unchanged -> {});
  }

  LarderConfiguration<K, V> configuration() {
    return configuration;
  }

  /** Changes the configuration, and brings the counters and MBeans into line with it. */
  void reconfigure(Consumer<LarderConfiguration<K, V>> change) {
    lock.lock();
    try {
      if (!closed) {
        var changed = new LarderConfiguration<>(configuration);
        change.accept(changed);
        beans.show(changed.isStatisticsEnabled(), changed.isManagementEnabled());
        engine.counters().setEnabled(changed.isStatisticsEnabled());
        configuration = changed.immutableCopy();
      }
    } finally {
      lock.unlock();
    }
  }

  void resize(long maximum) {
    engine.resize(maximum);
    reconfigure(
        changed ->
            changed
                .getWeigher()
                .ifPresentOrElse(
                    weigher -> changed.setMaximumWeight(engine.maximum(), weigher),
                    () -> changed.setMaximumSize(engine.maximum())));
  }

  void register(Cache<K, V> cache, CacheEntryListenerConfiguration<K, V> listener) {
    reconfigure(changed -> changed.addCacheEntryListenerConfiguration(listener));
    try {
      listeners.add(cache, listener);
    } catch (Throwable failure) {
      deregister(cache, listener);
      throw failure;
    }
  }

  void deregister(Cache<K, V> cache, CacheEntryListenerConfiguration<K, V> listener) {
    reconfigure(changed -> changed.removeCacheEntryListenerConfiguration(listener));
    listeners.remove(cache, listener);
  }

  boolean isClosed() {
    return closed;
  }

  void ensureOpen() {
    if (closed) {
      throw new IllegalStateException("The cache '" + name + "' is closed");
    }
  }

  void close(Cache<K, V> cache) {
    lock.lock();
    try {
      if (closed) {
        return;
      }
      closed = true;
      // The MBeans go before the name is free, or a new cache of that name could not have them.
      try {
        beans.show(false, false);
      } catch (RuntimeException failure) {
        Failures.log("The MBeans of the cache '" + name + "' could not be removed", failure);
      }
      onClose.run();
    } finally {
      lock.unlock();
    }
    List<Gate> busy = new ArrayList<>(loading.close());
    engine.close();
    busy.addAll(listeners.close(cache));
    long start = System.nanoTime();
    for (Gate gate : busy) {
      gate.awaitIfPossible(GRACE_NANOS - (System.nanoTime() - start));
    }
    lease.end();
  }
}
