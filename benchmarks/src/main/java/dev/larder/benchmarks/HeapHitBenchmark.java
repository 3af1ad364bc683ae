package dev.larder.benchmarks;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** Reads that the heap answers, with and without a tier behind it. */
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class HeapHitBenchmark extends Workload {
  /** What stands behind the heap. */
  public enum Behind {
    NOTHING,
    DISK,
    REDIS
  }

  @Param("LARDER")
  public Contender contender;

  @Param public Behind behind;

  private Store<Long> store;

  @Setup
  public void fill() throws IOException {
    // All three are wrapped alike, so that none pays for an extra call.
    store =
        switch (behind) {
          case NOTHING -> contender.<Long>create(ENTRIES, Contender.Style.PLAIN).closing(() -> {});
          case DISK -> TieredCaches.onDisk(contender, Long.class, ENTRIES);
          case REDIS -> TieredCaches.inRedis(contender, Long.class, ENTRIES);
        };
    prepare(ENTRIES, ENTRIES, key -> store.put(key, key));
    // Each put has left garbage between the nodes, as it has not for the plain cache.
    System.gc();
  }

  @TearDown
  public void close() {
    store.close();
  }

  @Benchmark
  public @Nullable Long read(Cursor cursor) {
    return store.get(next(cursor));
  }
}
