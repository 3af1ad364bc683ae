package dev.larder;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.CacheLoader.InvalidCacheLoadException;
import dev.larder.LoadingModel.Call;
import dev.larder.LoadingModel.Mood;
import dev.larder.LoadingModel.Read;
import dev.larder.LoadingModel.Settings;
import dev.larder.internal.engine.segment.Invariants;
import dev.larder.internal.facade.NativeCache;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import dev.larder.testing.Task;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs seeded random operations on a cache whose source fails, stalls and lacks keys, and on {@link
 * LoadingModel}, and compares all that shows. The low five bits of a seed choose the settings.
 */
class LoadingModelTest {
  private static final int KEYS = 4;

  @RegisterExtension final Logs logs = new Logs();

  private final FakeTicker ticker = new FakeTicker();
  private final Source source = new Source();
  private final List<String> heard = new CopyOnWriteArrayList<>();
  private final List<Caller> callers = new ArrayList<>();
  private final List<String> history = new ArrayList<>();
  private Random random;
  private Settings settings;
  private LoadingModel model;
  private AsyncLoadingCache<Integer, Integer> async;
  private LoadingCache<Integer, Integer> cache;
  private boolean outage;

  private record Caller(CompletableFuture<?> actual, Read read, Supplier<?> expected) {}

  private record Stall(Runnable answer, CompletableFuture<?> future) {}

  /** It has the model's rows and mood, which change only while no call is beginning. */
  private final class Source implements AsyncCacheLoader<Integer, Integer> {
    final List<String> calls = new CopyOnWriteArrayList<>();
    final List<Stall> stalled = new CopyOnWriteArrayList<>();

    @Override
    public CompletableFuture<Integer> load(Integer key) {
      return reply("load " + List.of(key), model.rows.get(key));
    }

    @Override
    public CompletableFuture<Map<Integer, Integer>> loadAll(Set<? extends Integer> keys) {
      Map<Integer, Integer> found = new HashMap<>(model.rows);
      found.keySet().retainAll(keys);
      return reply("loadAll " + keys, found);
    }

