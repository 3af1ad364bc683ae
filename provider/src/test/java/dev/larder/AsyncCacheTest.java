package dev.larder;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.engine.segment.Invariants;
import dev.larder.internal.facade.NativeCache;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@SuppressWarnings("FutureReturnValueIgnored") // calls that nobody waits for are the subject
class AsyncCacheTest {
  @RegisterExtension final Logs logs = new Logs();

  private final FakeTicker ticker = new FakeTicker();
  private final CompletableFuture<String> source = new CompletableFuture<>();
  private final Cache<Object, String> cache = builder().build();
  private final AsyncCache<Object, String> async = cache.async();

  private CacheBuilder<Object, Object> builder() {
    return CacheBuilder.newBuilder().ticker(ticker).withoutTimer().recordStats();
  }

  private CompletableFuture<String> unused(Object key) {
    return failedFuture(new AssertionError("a second load of " + key));
  }

  @AfterEach
  void checkInvariants() {
    Invariants.check(((NativeCache<Object, String>) cache).engine());
  }

  @Test
  void valuesAreStoredAndEachCallerHasAFutureOfItsOwn() {
    var first = async.get("k", key -> source);
    var second = async.get("k", this::unused);
    var third = async.get("k", this::unused);
    assertThat(async.getIfPresent("k")).isCompletedWithValue(null);
    assertThat(cache.size()).isZero();

    first.cancel(true);
    second.complete("forged");
    assertThat(source).isNotDone();
    source.complete("v");

    assertThat(third).isCompletedWithValue("v");
    async.get("k", this::unused).obtrudeValue("forged");
    assertThat(async.get("k", this::unused)).isCompletedWithValue("v");
    assertThat(cache.stats().hitCount()).isEqualTo(2);
    assertThat(cache.stats().missCount()).isEqualTo(4);
    assertThat(cache.stats().loadSuccessCount()).isEqualTo(1);
  }

