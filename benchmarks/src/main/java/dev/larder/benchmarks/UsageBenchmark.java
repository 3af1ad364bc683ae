package dev.larder.benchmarks;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** One {@link Usage}, with text keys that are equal to the stored ones but not the same. */
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class UsageBenchmark extends Workload {
  private static final int DRAWS = 1 << 20;
  private static final int REHEARSED_CALLS = 20_000;

  @Param("LARDER")
  public Contender contender;

  @Param("TTL")
  public Usage usage;

  private Usage.Subject cache;
  private Object[] keys;

  @Setup
  public void fill() {
    Long[] ids = Zipf.universe(Usage.KEYS);
    Long[] draws = Zipf.draw(ids, DRAWS);
    Function<Long, Object> text = id -> "user:" + id;
    keys = keysFor(draws, text);
    rehearse(List.of(keys, draws, keysFor(draws, id -> new UUID(id, 0))));
    cache = usage.create(contender);
    Stream.of(ids).map(text).forEach(cache::get);
  }

  private static Object[] keysFor(Long[] draws, Function<Long, Object> toKey) {
    Map<Long, Object> made = new HashMap<>();
    return Stream.of(draws).map(id -> made.computeIfAbsent(id, toKey)).toArray();
  }

  /** An application has many caches, so no call site in the cache sees only one shape. */
  private void rehearse(List<Object[]> keysOfEachClass) {
    for (Object[] some : keysOfEachClass) {
      for (Usage other : Usage.values()) {
        Usage.Subject subject = other.create(contender);
        for (int count = 0; count < REHEARSED_CALLS; count++) {
          other.call(subject, some, count);
        }
      }
    }
  }

  @Benchmark
  public Object call(Cursor cursor) {
    return usage.call(cache, keys, cursor.index++);
  }
}
