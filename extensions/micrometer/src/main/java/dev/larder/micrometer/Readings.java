package dev.larder.micrometer;

import dev.larder.Cache;
import dev.larder.LoadingCache;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderStatistics;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.lang.ref.WeakReference;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;

/** Which figures one cache has, and how each is read from it. It holds the cache weakly. */
final class Readings<C> {
  private final WeakReference<C> cache;
  private final Map<Figure, ToDoubleFunction<C>> figures = new EnumMap<>(Figure.class);

  private Readings(C cache) {
    this.cache = new WeakReference<>(cache);
  }

  static Readings<Cache<?, ?>> ofNative(Cache<?, ?> cache) {
    var readings = new Readings<Cache<?, ?>>(cache);
    readings.add(Figure.SIZE, Cache::size);
    readings.add(Figure.WEIGHT, Cache::weight);
    readings.add(Figure.MAXIMUM, c -> bound(c.maximum()));
    if (cache.memoryUsed() >= 0) {
      readings.add(Figure.MEMORY, Cache::memoryUsed);
    }
    if (!cache.isRecordingStats()) {
      return readings;
    }
    readings.add(Figure.HITS, c -> c.stats().hitCount());
    readings.add(Figure.MISSES, c -> c.stats().missCount());
    // Caffeine's binder, too, counts loads here and no calls of put.
    readings.add(Figure.PUTS, c -> c.stats().loadCount());
    readings.add(Figure.EVICTIONS, c -> c.stats().evictionCount());
    readings.add(Figure.EVICTED_WEIGHT, Cache::evictedWeight);
    readings.add(Figure.STALE_HITS, c -> c.loadStats().staleHitCount());
    readings.add(Figure.ABSENT_HITS, c -> c.loadStats().absentHitCount());
    readings.add(Figure.TIMEOUTS, c -> c.loadStats().timeoutCount());
    if (cache instanceof LoadingCache) {
      readings.add(Figure.LOADS, c -> c.stats().loadSuccessCount());
      readings.add(Figure.LOAD_FAILURES, c -> c.stats().loadExceptionCount());
      readings.add(Figure.LOAD_TIME, c -> c.stats().totalLoadTime());
      readings.add(Figure.REFRESHES, c -> c.loadStats().refreshCount());
      readings.add(Figure.REFRESH_FAILURES, c -> c.loadStats().refreshFailureCount());
    }
    return readings;
  }

  /** It has its counters even while statistics are off, since they can be enabled at any time. */
  static Readings<LarderCache<?, ?>> ofJCache(LarderCache<?, ?> cache) {
    var readings = new Readings<LarderCache<?, ?>>(cache);
    readings.add(Figure.SIZE, whileOpen(LarderCache::size));
    readings.add(Figure.WEIGHT, whileOpen(LarderCache::weight));
    readings.add(Figure.MAXIMUM, whileOpen(c -> bound(c.maximum())));
    readings.add(Figure.HITS, count(LarderStatistics::getCacheHits));
    readings.add(Figure.MISSES, count(LarderStatistics::getCacheMisses));
    // Micrometer's binder for JCache counts the puts here, and that for Caffeine the loads.
    readings.add(
        Figure.PUTS, count(s -> s.getCachePuts() + s.getCacheLoads() + s.getCacheLoadFailures()));
    readings.add(Figure.EVICTIONS, count(s -> s.getCacheEvictions() + s.getCacheExpirations()));
    readings.add(Figure.EVICTED_WEIGHT, count(LarderStatistics::getEvictedWeight));
    readings.add(Figure.LOADS, count(LarderStatistics::getCacheLoads));
    readings.add(Figure.LOAD_FAILURES, count(LarderStatistics::getCacheLoadFailures));
    readings.add(Figure.LOAD_TIME, count(LarderStatistics::getTotalLoadNanos));
    readings.add(Figure.STALE_HITS, count(LarderStatistics::getStaleHits));
    readings.add(Figure.ABSENT_HITS, count(LarderStatistics::getAbsentHits));
    readings.add(Figure.TIMEOUTS, count(LarderStatistics::getLoadTimeouts));
    readings.add(Figure.REFRESHES, count(LarderStatistics::getRefreshes));
    readings.add(Figure.REFRESH_FAILURES, count(LarderStatistics::getRefreshFailures));
    if (!cache.statistics().getTierState().equals("none")) {
      readings.add(Figure.TIER_HITS, count(LarderStatistics::getTierHits));
      readings.add(
          Figure.TIER_UP, whileOpen(c -> c.statistics().getTierState().equals("up") ? 1 : 0));
    }
    if (whileOpen(LarderCache::memoryUsed).applyAsDouble(cache) >= 0) {
      readings.add(Figure.MEMORY, whileOpen(LarderCache::memoryUsed));
    }
    if (cache.statistics().getOffHeapUsed() >= 0) {
      readings.add(Figure.OFF_HEAP, whileOpen(c -> c.statistics().getOffHeapUsed()));
    }
    if (cache.statistics().getTierSize() >= 0) {
      readings.add(Figure.TIER_SIZE, whileOpen(c -> c.statistics().getTierSize()));
    }
    return readings;
  }

  private void add(Figure figure, ToDoubleFunction<C> reading) {
    figures.put(figure, reading);
  }

  private static double bound(long maximum) {
    return maximum == Long.MAX_VALUE ? Double.POSITIVE_INFINITY : maximum;
  }

  private static ToDoubleFunction<LarderCache<?, ?>> count(ToDoubleFunction<LarderStatistics> get) {
    return cache -> get.applyAsDouble(cache.statistics());
  }

  /** The gauge of a closed cache has no value, like that of one that has been collected. */
  private static ToDoubleFunction<LarderCache<?, ?>> whileOpen(
      ToDoubleFunction<LarderCache<?, ?>> get) {
    return cache -> {
      try {
        return cache.isClosed() ? Double.NaN : get.applyAsDouble(cache);
      } catch (IllegalStateException closedMeanwhile) {
        return Double.NaN;
      }
    };
  }

  /** Hands over each meter as it is made, so that none is lost if the registry refuses the next. */
  void register(MeterRegistry registry, Tags tags, Consumer<Meter> made) {
    C alive = cache.get();
    if (alive != null) {
      figures.forEach(
          (figure, reading) -> made.accept(figure.register(registry, tags, alive, reading)));
    }
  }
}
