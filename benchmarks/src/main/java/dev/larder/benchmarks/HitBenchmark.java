package dev.larder.benchmarks;

import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Work on a full, bounded cache that holds every key. */
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class HitBenchmark extends Workload {
  @Param("LARDER")
  public Contender contender;

  @Param("PLAIN")
  public Contender.Style style;

  @Param("" + ENTRIES)
  public int entries;

  private Store<Long> store;

  @Setup
  public void fill() {
    store = contender.create(entries, style);
    prepare(entries, entries, key -> store.put(key, key));
  }

  @Benchmark
  public @Nullable Long read(Cursor cursor) {
    return store.get(next(cursor));
  }

  /** Three gets to each put. The put changes the value, so that no cache can skip it. */
  @Benchmark
  public @Nullable Long mixed(Cursor cursor) {
    Long key = next(cursor);
    if ((cursor.index & 3) != 0) {
      return store.get(key);
    }
    store.put(key, (long) (cursor.index >> 2) & 63);
    return key;
  }
}
