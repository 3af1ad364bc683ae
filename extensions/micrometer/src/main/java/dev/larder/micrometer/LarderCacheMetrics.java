package dev.larder.micrometer;

import static java.util.Objects.requireNonNull;

import dev.larder.AsyncLoadingCache;
import dev.larder.Cache;
import dev.larder.jcache.LarderCache;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.lang.System.Logger.Level;
import java.util.function.Consumer;
import javax.cache.configuration.CompleteConfiguration;

/**
 * The meters of one cache: those of Micrometer's {@code CaffeineCacheMetrics} under the same names,
 * and further ones for stale values, refreshes and tiers. Each has the tag {@code cache}.
 *
 * <p>Neither this binder nor its meters keep the cache alive. The meters stay in their registry
 * when the cache closes; those of {@link LarderManagerMetrics} do not. A cache whose statistics are
 * off is warned of.
 */
public final class LarderCacheMetrics implements MeterBinder {
  static final System.Logger LOG = System.getLogger("dev.larder.micrometer");

  private final Readings<?> readings;
  private final Tags tags;

  /** Makes a binder for a native cache. */
  public LarderCacheMetrics(Cache<?, ?> cache, String cacheName, Iterable<Tag> tags) {
    this(Readings.ofNative(cache), cacheName, tags);
    if (!cache.isRecordingStats()) {
      warn(cacheName, "it has no counters. Call recordStats() on its builder");
    }
  }

  /** Makes a binder for an asynchronous cache. */
  public LarderCacheMetrics(AsyncLoadingCache<?, ?> cache, String cacheName, Iterable<Tag> tags) {
    this(cache.synchronous(), cacheName, tags);
  }

  /**
   * Makes a binder for a JCache cache, under its own name.
   *
   * @throws IllegalArgumentException if the cache is another provider's
   */
  public LarderCacheMetrics(javax.cache.Cache<?, ?> cache, Iterable<Tag> tags) {
    this(Readings.ofJCache(LarderCache.of(cache)), cache.getName(), tags);
    if (!hasStatistics(cache)) {
      warn(cache.getName(), "its counters stand still. Set statistics = true for it");
    }
  }

  private LarderCacheMetrics(Readings<?> readings, String cacheName, Iterable<Tag> tags) {
    this.readings = readings;
    this.tags = Tags.concat(tags, "cache", requireNonNull(cacheName, "cacheName"));
  }

  @SuppressWarnings("unchecked") // a class literal has no type arguments
  private static boolean hasStatistics(javax.cache.Cache<?, ?> cache) {
    return cache.getConfiguration(CompleteConfiguration.class).isStatisticsEnabled();
  }

  private static void warn(String cacheName, String advice) {
    LOG.log(Level.WARNING, "The cache '" + cacheName + "' records no statistics, so " + advice);
  }

  /** Binds a native cache and returns it. The tags are keys and values in turn. */
  public static <C extends Cache<?, ?>> C monitor(
      MeterRegistry registry, C cache, String cacheName, String... tags) {
    return monitor(registry, cache, cacheName, Tags.of(tags));
  }

  /** Binds a native cache and returns it. */
  public static <C extends Cache<?, ?>> C monitor(
      MeterRegistry registry, C cache, String cacheName, Iterable<Tag> tags) {
    new LarderCacheMetrics(cache, cacheName, tags).bindTo(registry);
    return cache;
  }

  /** Binds an asynchronous cache and returns it. The tags are keys and values in turn. */
  public static <C extends AsyncLoadingCache<?, ?>> C monitor(
      MeterRegistry registry, C cache, String cacheName, String... tags) {
    return monitor(registry, cache, cacheName, Tags.of(tags));
  }

  /** Binds an asynchronous cache and returns it. */
  public static <C extends AsyncLoadingCache<?, ?>> C monitor(
      MeterRegistry registry, C cache, String cacheName, Iterable<Tag> tags) {
    new LarderCacheMetrics(cache, cacheName, tags).bindTo(registry);
    return cache;
  }

  /** Binds a JCache cache and returns it. The tags are keys and values in turn. */
  public static <C extends javax.cache.Cache<?, ?>> C monitor(
      MeterRegistry registry, C cache, String... tags) {
    return monitor(registry, cache, Tags.of(tags));
  }

  /** Binds a JCache cache and returns it. */
  public static <C extends javax.cache.Cache<?, ?>> C monitor(
      MeterRegistry registry, C cache, Iterable<Tag> tags) {
    new LarderCacheMetrics(cache, tags).bindTo(registry);
    return cache;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    register(registry, meter -> {});
  }

  void register(MeterRegistry registry, Consumer<Meter> made) {
    readings.register(requireNonNull(registry, "registry"), tags, made);
  }
}
