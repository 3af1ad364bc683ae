package dev.larder.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Calls that all go to a server on this machine. A get that misses fails the run. */
@Warmup(iterations = 8, time = 1)
@Measurement(iterations = 5, time = 1)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class RedisBenchmark extends Workload {
  static final int KEYS = 10_000;
  private static final String VALUE = "v".repeat(256);

  @Param("LARDER")
  public Contender contender;

  private Store<String> store;

  @Setup
  public void fill() {
    store = TieredCaches.inRedis(contender, String.class, nearEntries());
    prepare(KEYS, KEYS, key -> store.put(key, VALUE));
  }

  long nearEntries() {
    return 0;
  }

  @TearDown
  public void close() {
    store.close();
  }

  @Benchmark
  public String get(Cursor cursor) {
    return requireNonNull(store.get(next(cursor)));
  }

  @Benchmark
  public void put(Cursor cursor) {
    store.put(next(cursor), VALUE);
  }
}
