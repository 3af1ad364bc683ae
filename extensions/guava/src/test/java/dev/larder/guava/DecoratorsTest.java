package dev.larder.guava;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.within;

import com.google.common.cache.Cache;
import com.google.common.cache.ForwardingCache.SimpleForwardingCache;
import com.google.common.cache.ForwardingLoadingCache.SimpleForwardingLoadingCache;
import com.google.common.cache.LoadingCache;
import com.google.common.collect.Lists;
import com.google.common.util.concurrent.UncheckedExecutionException;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.cache.GuavaCacheMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** Code that was compiled against Guava's interfaces. */
class DecoratorsTest extends Fixture {
  @OnBoth
  void aForwardingCacheDecoratesIt(Library library) throws Exception {
    Cache<String, String> cache = library.builder().build();
    Cache<String, String> lowerCase =
        new SimpleForwardingCache<>(cache) {
          @Override
          public void put(String key, String value) {
            super.put(key.toLowerCase(Locale.ROOT), value);
          }
        };
    lowerCase.put("K", "put");

    assertThat(lowerCase.get("k", () -> "loaded")).isEqualTo("put");
    assertThat(cache.asMap()).containsOnlyKeys("k");
  }

  @OnBoth
  void aForwardingLoadingCacheDecoratesItAndIsAFunction(Library library) {
    LoadingCache<String, Integer> cache =
        library.builder().build(loader((String text) -> Integer.valueOf(text)));
    LoadingCache<String, Integer> forwarding = new SimpleForwardingLoadingCache<>(cache) {};

    assertThat(Lists.transform(List.of("1", "2"), forwarding)).containsExactly(1, 2);
    assertThatExceptionOfType(UncheckedExecutionException.class)
        .isThrownBy(() -> forwarding.getUnchecked("quince"))
        .withCauseExactlyInstanceOf(NumberFormatException.class);
  }

  @OnBoth
  void micrometerReadsItsStatistics(Library library) {
    MeterRegistry meters = new SimpleMeterRegistry();
    LoadingCache<String, Integer> cache =
        library
            .builder()
            .maximumSize(2)
            .recordStats()
            .build(loader((String text) -> Integer.valueOf(text)));
    GuavaCacheMetrics.monitor(meters, cache, "numbers");

    List.of("1", "1", "2", "3").forEach(cache::getUnchecked);
    assertThatExceptionOfType(UncheckedExecutionException.class)
        .isThrownBy(() -> cache.getUnchecked("quince"));

    assertThat(meters.get("cache.size").gauge().value()).isEqualTo(2);
    assertThat(meters.get("cache.evictions").functionCounter().count()).isOne();
    assertThat(count(meters, "cache.gets", "hit")).isOne();
    assertThat(count(meters, "cache.gets", "miss")).isEqualTo(4);
    assertThat(count(meters, "cache.load", "success")).isEqualTo(3);
    assertThat(count(meters, "cache.load", "failure")).isOne();
    assertThat(meters.get("cache.load.duration").timeGauge().value(TimeUnit.NANOSECONDS))
        .isCloseTo((double) cache.stats().totalLoadTime(), within(1.0));
  }

  private static double count(MeterRegistry meters, String name, String result) {
    return meters.get(name).tag("result", result).functionCounter().count();
  }
}