  @Test
  void aFailedLoadHasGoneBeforeAnyCallbackRuns() {
    var failure = new IOException();
    List<CompletableFuture<String>> retries = new ArrayList<>();
    List<Throwable> seen = new ArrayList<>();
    for (var future :
        List.of(async.get("k", key -> source.thenApply(v -> v)), async.get("k", this::unused))) {
      future.whenComplete(
          (value, thrown) -> {
            seen.add(thrown);
            retries.add(async.get("k", key -> completedFuture("again")));
          });
    }

    source.completeExceptionally(failure);

    assertThat(seen).containsExactly(failure, failure);
    assertThat(retries).hasSize(2).allMatch(retry -> "again".equals(retry.getNow(null)));
    assertThat(cache.stats().loadExceptionCount()).isEqualTo(1);
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void aLoaderThatThrowsOrGivesNoFutureFailsTheFutureAndNullIsAnAnswer() {
    var failure = new IllegalArgumentException();

    assertThatThrownBy(
            async.get(
                    "k",
                    key -> {
                      throw failure;
                    })
                ::join)
        .hasCause(failure);
    assertThatThrownBy(async.get("k", key -> null)::join)
        .hasCauseInstanceOf(NullPointerException.class);
    assertThat(async.get("k", key -> CompletableFuture.completedStage(null)))
        .isCompletedWithValue(null);
    assertThat(cache.asMap()).isEmpty();
    assertThat(cache.stats().loadExceptionCount()).isEqualTo(3);
  }

  @Test
  void aWriteBeatsALoadWhoseEarlierCallersStillGetItsValue() {
    var first = async.get("k", key -> source);
    var second = async.get("k", this::unused);

    assertThat(async.invalidate("k")).isCompleted();
    assertThat(async.get("k", key -> completedFuture("new"))).isCompletedWithValue("new");
    source.complete("old");

    assertThat(List.of(first.join(), second.join())).containsOnly("old");
    assertThat(cache.getIfPresent("k")).isEqualTo("new");
  }

  @Test
  void blockingAndAsynchronousCallersShareOneLoadEitherWay() {
    async.get("a", key -> source);
    Task<String> waiting = Task.call(() -> cache.get("a", () -> "unused")).awaitBlocked();
    source.complete("1");
    assertThat(waiting.join()).isEqualTo("1");

    Pause pause = new Pause();
    Task<String> loading = Task.call(() -> cache.get("b", () -> pause.then("2")));
    pause.awaitReached();
    var following =
        async
            .get("b", this::unused)
            .thenApply(value -> value + (Thread.currentThread() == loading.thread));
    pause.release();
    assertThat(following.join()).isEqualTo("2false");
    loading.join();
  }

  @Test
  void callsBehindAComputationDoNotBlockAndKeepTheirOrder() {
    Pause pause = new Pause();
    Task<String> computing = Task.call(() -> cache.asMap().compute("k", (k, v) -> pause.then("c")));
    pause.awaitReached();

    var before = async.get("k", this::unused);
    List<CompletableFuture<String>> reads = new ArrayList<>();
    for (int round = 0; round < 200; round++) {
      async.put("k", "v" + round);
      reads.add(async.getIfPresent("k"));
    }
    async.invalidateAll();
    var cleared = async.getIfPresent("k");
    var last = async.put("other", "after the clear");
    assertThat(before).isNotDone();
    pause.release();

    assertThat(before.join()).isEqualTo(computing.join());
    for (int round = 0; round < 200; round++) {
      assertThat(reads.get(round).join()).isEqualTo("v" + round);
    }
    assertThat(cleared.join()).isNull();
    last.join();
    assertThat(cache.asMap()).isEqualTo(Map.of("other", "after the clear"));
  }

  @Test
  void aCallbackMayUseItsKeyInAnyWay() {
    var used =
        async
            .get("k", key -> source)
            .thenApply(
                value -> {
                  async.put("k", "put").join();
                  return cache.asMap().merge("k", "!", String::concat);
                });

    source.complete("v");

    assertThat(used).isCompletedWithValue("put!");
  }

  @Test
  void aSlowListenerHoldsUpTheFutureAndNotTheCaller() {
    Pause pause = new Pause();
    Cache<String, String> heard = builder().removalListener(gone -> pause.here()).build();
    heard.put("k", "old");

    var put = heard.async().put("k", "new");
    pause.awaitReached();

    assertThat(heard.async().getIfPresent("k")).isCompletedWithValue("new");
    assertThat(put).isNotDone();
    pause.release();
    put.join();
  }

  @Test
  void weightAndLifetimeBeginWhenTheLoadEndsAndAWeigherThatThrowsFailsIt() {
    Cache<String, String> weighed =
        builder()
            .maximumWeight(10)
            .<String, String>weigher((key, value) -> 4 / value.length())
            .expireAfterWrite(ofSeconds(10))
            .build();
    weighed.async().get("k", key -> source);
    ticker.advanceSeconds(100);
    assertThat(weighed.weight()).isZero();

    source.complete("v");
    ticker.advanceSeconds(9);

    assertThat(weighed.weight()).isEqualTo(4);
    assertThat(weighed.getIfPresent("k")).isEqualTo("v");
    assertThatThrownBy(weighed.async().get("bad", key -> completedFuture(""))::join)
        .hasCauseInstanceOf(ArithmeticException.class);
    assertThat(weighed.async().get("bad", key -> completedFuture("ok"))).isCompletedWithValue("ok");
  }

  @Test
  void getAllLoadsWhatNobodyElseIsLoadingInOneCall() {
    cache.put("hit", "0");
    async.get("joined", key -> source);
    List<Set<Object>> asked = new ArrayList<>();
    CompletableFuture<Map<Object, String>> batch = new CompletableFuture<>();

    var all =
        async.getAll(
            List.of("b", "joined", "lacked", "hit", "a", "b"),
            keys -> {
              asked.add(keys);
              return batch;
            });
    var single = async.get("a", this::unused);
    batch.complete(Map.of("a", "1", "b", "2", "extra", "3"));
    assertThat(single).isCompletedWithValue("1");
    assertThat(all).isNotDone();
    source.complete("j");

    assertThat(asked).containsExactly(Set.of("b", "lacked", "a"));
    assertThat(all.join())
        .isUnmodifiable()
        .containsExactly(
            Map.entry("b", "2"),
            Map.entry("joined", "j"),
            Map.entry("hit", "0"),
            Map.entry("a", "1"));
    assertThat(cache.asMap()).containsOnlyKeys("a", "b", "joined", "hit");
  }

  @Test
  void aBatchFailsWithAKeyThatItHasJoinedButASingleGetDoesNotFailWithABatch() {
    var failure = new IOException();
    CompletableFuture<Map<Object, String>> batch = new CompletableFuture<>();
    async.get("a", key -> source);
    var joining = async.getAll(List.of("a"), keys -> null);
    var failing = async.getAll(List.of("b"), keys -> batch);
    var single = async.get("b", key -> completedFuture("own"));

    source.completeExceptionally(failure);
    batch.complete(null);

    assertThatThrownBy(joining::join).hasCause(failure);
    assertThatThrownBy(failing::join).hasCauseInstanceOf(NullPointerException.class);
    assertThat(single).isCompletedWithValue("own");
  }

  @Test
  void aBulkLoaderMayReadItsOwnKeysNowOrLater() {
    var now =
        async.getAll(
            List.of("a", "b"),
            keys ->
                async
                    .get("a", key -> completedFuture("1"))
                    .thenApply(a -> Map.of("a", a, "b", a + "+")));
    var later =
        async.getAll(
            List.of("c", "d"),
            keys ->
                source.thenCompose(
                    go -> async.getAll(List.of("c"), c -> completedFuture(Map.of("c", go)))));
    source.complete("3");

    assertThat(now).isCompletedWithValue(Map.of("a", "1", "b", "1+"));
    assertThat(later.join()).isEqualTo(Map.of("c", "3"));
  }

  @Test
  void aLoaderThatAsksForItsOwnKeyFails() {
    assertThatThrownBy(async.get("k", key -> async.get("k", this::unused))::join)
        .hasCauseInstanceOf(IllegalStateException.class);
    assertThatThrownBy(
            () -> cache.asMap().compute("k", (k, v) -> async.get("k", this::unused).join()))
        .hasCauseInstanceOf(IllegalStateException.class);
  }

  @Test
  void aHundredThousandLoadsInFlightHoldNoThread() {
    int threads = ManagementFactory.getThreadMXBean().getThreadCount();
    List<CompletableFuture<String>> loads = new ArrayList<>();
    for (int key = 0; key < 100_000; key++) {
      loads.add(async.get(key, any -> source));
      loads.add(async.get(key, this::unused));
    }
    assertThat(ManagementFactory.getThreadMXBean().getThreadCount()).isLessThan(threads + 5);

    source.complete("v");

    assertThat(loads.stream().filter(load -> "v".equals(load.getNow(null))).count())
        .isEqualTo(200_000);
    assertThat(cache.size()).isEqualTo(100_000);
  }

  @Test
  void withNoTimeoutWhatWaitsForASourceThatNeverAnswersIsBounded() {
    CompletableFuture<String> last = async.get("hung", key -> source);
    for (int caller = 0; caller < 300_000; caller++) {
      assertThat(async.get("hung", this::unused).cancel(true)).isTrue();
    }
    for (int caller = 0; caller < 300_000 && !last.isDone(); caller++) {
      last = async.get("hung", this::unused);
    }
    assertThatThrownBy(last::join).hasCauseInstanceOf(RejectedExecutionException.class);

    last = async.get("other", key -> source);
    for (int key = 0; key < 600_000 && !last.isDone(); key++) {
      last = async.get(key, any -> source);
    }
    assertThatThrownBy(last::join).hasMessageContaining("load timeout");
    source.complete(null);
  }

  @Test
  void callersWhoWaitAreBoundedOverAllKeysUntilTheirLoadsEnd() {
    CompletableFuture<String> last = async.get(0, key -> source);
    for (int caller = 0; caller < 300_000 && !last.isDone(); caller++) {
      last = async.get(caller % 10, key -> source);
    }
    assertThatThrownBy(last::join).hasCauseInstanceOf(RejectedExecutionException.class);

    cache.invalidate(0);
    assertThat(async.get(1, this::unused)).isNotDone();
    source.complete(null);
  }

  @Test
  void aComputationThatRemovesBeatsALoad() {
    var load = async.get("k", key -> source);

    cache.asMap().compute("k", (key, value) -> null);
    source.complete("old");

    assertThat(load).isCompletedWithValue("old");
    assertThat(cache.getIfPresent("k")).isNull();
  }

  @Test
  void aCacheThatIsBuiltAsynchronousLoadsRefreshesAndBlocksThroughOneLoader() throws Exception {
    Map<String, String> rows = new HashMap<>(Map.of("a", "1", "b", "2", "c", "3"));
    var failure = new IOException();
    AsyncLoadingCache<String, String> loading =
        builder()
            .refreshAfterWrite(ofSeconds(1))
            .executor(Runnable::run)
            .buildAsync(
                key -> key.equals("bad") ? failedFuture(failure) : completedFuture(rows.get(key)));

    assertThat(loading.getAll(List.of("a", "x", "b")))
        .isCompletedWithValue(Map.of("a", "1", "b", "2"));
    assertThat(loading.synchronous().get("c")).isEqualTo("3");
    assertThatThrownBy(() -> loading.synchronous().get("bad")).hasCause(failure);
    assertThat(loading.synchronous().async()).isSameAs(loading);

    rows.remove("a");
    rows.put("b", "new");
    ticker.advanceSeconds(2);
    loading.getAll(List.of("a", "b"));
    assertThat(loading.synchronous().asMap()).isEqualTo(Map.of("b", "new", "c", "3"));
  }

  @Test
  void anAsynchronousLoadAllServesGetAllAndBatchesOfRefreshes() throws Exception {
    List<Set<?>> asked = new CopyOnWriteArrayList<>();
    AsyncLoadingCache<String, String> loading =
        builder()
            .refreshAfterWrite(ofSeconds(1))
            .refreshBatchSize(5)
            .executor(Runnable::run)
            .buildAsync(
                new AsyncCacheLoader<String, String>() {
                  @Override
                  public CompletionStage<String> load(String key) {
                    return unused(key);
                  }

                  @Override
                  public CompletionStage<Map<String, String>> loadAll(Set<? extends String> keys) {
                    asked.add(keys);
                    Map<String, String> values = new HashMap<>();
                    keys.forEach(key -> values.put(key, "" + asked.size()));
                    return completedFuture(values);
                  }
                });
    loading.getAll(List.of("a", "b")).join();
    loading.synchronous().getAll(List.of("c"));
    ticker.advanceSeconds(2);

    loading.getAll(List.of("a", "b", "c")).join();

    assertThat(asked).containsExactly(Set.of("a", "b"), Set.of("c"), Set.of("a", "b", "c"));
    assertThat(loading.get("a")).isCompletedWithValue("3");
  }

  @Test
  void weakAndSoftValuesAreAllowed() {
    AsyncLoadingCache<String, String> soft =
        builder().weakKeys().softValues().buildAsync(key -> completedFuture("v"));

    assertThat(soft.get("k")).isCompletedWithValue("v");
    assertThat(soft.getIfPresent("k")).isCompletedWithValue("v");
  }

  @Test
  void getOrComputeIsALoadWhoseFailureIsUnchanged() {
    var failure = new IllegalArgumentException();
    assertThatThrownBy(
            () ->
                cache.getOrCompute(
                    "k",
                    key -> {
                      throw failure;
                    }))
        .isSameAs(failure);
    assertThat(cache.getOrCompute("k", key -> null)).isNull();
    assertThat(
            cache.getOrCompute(
                "k",
                key -> {
                  cache.invalidate(key);
                  return "beaten";
                }))
        .isEqualTo("beaten");
    assertThat(cache.getOrCompute("k", key -> "v")).isEqualTo("v");
    assertThat(cache.getOrCompute("k", key -> "unused")).isEqualTo("v");
  }
}