    private <T> CompletableFuture<T> reply(String call, T answer) {
      CompletableFuture<T> future = new CompletableFuture<>();
      switch (model.mood) {
        case ANSWERS -> future.complete(answer);
        case FAILS -> future.completeExceptionally(new IOException());
        case STALLS -> stalled.add(new Stall(() -> future.complete(answer), future));
      }
      calls.add(call);
      return future;
    }
  }

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("model.seeds", 32));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theCacheLoadsAsTheModelDoes(int seed) {
    random = new Random(seed);
    settings =
        new Settings(
            (seed & 1) != 0, (seed & 2) != 0, (seed & 4) != 0, (seed & 8) != 0, (seed & 16) != 0);
    model = new LoadingModel(settings);
    async = builder().buildAsync(source);
    cache = async.synchronous();

    for (int count = 0; count < 2_000; count++) {
      disturb(count);
      step(count);
      settle();
      // Most of the time, expired entries are left for the next operations to run into.
      if (random.nextInt(16) == 0) {
        compareContents();
      }
    }
    while (!model.stalled.isEmpty()) {
      release();
      settle();
    }

    compareContents();
    assertThat(callers).isEmpty();
    assertThat(model.earlyExpiries > 0).isEqualTo(settings.jitter());
    Invariants.check(((NativeCache<Integer, Integer>) cache).engine());
  }

  private CacheBuilder<Integer, Integer> builder() {
    CacheBuilder<Integer, Integer> builder =
        CacheBuilder.newBuilder()
            .ticker(ticker)
            .withoutTimer()
            .executor(Runnable::run)
            .recordStats()
            .expireAfterWrite(ofSeconds(LoadingModel.LIFETIME))
            .refreshAfterWrite(ofSeconds(LoadingModel.REFRESH_AFTER))
            .removalListener(
                gone -> heard.add(gone.getCause() + " " + gone.getKey() + "=" + gone.getValue()));
    if (settings.stale()) {
      builder.staleIfError(ofSeconds(LoadingModel.STALE_FOR));
    }
    if (settings.timeout()) {
      builder.loadTimeout(ofSeconds(LoadingModel.TIMEOUT));
    }
    if (settings.absent()) {
      builder.cacheAbsent(ofSeconds(LoadingModel.ABSENT_FOR));
    }
    if (settings.jitter()) {
      builder.expiryJitter(0.24);
    }
    return settings.batch() ? builder.refreshBatchSize(LoadingModel.BATCH) : builder;
  }

  /** Changes the source behind the cache's back. An outage is long enough for every pause. */
  private void disturb(int count) {
    outage = count % 1_000 >= 750;
    if (random.nextInt(4) == 0) {
      Integer row = random.nextInt(3) == 0 ? null : Integer.valueOf(-count);
      model.rows.compute(random.nextInt(KEYS), (same, old) -> row);
    }
    Mood mood = List.of(Mood.values()).get(outage ? 1 + random.nextInt(2) : random.nextInt(3));
    // Calls that time out in the same second would end in no certain order.
    boolean crowded =
        model.stalled.size() >= 6
            || (settings.timeout()
                && model.stalled.stream().anyMatch(call -> call.began == model.now));
    model.mood = mood == Mood.STALLS && crowded ? Mood.FAILS : mood;
  }

  private void step(int value) {
    int choice = random.nextInt(20);
    if (choice < 4) {
      IntStream.range(0, random.nextInt(8) == 0 ? 9 : 1).forEach(second -> tick());
    } else if (choice < 6 && !model.stalled.isEmpty()) {
      release();
    } else if (choice < 9 && !outage) {
      write(random.nextInt(KEYS), value);
    } else {
      read(random.ints(3, 0, KEYS).distinct().sorted().boxed().toList());
    }
  }

  private void tick() {
    history.add("second " + (model.now + 1));
    long timeouts = model.counts.get(LoadingModel.Count.TIMEOUTS);
    ticker.advanceSeconds(1);
    model.tick(key -> !cache.asMap().containsKey(key));
    if (model.counts.get(LoadingModel.Count.TIMEOUTS) > timeouts) {
      cache.cleanUp();
    }
    settle();
  }

  private void release() {
    int index = random.nextInt(model.stalled.size());
    boolean fails = outage || random.nextBoolean();
    Call call = model.stalled.get(index);
    history.add((fails ? "fail " : "answer ") + call.keys + " begun at " + call.began);
    model.release(index, fails);
    Stall stall = source.stalled.remove(index);
    if (fails) {
      stall.future().completeExceptionally(new IOException());
    } else {
      stall.answer().run();
    }
  }

  private void write(int key, int value) {
    int kind = random.nextInt(7);
    boolean blocks = random.nextBoolean();
    if (kind < 4) {
      history.add("put " + key + "=" + value);
      model.write(key, value);
      change(blocks, () -> cache.put(key, value), () -> async.put(key, value));
    } else if (kind < 6) {
      history.add("invalidate " + key);
      model.write(key, null);
      change(blocks, () -> cache.invalidate(key), () -> async.invalidate(key));
    } else {
      history.add("clear");
      IntStream.range(0, KEYS).forEach(each -> model.write(each, null));
      change(blocks, cache::invalidateAll, async::invalidateAll);
    }
  }

  private static void change(
      boolean blocks, Runnable blocking, Supplier<CompletableFuture<?>> later) {
    if (blocks) {
      blocking.run();
    } else {
      later.get().join();
    }
  }

  private enum Reader {
    GET_IF_PRESENT,
    GET,
    GET_OR_COMPUTE,
    GET_ALL,
    ASYNC_GET_IF_PRESENT,
    ASYNC_GET,
    ASYNC_GET_ALL
  }

  private void read(List<Integer> some) {
    Reader reader = List.of(Reader.values()).get(random.nextInt(Reader.values().length));
    boolean bulk = reader == Reader.GET_ALL || reader == Reader.ASYNC_GET_ALL;
    boolean loads = reader != Reader.GET_IF_PRESENT && reader != Reader.ASYNC_GET_IF_PRESENT;
    boolean follows = reader == Reader.ASYNC_GET || reader == Reader.ASYNC_GET_ALL;
    Integer key = random.nextInt(KEYS);
    List<Integer> keys = bulk ? some : List.of(key);
    // Blocked waiters race to take a key over, and real time decides when a batch loses one.
    for (int each : loads ? keys : List.<Integer>of()) {
      Call joined = model.wouldJoin(each);
      if (joined != null && (joined.bulk || !follows)) {
        return;
      }
    }
    Read read = model.read(keys, bulk, loads);
    history.add(reader + " " + keys + " " + model.mood + " " + model.calls);
    CompletableFuture<?> actual =
        switch (reader) {
          case GET_IF_PRESENT -> block(read, () -> cache.getIfPresent(key));
          case GET -> block(read, () -> cache.get(key));
          case GET_OR_COMPUTE ->
              block(read, () -> cache.getOrCompute(key, same -> source.load(same).join()));
          case GET_ALL -> block(read, () -> cache.getAll(keys));
          case ASYNC_GET_IF_PRESENT -> async.getIfPresent(key);
          case ASYNC_GET -> async.get(key);
          case ASYNC_GET_ALL -> async.getAll(keys);
        };
    boolean needsValues = reader == Reader.GET || reader == Reader.GET_ALL;
    callers.add(new Caller(actual, read, () -> expected(read, keys, bulk, needsValues)));
  }

  private static Object expected(Read read, List<Integer> keys, boolean bulk, boolean needsValues) {
    if (read.failure != null) {
      return read.failure == LoadingModel.Failure.DOWN ? IOException.class : TimeoutException.class;
    }
    if (needsValues && read.values.size() < keys.size()) {
      return InvalidCacheLoadException.class;
    }
    return bulk ? read.values : read.values.get(keys.get(0));
  }

  /** Makes a blocking call, on a thread of its own if it is going to stall. */
  private static CompletableFuture<?> block(Read read, Callable<?> call) {
    CompletableFuture<Object> outcome = new CompletableFuture<>();
    Runnable run =
        () -> {
          try {
            outcome.complete(call.call());
          } catch (Exception failure) {
            outcome.completeExceptionally(failure);
          }
        };
    if (read.done) {
      run.run();
    } else {
      Task.run(run);
    }
    return outcome;
  }

  /** Waits for other threads to do what the model has done, and checks the results. */
  private void settle() {
    expect("calls of the source", () -> List.copyOf(source.calls), model.calls);
    for (Caller caller : callers) {
      expect("whether a read is done", caller.actual()::isDone, caller.read().done);
      if (caller.read().done) {
        expect("a result", () -> outcome(caller.actual()), caller.expected().get());
      }
    }
    expect("counts " + model.counts.keySet(), this::counts, List.copyOf(model.counts.values()));
    callers.removeIf(caller -> caller.read().done);
    source.calls.clear();
    model.calls.clear();
  }

  private static Object outcome(CompletableFuture<?> future) {
    return future.handle((value, failure) -> failure == null ? value : rootOf(failure)).join();
  }

  private static Object rootOf(Throwable failure) {
    return failure.getCause() == null ? failure.getClass() : rootOf(failure.getCause());
  }

  private List<Long> counts() {
    CacheStats stats = cache.stats();
    LoadStats loads = cache.loadStats();
    return List.of(
        stats.hitCount(),
        stats.missCount(),
        stats.loadCount(),
        loads.staleHitCount(),
        loads.absentHitCount(),
        loads.timeoutCount(),
        loads.refreshCount(),
        loads.refreshFailureCount());
  }

  private void compareContents() {
    cache.cleanUp();
    expect("events", () -> sorted(heard), sorted(model.events));
    expect("contents", () -> Map.copyOf(cache.asMap()), model.contents());
    expect("weight", cache::weight, (long) model.weight());
    heard.clear();
    model.events.clear();
  }

  private static List<String> sorted(Collection<String> events) {
    return events.stream().sorted().toList();
  }

  /** Timeouts and the callers of a stalled source go on on other threads, with nothing to latch. */
  private void expect(String what, Supplier<?> actual, Object expected) {
    long start = System.nanoTime();
    while (!Objects.equals(actual.get(), expected)) {
      if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(Long.getLong("model.wait", 10))) {
        List<String> last = history.subList(Math.max(0, history.size() - 40), history.size());
        assertThat((Object) actual.get())
            .as("%s with %s after %s", what, settings, last)
            .isEqualTo(expected);
      }
      LockSupport.parkNanos(50_000);
    }
  }
}
