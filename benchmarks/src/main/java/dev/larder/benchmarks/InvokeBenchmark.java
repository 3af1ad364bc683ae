package dev.larder.benchmarks;

import javax.cache.Cache;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Entry processors on present keys, stored by reference. */
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class InvokeBenchmark extends Workload {
  private static final Object[] NO_ARGUMENTS = {};

  @Param("LARDER")
  public Contender contender;

  private Cache<Long, Long> cache;

  @Setup
  public void fill() {
    cache = contender.jcache(ENTRIES, Contender.Style.PLAIN);
    prepare(ENTRIES, ENTRIES, key -> cache.put(key, key));
  }

  @Benchmark
  public Long readAndSet(Cursor cursor) {
    return cache.invoke(
        next(cursor),
        (entry, none) -> {
          Long value = entry.getValue();
          entry.setValue(value + 1);
          return value;
        },
        NO_ARGUMENTS);
  }

  /** What Spring does for a hit under {@code sync = true}. */
  @Benchmark
  public @Nullable Long readOnly(Cursor cursor) {
    return cache.invoke(
        next(cursor), (entry, none) -> entry.exists() ? entry.getValue() : null, NO_ARGUMENTS);
  }
}
