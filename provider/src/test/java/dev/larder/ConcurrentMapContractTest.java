package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import dev.larder.Setup.Bound;
import dev.larder.Setup.Expiry;
import dev.larder.Setup.Refs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import junit.framework.TestCase;
import junit.framework.TestSuite;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs guava-testlib's suite for {@link ConcurrentMap} on {@code asMap()}. */
class ConcurrentMapContractTest {
  @TestFactory
  List<DynamicTest> asMapIsAConcurrentMap() {
    List<DynamicTest> tests = new ArrayList<>();
    Stream.of(
            new Setup(Bound.NONE, EvictionPolicy.ADAPTIVE, Expiry.NONE, Refs.STRONG),
            new Setup(Bound.SIZE, EvictionPolicy.ADAPTIVE, Expiry.WRITE, Refs.STRONG),
            new Setup(Bound.WEIGHT, EvictionPolicy.LRU, Expiry.BOTH, Refs.WEAK_KEYS),
            new Setup(Bound.SIZE, EvictionPolicy.LFU, Expiry.ACCESS, Refs.WEAK_VALUES),
            new Setup(Bound.WEIGHT, EvictionPolicy.FIFO, Expiry.PER_ENTRY, Refs.SOFT_VALUES))
        .forEach(setup -> collect(suite(() -> setup.track(setup.builder().build())), setup, tests));
    Setup plain = new Setup(Bound.NONE, EvictionPolicy.ADAPTIVE, Expiry.NONE, Refs.STRONG);
    collect(suite(() -> plain.track(CacheBuilder.newBuilder().build())), plain, tests);
    assertThat(tests.size()).isGreaterThan(5_000);
    return tests;
  }

  private static TestSuite suite(Supplier<Cache<String, String>> caches) {
    return ConcurrentMapTestSuiteBuilder.using(
            new TestStringMapGenerator() {
              @Override
              protected Map<String, String> create(Map.Entry<String, String>[] entries) {
                Map<String, String> map = caches.get().asMap();
                for (var entry : entries) {
                  map.put(entry.getKey(), entry.getValue());
                }
                return map;
              }
            })
        .named("asMap")
        .withFeatures(
            MapFeature.GENERAL_PURPOSE,
            MapFeature.ALLOWS_ANY_NULL_QUERIES,
            CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
            CollectionSize.ANY)
        .createTestSuite();
  }

  private static void collect(junit.framework.Test test, Setup setup, List<DynamicTest> tests) {
    if (test instanceof TestSuite suite) {
      Collections.list(suite.tests()).forEach(child -> collect(child, setup, tests));
    } else {
      tests.add(
          dynamicTest(
              test + " with " + setup,
              () -> {
                ((TestCase) test).runBare();
                setup.checkInvariants();
              }));
    }
  }
}
