package dev.larder.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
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

/** A gigabyte of values behind a heap of 128 MB. A get that misses fails the run. */
@Fork(
    value = 2,
    jvmArgsAppend = {"-Xms128m", "-Xmx128m", "-XX:+UseG1GC"})
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 5, time = 1)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Threads(2)
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class DiskBenchmark {
  private static final int ENTRIES = 1 << 20;
  private static final int VALUE_BYTES = 1 << 10;
  private static final int HEAP_ENTRIES = 10_000;

  @Param("LARDER")
  public Contender contender;

  private Store<byte[]> store;
  private int[] skewed;

  @Setup
  public void fill() throws IOException {
    skewed =
        Stream.of(Zipf.draw(Zipf.universe(ENTRIES), ENTRIES))
            .mapToInt(key -> key.hashCode() & (ENTRIES - 1))
            .toArray();
    store = TieredCaches.onDisk(contender, byte[].class, HEAP_ENTRIES);
    // An odd factor visits every key, in no order that a sorted store could profit from.
    IntStream.range(0, ENTRIES)
        .forEach(index -> store.put((index * 0x9e3779b1L) & (ENTRIES - 1), noise()));
  }

  @TearDown
  public void close() {
    store.close();
  }

  private static byte[] noise() {
    byte[] value = new byte[VALUE_BYTES];
    ThreadLocalRandom.current().nextBytes(value);
    return value;
  }

  @Benchmark
  public byte[] getUniform() {
    return requireNonNull(store.get(ThreadLocalRandom.current().nextLong(ENTRIES)));
  }

  @Benchmark
  public byte[] getSkewed(Workload.Cursor cursor) {
    return requireNonNull(store.get((long) skewed[cursor.index++ & (ENTRIES - 1)]));
  }

  @Benchmark
  public void put() {
    store.put(ThreadLocalRandom.current().nextLong(ENTRIES), noise());
  }
}
