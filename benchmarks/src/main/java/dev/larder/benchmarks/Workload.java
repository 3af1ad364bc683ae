package dev.larder.benchmarks;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;

/** What the speed benchmarks share: two threads, and keys drawn from Zipf(0.99). */
@State(Scope.Benchmark)
@Threads(2)
@Fork(
    value = 2,
    jvmArgsAppend = {"-Xms512m", "-Xmx512m", "-XX:+UseG1GC", "-XX:+AlwaysPreTouch"})
@Warmup(iterations = 3, time = 700, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public abstract class Workload {
  static final int ENTRIES = 1 << 16;

  private Long[] keys;

  /** A thread's place in the draws. */
  @State(Scope.Thread)
  public static class Cursor {
    int index = ThreadLocalRandom.current().nextInt();
  }

  /** Draws from so many keys, and gives the most popular of them to {@code filler}. */
  final void prepare(int distinct, int entries, Consumer<Long> filler) {
    Long[] universe = Zipf.universe(distinct);
    Stream.of(universe).limit(entries).forEach(filler);
    keys = Zipf.draw(universe, Math.max(1 << 20, Integer.highestOneBit(4 * distinct)));
  }

  final Long next(Cursor cursor) {
    return keys[cursor.index++ & (keys.length - 1)];
  }
}
