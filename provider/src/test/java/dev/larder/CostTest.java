package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.Jvm;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Bounds on work and memory. They count calls and bytes, never time. */
class CostTest {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private static long bytesAllocatedBy(Runnable action) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    action.run();
    return THREADS.getCurrentThreadAllocatedBytes() - before;
  }

  /** A string that counts how often it is compared. */
  private record Text(String text, LongAdder comparisons) implements Comparable<Text> {
    @Override
    public int compareTo(Text other) {
      comparisons.increment();
      return text.compareTo(other.text);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Text that && compareTo(that) == 0;
    }

    @Override
    public int hashCode() {
      return text.hashCode();
    }
  }

  @Test
  void stringsOfOneHashCodeStayLogarithmicAndAreNotEvictedEarly() throws Exception {
    LongAdder comparisons = new LongAdder();
    List<Text> keys = new ArrayList<>();
    for (int bits = 0; bits < 1 << 16; bits++) {
      String binary = Integer.toBinaryString(bits | 1 << 16).substring(1);
      keys.add(new Text(binary.replace("0", "Aa").replace("1", "BB"), comparisons));
    }
    assertThat(keys.stream().mapToInt(Text::hashCode).distinct().count()).isEqualTo(1);
    Cache<Text, String> cache = CacheBuilder.newBuilder().maximumSize(keys.size()).build();

    for (Text key : keys) {
      cache.get(key, key::text);
    }
    assertThat(cache.size()).isEqualTo(keys.size());
    assertThat(cache.asMap().keySet().stream().count()).isEqualTo(keys.size());
    keys.forEach(cache::invalidate);

    assertThat(cache.size()).isZero();
    assertThat(comparisons.sum() / keys.size()).isLessThan(400);
  }

  @ParameterizedTest
  @ValueSource(strings = {"expireAfterWrite=1s", "expireAfterAccess=1s,maximumSize=200000"})
  void aMassExpiryStallsNoSingleCaller(String spec) {
    FakeTicker ticker = new FakeTicker();
    var cache = CacheBuilder.from(spec).ticker(ticker).withoutTimer().build();
    IntStream.range(0, 200_000).forEach(key -> cache.put(key, key));
    ticker.advanceSeconds(2);

    long most = 0;
    for (int key = 0; key < 20_000; key++) {
      long before = cache.size();
      cache.put(-key, key);
      most = Math.max(most, before - cache.size());
    }

    assertThat(most).isBetween(1L, 300L);
    assertThat(cache.size()).isEqualTo(20_000);
  }

  @Test
  void aHugeBoundAndManySmallCachesCostLittleUpFront() {
    Function<String, Runnable> builds =
        spec ->
            () ->
                IntStream.range(0, 10_000).forEach(n -> CacheBuilder.from(spec).build().put(n, n));
    builds.apply("").run();

    assertThat(bytesAllocatedBy(builds.apply("maximumSize=100")) / 10_000).isLessThan(8_000);
    assertThat(
            bytesAllocatedBy(builds.apply("concurrencyLevel=16,maximumSize=" + Long.MAX_VALUE))
                / 10_000)
        .isLessThan(16_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"maximumSize=50", "maximumSize=50,expireAfterAccess=1d,recordStats"})
  void aHitAllocatesNothing(String spec) {
    var cache = CacheBuilder.from(spec).build();
    cache.put("k", "v");
    Runnable reads = () -> IntStream.range(0, 200_000).forEach(n -> cache.getIfPresent("k"));
    reads.run();

    assertThat(bytesAllocatedBy(reads)).isLessThan(20_000);
  }

  @Test
  void failuresEventsAndEvictionsLeaveASmallHeapFlat() throws Exception {
    assertThat(Jvm.run(Churns.class, "-Xmx12m")).isEqualTo("size=100 heard=999900");
  }

  static final class Churns {
    private Churns() {}

    public static void main(String[] args) {
      LongAdder heard = new LongAdder();
      var failure = new IllegalStateException();
      Cache<Integer, Integer> cache =
          CacheBuilder.newBuilder()
              .maximumSize(100)
              .executor(never -> {})
              .removalListener(removal -> heard.increment())
              .build();
      for (int key = 0; key < 1_000_000; key++) {
        cache.put(key, key);
        try {
          cache
              .asMap()
              .computeIfAbsent(
                  -1 - (key % 2) * key,
                  absent -> {
                    throw failure;
                  });
        } catch (IllegalStateException expected) {
          // Each failure must leave nothing behind.
        }
      }
      System.out.print("size=" + cache.size() + " heard=" + heard);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {Long.MIN_VALUE, -1, 0, Long.MAX_VALUE})
  void theClockMayStartAnywhereJumpFarAndEvenStepBack(long origin) {
    AtomicLong time = new AtomicLong(origin);
    var cache = CacheBuilder.from("expireAfterAccess=1d").ticker(time::get).withoutTimer().build();
    cache.put("day", 1);
    cache.put("century", 1, Duration.ofDays(36_500));
    cache.put("forever", 1, Duration.ofSeconds(Long.MAX_VALUE));
    cache.put("instant", 1, Duration.ofNanos(1));

    List<Long> sizes = new ArrayList<>();
    for (long days : List.of(-1L, 0L, 1L, 36_499L, 36_500L, 106_751L)) {
      time.set(origin + TimeUnit.DAYS.toNanos(days));
      cache.cleanUp();
      sizes.add(cache.size());
    }

    assertThat(sizes).containsExactly(4L, 4L, 2L, 2L, 1L, 1L);
  }

  @Test
  void aCyclicValueIsCopiedWithItsCycle() {
    try (var provider = new LarderCachingProvider()) {
      javax.cache.Cache<Integer, Object[]> cache =
          provider.getCacheManager().createCache("c", new LarderConfiguration<>());
      Object[] value = new Object[1];
      value[0] = value;

      cache.put(1, value);

      Object[] copy = cache.get(1);
      assertThat(copy != value && copy[0] == copy).isTrue();
    }
  }

  @Test
  void tenThousandVirtualThreadsCanAllBeInTheirLoadersAtOnce() throws Exception {
    assumeTrue(Runtime.version().feature() >= 21, "needs virtual threads");
    Method factory = Executors.class.getMethod("newVirtualThreadPerTaskExecutor");
    ExecutorService threads = (ExecutorService) factory.invoke(null);
    CountDownLatch all = new CountDownLatch(10_000);
    LoadingCache<Integer, Boolean> cache =
        CacheBuilder.newBuilder()
            .build(
                key -> {
                  all.countDown();
                  return all.await(30, TimeUnit.SECONDS);
                });

    var loads = IntStream.range(0, 10_000).<Callable<Boolean>>mapToObj(key -> () -> cache.get(key));

    for (Future<Boolean> load : threads.invokeAll(loads.toList())) {
      assertThat(load.get()).isTrue();
    }
  }
}
