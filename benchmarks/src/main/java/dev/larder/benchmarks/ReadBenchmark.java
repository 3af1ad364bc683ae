package dev.larder.benchmarks;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;

/** Hits on a full, bounded cache. */
@State(Scope.Benchmark)
@Threads(2)
@Fork(3)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class ReadBenchmark {
  private static final int ENTRIES = 1 << 16;
  private static final int DRAWS = 1 << 20;

  @Param({"MAP", "LARDER"})
  public Contender contender;

  private Store<Long> store;
  private Long[] keys;

  /** A thread's place in the draws. */
  @State(Scope.Thread)
  public static class Cursor {
    int index = ThreadLocalRandom.current().nextInt(DRAWS);
  }

  @Setup
  public void fill() {
    store = contender.create(ENTRIES);
    Long[] universe = Zipf.universe(ENTRIES);
    for (Long key : universe) {
      store.put(key, key);
    }
    keys = Zipf.draw(universe, DRAWS);
  }

  @Benchmark
  public @Nullable Long read(Cursor cursor) {
    return store.get(keys[cursor.index++ & (DRAWS - 1)]);
  }
}
