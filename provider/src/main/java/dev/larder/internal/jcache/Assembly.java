package dev.larder.internal.jcache;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.engine.Engine;
import dev.larder.internal.engine.Options;
import dev.larder.internal.eviction.Order;
import dev.larder.internal.expiry.FixedLifetimes;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.threads.Background;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Workers;
import dev.larder.internal.tier.CodedValues;
import dev.larder.jcache.Copier;
import dev.larder.jcache.LarderConfiguration;
import javax.cache.integration.CacheLoader;

/** Makes a cache from its configuration. If any step fails, all that was made is undone. */
final class Assembly {
  private Assembly() {}

  static <K, V> JCache<K, V> build(
      Manager manager, String name, LarderConfiguration<K, V> configuration, Runnable onClose) {
    CacheLog log = new CacheLog(name);
    Resources resources = new Resources(log);
    Resources.Lease lease = resources.new Lease();
    JCache<K, V> cache;
    try {
      Copying copying = copying(manager, configuration, lease);
      CodedValues coded = CodecSetup.open(name, configuration, manager.getClassLoader(), lease);
      Copying values = CodecSetup.copying(name, coded, configuration, copying);
      Options<K, V> options = options(manager, name, configuration, lease);
      options.intake = CheckedIntake.of(name, configuration, copying, values);

      CacheLoader<K, V> loader = lease.create(configuration.getCacheLoaderFactory());
      if (loader == null && configuration.isReadThrough()) {
        throw incomplete(name, "read-through", "CacheLoader");
      }
      if (loader != null && configuration.isReadThrough()) {
        options.reloader = new JCacheReloader<>(loader, copying);
      } else if (options.refreshAfter != Lifetimes.FOREVER && !configuration.isRefreshByCaller()) {
        throw incomplete(name, "to be refreshed", "read-through loader");
      }
      TierSetup.addTo(options, configuration, manager, coded);
      Engine<K, V> engine = new Engine<>(options);
      var loading =
          new Loading<>(
              engine,
              loader,
              configuration.isReadThrough(),
              copying,
              loader == null ? options.workers : options.workers.newShare(),
              log);
      var listeners = new Listeners<>(engine, copying, values, options.workers, resources, log);
      cache =
          new JCache<>(
              new Parts<>(
                  manager,
                  name,
                  engine,
                  copying,
                  values,
                  loading,
                  listeners,
                  options.records,
                  lease,
                  onClose),
              configuration);
    } catch (Throwable failure) {
      lease.end();
      throw failure;
    }
    try {
      cache.start();
    } catch (Throwable failure) {
      cache.close();
      throw failure;
    }
    return cache;
  }

  private static Copying copying(
      Manager manager, LarderConfiguration<?, ?> configuration, Resources.Lease lease) {
    Copier copier = configuration.getCopier().orElse(null);
    lease.add(copier);
    if (!configuration.isStoreByValue()) {
      return Copying.byReference();
    }
    return copier == null ? Copying.byValue(manager.getClassLoader()) : Copying.with(copier::copy);
  }

  private static <K, V> Lifetimes<K, V> lifetimes(
      String name, LarderConfiguration<K, V> configuration, Resources.Lease lease) {
    Lifetimes<K, V> byPolicy =
        PolicyLifetimes.of(
            lease.create(configuration.getExpiryPolicyFactory()), new CacheLog(name));
    Lifetimes<K, V> fixed =
        FixedLifetimes.after(
            configuration.getExpireAfterWrite().map(Lifetimes::nanos).orElse(Lifetimes.FOREVER),
            configuration.getExpireAfterAccess().map(Lifetimes::nanos).orElse(Lifetimes.FOREVER));
    if (fixed.isEternal()) {
      return byPolicy;
    }
    if (!byPolicy.isEternal()) {
      throw new IllegalArgumentException(
          "The cache '" + name + "' has both an expiry policy and a fixed lifetime; keep one");
    }
    return fixed;
  }

  private static <K, V> Options<K, V> options(
      Manager manager,
      String name,
      LarderConfiguration<K, V> configuration,
      Resources.Lease lease) {
    Options<K, V> options = new Options<>();
    configuration.getMaximumSize().ifPresent(size -> options.maximum = size);
    configuration.getMaximumWeight().ifPresent(weight -> options.maximum = weight);
    configuration.getMaximumMemory().ifPresent(bytes -> options.maximum = bytes);
    options.weighsBytes = configuration.getMaximumMemory().isPresent();
    configuration
        .getWeigher()
        .ifPresent(
            weigher -> {
              lease.add(weigher);
              options.weigher = weigher::weigh;
            });
    options.order = Order.valueOf(configuration.getEvictionPolicy().name());
    configuration
        .getRefreshAfterWrite()
        .ifPresent(age -> options.refreshAfter = Lifetimes.nanos(age));
    configuration.getTicker().ifPresent(ticker -> options.ticker = ticker::read);
    options.workers =
        new Workers(configuration.getExecutor().orElse(null), manager::getClassLoader);
    configuration.getTimer().ifPresent(timer -> options.timer = timer);
    if (!configuration.isTimerEnabled()) {
      options.timer = null;
    }
    options.coarseClock =
        configuration.isCoarseClock()
            && configuration.getTicker().isEmpty()
            && options.timer == Background.timer();
    options.name = name;
    options.lifetimes = lifetimes(name, configuration, lease);
    LoadingSetup.addTo(options, configuration);
    if (configuration.isWriteThrough()) {
      var writer = lease.create(configuration.getCacheWriterFactory());
      if (writer == null) {
        throw incomplete(name, "write-through", "CacheWriter");
      }
      options.writer = new WriteThrough<>(writer);
    }
    return options;
  }

  private static IllegalArgumentException incomplete(String name, String mode, String missing) {
    return new IllegalArgumentException(
        "The cache '%s' is %s, but has no %s".formatted(name, mode, missing));
  }
}
