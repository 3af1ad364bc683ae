package dev.larder.benchmarks;

import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** A get, and a put on a miss, with sixteen keys to each place. */
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class ChurnBenchmark extends Workload {
  @Param("LARDER")
  public Contender contender;

  private Store<Long> store;

  @Setup
  public void fill() {
    store = contender.create(ENTRIES, Contender.Style.PLAIN);
    prepare(16 * ENTRIES, ENTRIES, key -> store.put(key, key));
  }

  @Benchmark
  public @Nullable Long churn(Cursor cursor) {
    Long key = next(cursor);
    Long value = store.get(key);
    if (value == null) {
      store.put(key, key);
    }
    return value;
  }
}
