package dev.larder.benchmarks;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;
import javax.cache.Cache;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.MutableEntry;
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
  private final Map<Long, Long> map = new ConcurrentHashMap<>();

  @Setup
  public void fill() {
    if (contender == Contender.MAP) {
      prepare(ENTRIES, ENTRIES, key -> map.put(key, key));
      return;
    }
    cache = contender.jcache(ENTRIES, Contender.Style.PLAIN);
    prepare(ENTRIES, ENTRIES, key -> cache.put(key, key));
  }

  /** The new value exists already, so this measures the cache alone. */
  @Benchmark
  public Long readAndSet(Cursor cursor) {
    return update(cursor, (key, value) -> (value + 1) & 63);
  }

  /** Each call also allocates a value, which the collector has to track from an old entry. */
  @Benchmark
  public Long increment(Cursor cursor) {
    return update(cursor, (key, value) -> value + 1);
  }

  private Long update(Cursor cursor, Update update) {
    Long key = next(cursor);
    return contender == Contender.MAP
        ? map.compute(key, update)
        : cache.invoke(key, update, NO_ARGUMENTS);
  }

  /** A change of one value, as a processor and for the map's {@code compute}. */
  private interface Update extends BinaryOperator<Long>, EntryProcessor<Long, Long, Long> {
    @Override
    default Long process(MutableEntry<Long, Long> entry, Object... none) {
      Long value = apply(entry.getKey(), entry.getValue());
      entry.setValue(value);
      return value;
    }
  }

  /** What Spring does for a hit under {@code sync = true}. */
  @Benchmark
  public @Nullable Long readOnly(Cursor cursor) {
    return cache.invoke(
        next(cursor), (entry, none) -> entry.exists() ? entry.getValue() : null, NO_ARGUMENTS);
  }
}
