package dev.larder.micrometer;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.CacheBuilder;
import dev.larder.jcache.LarderCache;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.cache.CaffeineCacheMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Makes the same calls of a Larder and a Caffeine cache, each under its own binder. */
@SuppressWarnings("CheckReturnValue") // the reads are made for their counts
class CaffeineComparisonTest extends Fixture {
  private static final Duration LIFETIME = Duration.ofMinutes(1);
  private static final Set<String> LARDERS_OWN =
      Set.of(
          "cache.weight",
          "cache.maximum",
          "cache.stale.hits",
          "cache.absent.hits",
          "cache.load.timeouts",
          "cache.refreshes");

  private final MeterRegistry theirs = new SimpleMeterRegistry();

  @ParameterizedTest(name = "weighted: {0}")
  @ValueSource(booleans = {false, true})
  void aLoadingCacheHasTheSameMetersAndValues(boolean weighted) {
    var larder = larder(weighted).build(CaffeineComparisonTest::load);
    var caffeine = caffeine(weighted).build(CaffeineComparisonTest::load);
    LarderCacheMetrics.monitor(registry, keep(larder), "words", "region", "eu");
    CaffeineCacheMetrics.monitor(theirs, keep(caffeine), "words", "region", "eu");

    use(larder::getUnchecked, larder::invalidate, larder::cleanUp);
    use(caffeine::get, caffeine::invalidate, caffeine::cleanUp);

    assertAlike();
    assertThat(value("cache.evictions")).isEqualTo(5);
    assertThat(value("cache.eviction.weight")).isEqualTo(weighted ? 15 : 5);
    assertThat(value("cache.load.duration")).isPositive();
  }

  @ParameterizedTest(name = "weighted: {0}")
  @ValueSource(booleans = {false, true})
  void aJCacheCacheHasTheSameMetersAndValues(boolean weighted) {
    var configuration = counting().setExpireAfterWrite(LIFETIME);
    if (weighted) {
      configuration.setMaximumWeight(9, (key, value) -> value.length());
    } else {
      configuration.setMaximumSize(3);
    }
    var larder = LarderCache.of(manager.createCache("words", configuration));
    var caffeine = caffeine(weighted).build(CaffeineComparisonTest::load);
    LarderCacheMetrics.monitor(registry, keep(larder), "region", "eu");
    CaffeineCacheMetrics.monitor(theirs, keep(caffeine), "words", "region", "eu");

    use(
        key -> larder.getOrCompute(key, CaffeineComparisonTest::load),
        larder::remove,
        larder::cleanUp);
    use(caffeine::get, caffeine::invalidate, caffeine::cleanUp);

    assertAlike();
    assertThat(value("cache.load.duration")).isPositive();
  }

  @Test
  void anAsynchronousCacheHasTheSameMetersAndValues() {
    var larder = larder(true).<String, String>buildAsync(key -> completedFuture(load(key)));
    var caffeine = caffeine(true).<String, String>buildAsync(key -> load(key));
    LarderCacheMetrics.monitor(registry, keep(larder), "words");
    CaffeineCacheMetrics.monitor(theirs, keep(caffeine), "words");

    for (String key : List.of("one", "two", "one")) {
      assertThat(larder.get(key).join()).isEqualTo(caffeine.get(key).join());
    }

    assertAlike();
  }

  @Test
  void aCacheWithNoLoaderHasTheSameMetersAndValues() {
    var larder = LarderCacheMetrics.monitor(registry, keep(larder(true).build()), "words");
    var caffeine = caffeine(true).<String, String>build();
    CaffeineCacheMetrics.monitor(theirs, keep(caffeine), "words");

    for (String value : List.of("one", "heavier than the bound")) {
      larder.put("key", value);
      caffeine.put("key", value);
      assertThat(larder.getIfPresent("key")).isEqualTo(caffeine.getIfPresent("key"));
    }

    assertAlike();
    assertThat(value("cache.eviction.weight")).isEqualTo(22);
  }

  @Test
  void bothShareAPrometheusRegistry() {
    var prometheus = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    prometheus.throwExceptionOnRegistrationFailure();
    var caffeine = caffeine(false).build(CaffeineComparisonTest::load);
    var larder = larder(false).build(CaffeineComparisonTest::load);
    CaffeineCacheMetrics.monitor(prometheus, keep(caffeine), "old");
    LarderCacheMetrics.monitor(prometheus, keep(larder), "new");
    var standard = LarderCacheMetrics.monitor(prometheus, create("standard"));

    caffeine.get("one");
    larder.getUnchecked("one");
    standard.get("one");

    assertThat(prometheus.scrape().lines())
        .contains(
            "cache_gets_total{cache=\"old\",result=\"miss\"} 1.0",
            "cache_gets_total{cache=\"new\",result=\"miss\"} 1.0",
            "cache_gets_total{cache=\"standard\",result=\"miss\"} 1.0",
            "cache_maximum{cache=\"standard\"} +Inf",
            "cache_stale_hits_total{cache=\"new\"} 0.0");
  }

  private CacheBuilder<Object, Object> larder(boolean weighted) {
    var builder = CacheBuilder.newBuilder();
    builder.recordStats().ticker(ticker).withoutTimer().expireAfterWrite(LIFETIME);
    return weighted
        ? builder.maximumWeight(9).weigher((key, value) -> value.toString().length())
        : builder.maximumSize(3);
  }

  private Caffeine<Object, Object> caffeine(boolean weighted) {
    var builder = Caffeine.newBuilder().recordStats().ticker(ticker::read).executor(Runnable::run);
    builder.expireAfterWrite(LIFETIME);
    return weighted
        ? builder.maximumWeight(9).weigher((key, value) -> value.toString().length())
        : builder.maximumSize(3);
  }

  private static String load(String key) {
    if (key.equals("bad")) {
      throw new IllegalStateException("down");
    }
    return key;
  }

  /** The values weigh the same and no victim is read again, so the choice of victim is hidden. */
  private void use(Consumer<String> get, Consumer<String> remove, Runnable cleanUp) {
    List.of("one", "one", "two", "one").forEach(get);
    assertThatThrownBy(() -> get.accept("bad")).isInstanceOf(RuntimeException.class);
    remove.accept("two");
    List.of("aaa", "bbb", "ccc", "ddd").forEach(get);
    ticker.advance(LIFETIME.multipliedBy(2));
    cleanUp.run();
    get.accept("end");
  }

  private void assertAlike() {
    assertThat(describe(registry)).isEqualTo(describe(theirs)).hasSizeGreaterThanOrEqualTo(6);
  }

  private static Map<String, Double> describe(MeterRegistry registry) {
    Map<String, Double> values = new TreeMap<>();
    for (Meter meter : registry.getMeters()) {
      Meter.Id id = meter.getId();
      if (!LARDERS_OWN.contains(id.getName())) {
        values.put(
            "%s %s %s %s".formatted(id, id.getType(), id.getBaseUnit(), id.getDescription()),
            id.getName().equals("cache.load.duration") ? 0 : valueOf(meter));
      }
    }
    return values;
  }
}
