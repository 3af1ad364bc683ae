package dev.larder.testing;

import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import junit.framework.TestCase;
import junit.framework.TestSuite;
import org.junit.jupiter.api.DynamicTest;

/** Guava-testlib's suite for {@link ConcurrentMap}, as Jupiter tests. */
public final class MapSuite {
  private MapSuite() {}

  /** Returns the tests for a supplier of empty maps, each followed by a check of the caller's. */
  public static List<DynamicTest> of(
      String name, Supplier<ConcurrentMap<String, String>> maps, Runnable check) {
    return cases(suite(maps))
        .map(
            test ->
                dynamicTest(
                    test + " with " + name,
                    () -> {
                      test.runBare();
                      check.run();
                    }))
        .toList();
  }

  private static TestSuite suite(Supplier<ConcurrentMap<String, String>> maps) {
    return ConcurrentMapTestSuiteBuilder.using(
            new TestStringMapGenerator() {
              @Override
              protected Map<String, String> create(Map.Entry<String, String>[] entries) {
                Map<String, String> map = maps.get();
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

  private static Stream<TestCase> cases(junit.framework.Test test) {
    return test instanceof TestSuite suite
        ? Collections.list(suite.tests()).stream().flatMap(MapSuite::cases)
        : Stream.of((TestCase) test);
  }
}
