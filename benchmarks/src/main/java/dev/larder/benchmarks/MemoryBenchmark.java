package dev.larder.benchmarks;

import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.config.units.MemoryUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Caches that are bounded in bytes. Ehcache needs the JDK opened to see a string's bytes. */
@Fork(
    value = 2,
    jvmArgsAppend = {
      "-Xms1g",
      "-Xmx1g",
      "-XX:+UseG1GC",
      "-XX:+AlwaysPreTouch",
      "--add-opens=java.base/java.lang=ALL-UNNAMED",
      "--add-opens=java.base/java.math=ALL-UNNAMED",
      "--add-opens=java.base/java.time=ALL-UNNAMED",
      "--add-opens=java.base/java.util=ALL-UNNAMED"
    })
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 5, time = 600, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class MemoryBenchmark extends Workload {
  private static final int MEGABYTES = 64;

  /** So many customers fit that, in either provider. */
  private static final int FITTING = 1 << 16;

  /** A value that is put has just been made, so these are few enough for the processor's cache. */
  private static final int VALUES = 1 << 10;

  /** A provider and its bound. */
  public enum Bound {
    EHCACHE_BYTES,
    LARDER_BYTES,
    LARDER_COUNT
  }

  @Param public Bound bound;

  private Store<Customer> store;
  private Customer[] customers;

  @Setup
  public void fill() {
    store = bound == Bound.EHCACHE_BYTES ? ehcache() : larder();
    customers =
        LongStream.range(0, VALUES)
            .map(id -> id * id * id)
            .mapToObj(Customer::new)
            .toArray(Customer[]::new);
    prepare(FITTING, FITTING, key -> store.put(key, customers[key.hashCode() & (VALUES - 1)]));
    System.gc();
  }

  private Store<Customer> larder() {
    var configuration = new LarderConfiguration<Long, Customer>().setStoreByValue(false);
    return new Store.OfJCache<>(
        new LarderCachingProvider()
            .getCacheManager()
            .createCache(
                "benchmark",
                bound == Bound.LARDER_BYTES
                    ? configuration.setMaximumMemory((long) MEGABYTES << 20)
                    : configuration.setMaximumSize(2 * FITTING)));
  }

  @SuppressWarnings("deprecation") // as Ehcache's sizing is
  private static Store<Customer> ehcache() {
    var pools = ResourcePoolsBuilder.newResourcePoolsBuilder().heap(MEGABYTES, MemoryUnit.MB);
    return TieredCaches.ehcache(Customer.class, pools);
  }

  @TearDown
  public void close() {
    store.close();
  }

  @Benchmark
  public @Nullable Customer hit(Cursor cursor) {
    return store.get(next(cursor));
  }

  @Benchmark
  public void update(Cursor cursor) {
    store.put(next(cursor), customers[cursor.index & (VALUES - 1)]);
  }

  /** Its score climbs for some twelve seconds, while the compiler shares the two cores. */
  @Benchmark
  @Warmup(iterations = 15, time = 1)
  @Measurement(iterations = 8, time = 1)
  public void insert() {
    long key = ThreadLocalRandom.current().nextLong(1L << 30);
    store.put(key, customers[(int) key & (VALUES - 1)]);
  }
}
