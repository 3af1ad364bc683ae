package dev.larder.benchmarks;

import dev.larder.testredis.RedisProcess;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** How long one node's near copy outlasts another node's put. */
final class InvalidationDelay {
  private static final int WARM_UP = 20_000;
  private static final int PUTS = 20_000;

  private InvalidationDelay() {}

  static String measure() {
    long[] fromCall = new long[PUTS];
    long[] fromReturn = new long[PUTS];
    try (RedisProcess server = new RedisProcess();
        Store<Long> writer = TieredCaches.node(server, Long.class, 100);
        Store<Long> reader = TieredCaches.node(server, Long.class, 100)) {
      for (int round = -WARM_UP; round < PUTS; round++) {
        Long value = (long) round;
        long called = System.nanoTime();
        writer.put(0L, value);
        long returned = System.nanoTime();
        long fresh = awaitFresh(reader, value);
        if (round >= 0) {
          fromCall[round] = fresh - called;
          fromReturn[round] = fresh - returned;
        }
      }
    }
    Markdown table =
        new Markdown(
            "µs until the other node reads the new value", List.of("Median", "99th percentile"));
    table.row("from the call of `put`", quantiles(fromCall));
    table.row("from its return", quantiles(fromReturn));
    return table.toString();
  }

  /** Returns when the first get to see the value began. That get also makes the next near copy. */
  private static long awaitFresh(Store<Long> reader, Long value) {
    while (true) {
      long began = System.nanoTime();
      if (value.equals(reader.get(0L))) {
        return began;
      }
      LockSupport.parkNanos(1);
    }
  }

  private static List<String> quantiles(long[] nanos) {
    Arrays.sort(nanos);
    return Stream.of(nanos[PUTS / 2], nanos[PUTS * 99 / 100])
        .map(each -> Markdown.fixed(each / 1e3, 0))
        .toList();
  }
}
