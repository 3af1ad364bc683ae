package dev.larder.benchmarks;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import com.github.benmanes.caffeine.jcache.copy.JavaSerializationCopier;
import com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider;
import com.google.common.base.Ticker;
import com.google.common.cache.CacheBuilder;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import java.io.Serializable;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.spi.CachingProvider;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.jspecify.annotations.Nullable;

/** The caches that are measured. */
public enum Contender {
  MAP("ConcurrentHashMap"),
  GUAVA("Guava"),
  CAFFEINE("Caffeine"),
  /** With its upkeep on the caller's thread, it never runs over its bound. */
  CAFFEINE_INLINE("Caffeine, inline"),
  CAFFEINE_JCACHE("Caffeine JCache"),
  EHCACHE("Ehcache"),
  REDISSON("Redisson JCache"),
  LARDER("Larder"),
  LARDER_COARSE("Larder, coarse");

  static final Duration LIFETIME = Duration.ofHours(1);

  final String title;

  Contender(String title) {
    this.title = title;
  }

  /** What a cache has besides its bound. */
  public enum Style {
    PLAIN,
    /** A lifetime of an hour after each write, and statistics. */
    PRODUCTION,
    /** The bound is on {@link Shifts#weightOf}. For Guava, native Caffeine and Larder alone. */
    WEIGHTED,
    /** For the JCache providers alone. */
    BY_VALUE
  }

  /** Returns an empty cache that, unless it is the map, has this bound. */
  <V> Store<V> create(long size, Style style) {
    return create(size, style, null);
  }

  /** Guava, native Caffeine and Larder take the time from {@code clock}, if there is one. */
  <V> Store<V> create(long size, Style style, @Nullable LongSupplier clock) {
    return switch (this) {
      case MAP -> {
        var map = new ConcurrentHashMap<Long, V>();
        yield Store.of(map::get, map::put, map::remove);
      }
      case GUAVA -> guava(size, style, clock);
      case CAFFEINE, CAFFEINE_INLINE -> caffeine(size, style, clock);
      default -> new Store.OfJCache<>(jcache(size, style, clock));
    };
  }

  <V> Cache<Long, V> jcache(long size, Style style) {
    return jcache(size, style, null);
  }

  private <V> Cache<Long, V> jcache(long size, Style style, @Nullable LongSupplier clock) {
    return switch (this) {
      case CAFFEINE_JCACHE ->
          open(new CaffeineCachingProvider(), caffeineJCache(size, style), style);
      case EHCACHE -> open(new EhcacheCachingProvider(), ehcache(size, style), style);
      case LARDER, LARDER_COARSE ->
          open(new LarderCachingProvider(), larder(size, style, clock), style);
      default -> throw new IllegalArgumentException(title + " is not a JCache provider");
    };
  }

  private static <V> Cache<Long, V> open(
      CachingProvider provider, Configuration<Long, V> configuration, Style style) {
    CacheManager manager = provider.getCacheManager();
    Cache<Long, V> cache = manager.createCache("benchmark", configuration);
    manager.enableStatistics("benchmark", style == Style.PRODUCTION);
    return cache;
  }

  private static <V> Store<V> guava(long size, Style style, @Nullable LongSupplier clock) {
    var builder = CacheBuilder.newBuilder();
    if (clock != null) {
      builder.ticker(
          new Ticker() {
            @Override
            public long read() {
              return clock.getAsLong();
            }
          });
    }
    if (style == Style.WEIGHTED) {
      builder.maximumWeight(size).weigher((key, value) -> Shifts.weightOf((Long) key));
    } else {
      builder.maximumSize(size);
    }
    if (style == Style.PRODUCTION) {
      builder.expireAfterWrite(LIFETIME).recordStats();
    }
    var cache = builder.<Long, V>build();
    return Store.of(cache::getIfPresent, cache::put, cache::invalidate);
  }

  private <V> Store<V> caffeine(long size, Style style, @Nullable LongSupplier clock) {
    var builder = Caffeine.newBuilder();
    if (clock != null) {
      builder.ticker(clock::getAsLong);
    }
    if (style == Style.WEIGHTED) {
      builder.maximumWeight(size).weigher((key, value) -> Shifts.weightOf((Long) key));
    } else {
      builder.maximumSize(size);
    }
    if (style == Style.PRODUCTION) {
      builder.expireAfterWrite(LIFETIME).recordStats();
    }
    if (this == CAFFEINE_INLINE) {
      builder.executor(Runnable::run);
    }
    var cache = builder.<Long, V>build();
    return Store.of(cache::getIfPresent, cache::put, cache::invalidate);
  }

  private static <V> Configuration<Long, V> caffeineJCache(long size, Style style) {
    var configuration = new CaffeineConfiguration<Long, V>();
    configuration.setMaximumSize(OptionalLong.of(size));
    configuration.setStoreByValue(style == Style.BY_VALUE);
    configuration.setCopierFactory(JavaSerializationCopier::new);
    if (style == Style.PRODUCTION) {
      configuration.setExpiryPolicyFactory(
          ModifiedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_HOUR));
    }
    return configuration;
  }

  @SuppressWarnings({"unchecked", "deprecation"}) // its JCache default is this very copier
  private static <V> Configuration<Long, V> ehcache(long size, Style style) {
    var builder =
        CacheConfigurationBuilder.newCacheConfigurationBuilder(
            Long.class, (Class<V>) Serializable.class, ResourcePoolsBuilder.heap(size));
    return Eh107Configuration.fromEhcacheCacheConfiguration(
        switch (style) {
          case PLAIN -> builder;
          case WEIGHTED -> throw new IllegalArgumentException("Ehcache has no weigher");
          case PRODUCTION -> builder.withExpiry(ExpiryPolicyBuilder.timeToLiveExpiration(LIFETIME));
          case BY_VALUE -> builder.withValueSerializingCopier();
        });
  }

  private <V> Configuration<Long, V> larder(long size, Style style, @Nullable LongSupplier clock) {
    var configuration =
        new LarderConfiguration<Long, V>()
            .setStoreByValue(style == Style.BY_VALUE)
            .setExpireAfterWrite(style == Style.PRODUCTION ? LIFETIME : null)
            .setCoarseClock(this == LARDER_COARSE);
    if (clock != null) {
      configuration.setTicker(clock::getAsLong).setTimerEnabled(false);
    }
    return style == Style.WEIGHTED
        ? configuration.setMaximumWeight(size, (key, value) -> Shifts.weightOf(key))
        : configuration.setMaximumSize(size);
  }
}
