package dev.larder.benchmarks;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.CacheBuilder;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The asynchronous loading caches, configured and keyed as {@link UsageBenchmark}'s are. With both
 * cores busy, their loads take some seconds to be compiled.
 */
@Warmup(iterations = 6, time = 1)
@SuppressWarnings({"NullAway.Init", "FutureReturnValueIgnored"}) // JMH sets it up; no load fails
public class AsyncBenchmark extends Workload {
  private static final int DRAWS = 1 << 20;
  private static final int REHEARSED_CALLS = 20_000;
  private static final int KEYS_PER_PLACE = 16;

  /** What a call meets. */
  public enum Work {
    HIT,
    /** Loads that evict, whose futures are done when the loader returns. */
    LOAD,
    /** The same, with futures that are completed after the call has returned. */
    LATE_LOAD;

    String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
  }

  /** The future that a thread's loader has last handed out. */
  private static final ThreadLocal<CompletableFuture<Long>> PENDING =
      ThreadLocal.withInitial(CompletableFuture::new);

  @Param("LARDER")
  public Contender contender;

  @Param("HIT")
  public Work work;

  private Function<Object, CompletableFuture<Long>> cache;
  private Object[] keys;

  @Setup
  public void fill() {
    Long[] ids = Zipf.universe(Usage.KEYS);
    Long[] draws = Zipf.draw(ids, DRAWS);
    Function<Long, Object> text = id -> "user:" + id;
    Map<Long, Object> made = new HashMap<>();
    keys = Stream.of(draws).map(id -> made.computeIfAbsent(id, text)).toArray();
    for (Function<Long, Object> toKey : List.of(text, id -> id, id -> new UUID(id, 0))) {
      for (Work other : Work.values()) {
        var rehearsed = create(other);
        for (int count = 0; count < REHEARSED_CALLS; count++) {
          get(rehearsed, toKey.apply(draws[count]));
        }
      }
    }
    cache = create(work);
    Stream.of(ids).map(text).forEach(key -> get(cache, key));
  }

  private Function<Object, CompletableFuture<Long>> create(Work kind) {
    long places = kind == Work.HIT ? Usage.KEYS : Usage.KEYS / KEYS_PER_PLACE;
    if (contender == Contender.CAFFEINE) {
      return Caffeine.newBuilder()
              .maximumSize(places)
              .expireAfterWrite(Contender.LIFETIME)
              .recordStats()
              .<Object, Long>buildAsync((key, executor) -> load(kind, key))
          ::get;
    }
    return CacheBuilder.newBuilder()
            .maximumSize(places)
            .expireAfterWrite(Contender.LIFETIME)
            .recordStats()
            .<Object, Long>buildAsync(key -> load(kind, key))
        ::get;
  }

  private static CompletableFuture<Long> load(Work kind, Object key) {
    return kind == Work.LATE_LOAD
        ? PENDING.get()
        : CompletableFuture.completedFuture((long) (key.hashCode() & 63));
  }

  /** A thread that has joined the other's load does not wait for it. */
  private static CompletableFuture<Long> get(
      Function<Object, CompletableFuture<Long>> cache, Object key) {
    CompletableFuture<Long> value = cache.apply(key);
    if (!value.isDone()) {
      CompletableFuture<Long> source = PENDING.get();
      PENDING.set(new CompletableFuture<>());
      source.complete(1L);
    }
    return value;
  }

  /** The future escapes, as it does to an application's framework. */
  @Benchmark
  public CompletableFuture<Long> call(Cursor cursor) {
    return get(cache, keys[cursor.index++ & (keys.length - 1)]);
  }
}
