package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Setup.Bound;
import dev.larder.Setup.Expiry;
import dev.larder.Setup.Refs;
import dev.larder.testing.MapSuite;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs guava-testlib's suite for {@code ConcurrentMap} on {@code asMap()}. */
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
        .forEach(setup -> tests.addAll(suite(setup, () -> setup.builder().build())));
    Setup plain = new Setup(Bound.NONE, EvictionPolicy.ADAPTIVE, Expiry.NONE, Refs.STRONG);
    tests.addAll(suite(plain, () -> CacheBuilder.newBuilder().build()));
    assertThat(tests.size()).isGreaterThan(5_000);
    return tests;
  }

  private static List<DynamicTest> suite(Setup setup, Supplier<Cache<String, String>> caches) {
    return MapSuite.of(
        setup.toString(), () -> setup.track(caches.get()).asMap(), setup::checkInvariants);
  }
}
