package dev.larder.guava;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import dev.larder.EvictionPolicy;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Builds the native cache that some settings ask for, and puts Guava's interface on it. */
final class Assembly {
  private Assembly() {}

  static <K, V> Cache<K, V> cache(Settings<K, V> settings) {
    return new CacheAdapter<>(build(settings, builder -> builder.<K, V>build()), settings);
  }

  static <K, V> LoadingCache<K, V> loadingCache(
      Settings<K, V> settings, CacheLoader<? super K, V> loader) {
    LoaderAdapter<K, V> adapter = new LoaderAdapter<>(loader);
    dev.larder.LoadingCache<K, V> larder =
        build(settings, builder -> refreshingOnCallers(builder, settings).<K, V>build(adapter));
    return new LoadingCacheAdapter<>(larder, settings, adapter);
  }

  private static <K, V, C> C build(
      Settings<K, V> settings, Function<dev.larder.CacheBuilder<K, V>, C> finish) {
    dev.larder.CacheBuilder<K, V> builder = configure(settings);
    if (settings.ticker == null) {
      return finish.apply(builder);
    }
    TickerAdapter ticker = new TickerAdapter(settings.ticker);
    C cache = finish.apply(builder.ticker(ticker));
    ticker.connect();
    return cache;
  }

  private static <K, V> dev.larder.CacheBuilder<K, V> configure(Settings<K, V> settings) {
    @SuppressWarnings("unchecked") // it has no option yet that depends on the types
    var builder = (dev.larder.CacheBuilder<K, V>) dev.larder.CacheBuilder.newBuilder();
    ifSet(settings.initialCapacity, builder::initialCapacity);
    ifSet(settings.concurrencyLevel, builder::concurrencyLevel);
    if (settings.expiresAtOnce()) {
      // Guava reports these entries as evicted for their size.
      builder.maximumSize(0);
    } else {
      ifSet(settings.maximumSize, builder::maximumSize);
      if (settings.maximumWeight != null && settings.weigher != null) {
        builder.maximumWeight(settings.maximumWeight).weigher(settings.weigher::weigh);
      }
      ifSet(settings.afterWrite, builder::expireAfterWrite);
      ifSet(settings.afterAccess, builder::expireAfterAccess);
    }
    ifSet(settings.refresh, builder::refreshAfterWrite);
    if (settings.weakKeys) {
      builder.weakKeys();
    }
    if (settings.weakValues) {
      builder.weakValues();
    }
    if (settings.softValues) {
      builder.softValues();
    }
    if (settings.recordStats) {
      builder.recordStats();
    }
    if (settings.listener != null) {
      builder.removalListener(new ListenerAdapter<K, V>(settings.listener));
    }
    if (settings.repeatable) {
      builder.evictionPolicy(EvictionPolicy.LRU);
    }
    return hasTimer(settings) ? builder : builder.withoutTimer();
  }

  /**
   * A listener that was written for Guava may count on running on the application's own threads.
   * Only expiry on time is worth taking that away, so collected entries alone get it no timer.
   */
  private static boolean hasTimer(Settings<?, ?> settings) {
    boolean collects = settings.weakKeys || settings.weakValues || settings.softValues;
    return !settings.repeatable && (settings.listener == null || settings.expires() || !collects);
  }

  private static <K, V> dev.larder.CacheBuilder<K, V> refreshingOnCallers(
      dev.larder.CacheBuilder<K, V> builder, Settings<K, V> settings) {
    return settings.listener != null && settings.expires() && hasTimer(settings)
        ? builder.timer(Dispatcher.TIMER).executor(new Dispatcher())
        : builder.executor(Runnable::run);
  }

  private static <T> void ifSet(@Nullable T value, Consumer<T> option) {
    if (value != null) {
      option.accept(value);
    }
  }
}
