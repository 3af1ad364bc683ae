package dev.larder.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheBuilder;
import dev.larder.LoadingCache;
import dev.larder.jcache.LarderCache;
import dev.larder.testing.Task;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CacheMetricsTest extends Fixture {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  @Test
  void theManualsExampleCountsALoad() {
    LoadingCache<String, Integer> lengths =
        CacheBuilder.newBuilder().maximumSize(10_000).recordStats().build(word -> word.length());
    LarderCacheMetrics.monitor(registry, lengths, "lengths");

    keep(lengths).getUnchecked("quince");

    assertThat(value("cache.load", "cache", "lengths", "result", "success")).isEqualTo(1);
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void theWeightAndTheBoundFollowTheCache() {
    var cache = keep(CacheBuilder.newBuilder().recordStats().build());
    LarderCacheMetrics.monitor(registry, cache, "words");
    cache.put("a", "b");
    assertThat(value("cache.weight")).isEqualTo(1);
    assertThat(value("cache.maximum")).isEqualTo(Double.POSITIVE_INFINITY);

    cache.resize(0);

    assertThat(value("cache.weight")).isZero();
    assertThat(value("cache.maximum")).isZero();
  }

  @Test
  void onlyACacheThatKnowsItsBytesHasMetersOfThem() {
    var own = keep(CacheBuilder.newBuilder().maximumMemory(1 << 20).recordStats().build());
    var tiered = LarderCache.of(manager.createCache("tiered", counting().setOffHeapSize(1 << 20)));
    LarderCacheMetrics.monitor(registry, own, "own");
    LarderCacheMetrics.monitor(registry, tiered);
    LarderCacheMetrics.monitor(registry, LarderCache.of(create("plain")));

    own.put("k", "v".repeat(5000));
    tiered.put("k", "v".repeat(2000));

    assertThat(value("cache.memory", "cache", "own")).isBetween(5000.0, 5300.0);
    assertThat(value("cache.memory", "cache", "tiered")).isBetween(2000.0, 2300.0);
    assertThat(value("cache.offheap", "cache", "tiered")).isBetween(2000.0, 2500.0);
    assertThat(registry.get("cache.memory").meters())
        .hasSize(2)
        .allMatch(meter -> "bytes".equals(meter.getId().getBaseUnit()));
  }

  @Test
  void staleHitsAndAbsencesAreCountedInBothKindsOfCache() {
    var own =
        builder()
            .maximumWeight(100)
            .weigher((String key, String value) -> value.length())
            .expireAfterWrite(MINUTE)
            .staleIfError(Duration.ofHours(1))
            .cacheAbsent(MINUTE)
            .build();
    var standard =
        LarderCache.of(
            manager.createCache(
                "standard",
                counting()
                    .setMaximumWeight(100, (key, value) -> value.length())
                    .setExpireAfterWrite(MINUTE)
                    .setStaleIfError(Duration.ofHours(1))
                    .setCacheAbsent(MINUTE)));
    LarderCacheMetrics.monitor(registry, keep(own), "own");
    LarderCacheMetrics.monitor(registry, standard);
    own.put("old", "value");
    standard.put("old", "value");
    ticker.advanceSeconds(120);

    own.getOrCompute("old", CacheMetricsTest::fail);
    standard.getOrCompute("old", CacheMetricsTest::fail);
    for (int call = 0; call < 3; call++) {
      own.getOrCompute("none", key -> null);
      standard.getOrCompute("none", key -> null);
    }

    for (String name : new String[] {"own", "standard"}) {
      assertThat(value("cache.stale.hits", "cache", name)).as(name).isEqualTo(1);
      assertThat(value("cache.absent.hits", "cache", name)).as(name).isEqualTo(2);
      assertThat(value("cache.eviction.weight", "cache", name)).as(name).isEqualTo(5);
    }
  }

  @Test
  void refreshesAreCountedByTheirResult() {
    var down = new AtomicBoolean();
    LoadingCache<String, String> cache =
        builder().executor(Runnable::run).build(key -> down.get() ? fail(key) : key);
    LarderCacheMetrics.monitor(registry, keep(cache), "words");
    cache.getUnchecked("a");

    cache.refresh("a");
    cache.refresh("a");
    down.set(true);
    cache.refresh("a");

    assertThat(value("cache.refreshes", "result", "success")).isEqualTo(2);
    assertThat(value("cache.refreshes", "result", "failure")).isEqualTo(1);
  }

  @Test
  void timeoutsAreCounted() {
    var cache = builder().loadTimeout(MINUTE).buildAsync(key -> new CompletableFuture<String>());
    LarderCacheMetrics.monitor(registry, keep(cache), "words", Tags.empty());
    var answer = cache.get("a");

    ticker.advanceSeconds(61);
    cache.synchronous().cleanUp();

    assertThatThrownBy(answer::join).isInstanceOf(RuntimeException.class);
    assertThat(value("cache.load.timeouts")).isEqualTo(1);
  }

  @Test
  void aJCacheCacheCountsItsPutsAndItsLoadsAsPuts() {
    var cache = LarderCache.of(LarderCacheMetrics.monitor(registry, create("words")));

    cache.put("a", "b");
    cache.getOrCompute("c", key -> key);

    assertThat(value("cache.puts")).isEqualTo(2);
  }

  @Test
  void onlyACacheWithATierHasMetersForIt(@TempDir Path folder) {
    LarderCacheMetrics.monitor(registry, create("plain"));
    assertThat(registry.getMeters()).noneMatch(meter -> meter.getId().getName().contains("tier"));
    Cache<String, String> cache =
        manager.createCache("tiered", counting().setMaximumSize(0).setDiskDirectory(folder));
    LarderCacheMetrics.monitor(registry, cache);

    cache.put("a", "1");
    cache.put("b", "2");
    cache.get("a");

    assertThat(value("cache.tier.hits")).isEqualTo(1);
    assertThat(value("cache.tier.size")).isEqualTo(2);
    assertThat(value("cache.tier.up")).isEqualTo(1);
    assertThat(value("cache.evictions", "cache", "tiered")).isZero();

    cache.close();

    assertThat(value("cache.tier.size")).isNaN();
    assertThat(value("cache.tier.up")).isNaN();
  }

  @Test
  void aNativeCacheWithoutStatisticsIsWarnedOfAndHasOnlyGauges() {
    LarderCacheMetrics.monitor(registry, CacheBuilder.newBuilder().build(), "quiet");

    assertThat(logs.lines()).singleElement().asString().contains("'quiet'", "recordStats()");
    assertThat(registry.getMeters())
        .extracting(meter -> meter.getId().getName())
        .containsExactlyInAnyOrder("cache.size", "cache.weight", "cache.maximum");
  }

  @Test
  void aJCacheCacheWithoutStatisticsIsWarnedOfAndCountsOnceTheyAreEnabled() {
    var cache = manager.createCache("quiet", counting().setStatisticsEnabled(false));
    LarderCacheMetrics.monitor(registry, cache);
    assertThat(logs.lines()).singleElement().asString().contains("'quiet'", "statistics = true");

    cache.get("a");
    manager.enableStatistics("quiet", true);
    cache.get("a");

    assertThat(value("cache.gets", "result", "miss")).isEqualTo(1);
  }

  @Test
  void aClosedCacheKeepsItsCountsAndHasNoSize() {
    var cache = LarderCacheMetrics.monitor(registry, create("words"));
    cache.put("a", "b");

    cache.close();

    registry.forEachMeter(Fixture::valueOf);
    assertThat(value("cache.size")).isNaN();
    assertThat(value("cache.puts")).isEqualTo(1);
  }

  @Test
  void neitherTheMetersNorTheBinderKeepACacheAlive() {
    var own = builder().build(key -> key);
    var standard = create("standard");
    var ownBinder = new LarderCacheMetrics(own, "own", Tags.empty());
    var standardBinder = new LarderCacheMetrics(standard, Tags.empty());
    ownBinder.bindTo(registry);
    standardBinder.bindTo(registry);
    standard.close();
    var ownReference = new WeakReference<>(own);
    var standardReference = new WeakReference<>(standard);
    own = null;
    standard = null;

    Task.awaitCollected(ownReference);
    Task.awaitCollected(standardReference);

    registry.forEachMeter(Fixture::valueOf);
    var later = new SimpleMeterRegistry();
    ownBinder.bindTo(later);
    standardBinder.bindTo(later);
    assertThat(later.getMeters()).isEmpty();
  }

  private CacheBuilder<Object, Object> builder() {
    return CacheBuilder.newBuilder().recordStats().ticker(ticker).withoutTimer();
  }

  private static String fail(String key) {
    throw new IllegalStateException("No answer for " + key);
  }
}
