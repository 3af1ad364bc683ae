package dev.larder.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;

/** A million values in direct memory, behind a heap of 128 MB. A get that misses fails the run. */
@Fork(
    value = 2,
    jvmArgsAppend = {
      "-Xms128m",
      "-Xmx128m",
      "-XX:+UseG1GC",
      "-XX:+AlwaysPreTouch",
      "-XX:MaxDirectMemorySize=2g"
    })
@Warmup(iterations = 6, time = 1)
@Measurement(iterations = 5, time = 1)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Threads(2)
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class OffHeapBenchmark {
  static final int KILOBYTE = 1 << 10;
  static final int HEAP_ENTRIES = 10_000;

  private static final int ENTRIES = 1 << 20;
  private static final long MEGABYTES = 1_400;

  /** What is stored. */
  public enum Value {
    KILOBYTE,
    CUSTOMER
  }

  @Param("LARDER")
  public Contender contender;

  @Param("KILOBYTE")
  public Value value;

  private final byte[] noise = new byte[OffHeapBenchmark.KILOBYTE];
  private Store<Serializable> store;
  private int[] skewed;

  @Setup
  @SuppressWarnings("unchecked") // each provider picks its serializer by the declared type
  public void fill() {
    ThreadLocalRandom.current().nextBytes(noise);
    skewed =
        Stream.of(Zipf.draw(Zipf.universe(ENTRIES), ENTRIES))
            .mapToInt(key -> key.hashCode() & (ENTRIES - 1))
            .toArray();
    var type = (Class<Serializable>) valueOf(0).getClass();
    store = TieredCaches.offHeap(contender, type, HEAP_ENTRIES, MEGABYTES);
    LongStream.range(0, ENTRIES).forEach(key -> store.put(key, valueOf(key)));
  }

  @TearDown
  public void close() {
    store.close();
  }

  private Serializable valueOf(long key) {
    return value == Value.KILOBYTE ? noise.clone() : new Customer(key);
  }

  @Benchmark
  public Object getUniform() {
    return requireNonNull(store.get(ThreadLocalRandom.current().nextLong(ENTRIES)));
  }

  @Benchmark
  public Object getSkewed(Workload.Cursor cursor) {
    return requireNonNull(store.get((long) skewed[cursor.index++ & (ENTRIES - 1)]));
  }

  @Benchmark
  public void update() {
    long key = ThreadLocalRandom.current().nextLong(ENTRIES);
    store.put(key, valueOf(key));
  }

  /** The tier is full within the warm-up, and each put then evicts. */
  @Benchmark
  public void insert() {
    long key = ThreadLocalRandom.current().nextLong(1L << 40);
    store.put(key, valueOf(key));
  }
}
