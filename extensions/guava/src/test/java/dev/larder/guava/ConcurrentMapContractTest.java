package dev.larder.guava;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheLoader;
import dev.larder.testing.MapSuite;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs guava-testlib's suite for {@code ConcurrentMap} on {@code asMap()}. */
class ConcurrentMapContractTest {
  private final List<Cache<?, ?>> caches = new ArrayList<>();

  @TestFactory
  List<DynamicTest> asMapIsAConcurrentMap() {
    List<DynamicTest> tests = new ArrayList<>();
    tests.addAll(suite("no options", () -> CacheBuilder.newBuilder().build()));
    tests.addAll(
        suite(
            "references",
            () -> CacheBuilder.from("maximumSize=100,weakKeys,softValues,recordStats").build()));
    tests.addAll(
        suite(
            "a loader",
            () ->
                CacheBuilder.newBuilder()
                    .maximumWeight(1_000)
                    .weigher((String key, String value) -> value.length())
                    .expireAfterAccess(Duration.ofDays(2))
                    .refreshAfterWrite(Duration.ofDays(1))
                    .removalListener(removal -> {})
                    .build(CacheLoader.from(() -> "loaded"))));
    assertThat(tests.size()).isGreaterThan(2_500);
    return tests;
  }

  private List<DynamicTest> suite(String name, Supplier<Cache<String, String>> supplier) {
    return MapSuite.of(
        name,
        () -> {
          Cache<String, String> cache = supplier.get();
          caches.add(cache);
          return cache.asMap();
        },
        () -> {
          caches.forEach(GuavaDifferentialTest::checkInvariantsOf);
          caches.clear();
        });
  }
}
