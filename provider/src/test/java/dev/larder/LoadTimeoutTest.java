package dev.larder;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class LoadTimeoutTest {
  @RegisterExtension final Logs logs = new Logs();

  private final FakeTicker ticker = new FakeTicker();
  private final Cache<Object, String> cache = builder().build();

  private CacheBuilder<Object, Object> builder() {
    return CacheBuilder.newBuilder()
        .name("rates")
        .ticker(ticker)
        .recordStats()
        .loadTimeout(ofHours(1));
  }

  @Test
  void allCallersFailTheKeyIsFreeAndALateResultIsDropped() throws Exception {
    Pause pause = new Pause();
    Task<String> loading = Task.call(() -> cache.get("k", () -> pause.then("late")));
    pause.awaitReached();
    Task<String> waiting = Task.call(() -> cache.get("k", () -> "unused")).awaitBlocked();
    var following = cache.async().get("k", key -> completedFuture("unused"));

    ticker.advance(ofHours(1));

    assertThatThrownBy(loading::join)
        .cause()
        .isInstanceOf(TimeoutException.class)
        .hasMessageContaining("'rates'");
    assertThatThrownBy(waiting::join).hasCauseInstanceOf(TimeoutException.class);
    assertThatThrownBy(following::join).hasCauseInstanceOf(TimeoutException.class);
    assertThat(cache.get("k", () -> "next")).isEqualTo("next");
    pause.release();
    assertThat(cache.getIfPresent("k")).isEqualTo("next");
    assertThat(cache.loadStats().timeoutCount()).isEqualTo(1);
    assertThat(cache.stats().loadExceptionCount()).isEqualTo(1);
  }

  @Test
  void theSystemsClockEndsALoadToo() {
    Cache<String, String> real = CacheBuilder.newBuilder().loadTimeout(ofMillis(1)).build();
    Pause pause = new Pause();

    assertThatThrownBy(() -> real.getOrCompute("k", key -> pause.then("late")))
        .isInstanceOf(UncheckedExecutionException.class)
        .hasCauseInstanceOf(TimeoutException.class);
    pause.release();
  }

  @Test
  void pastTheCapALoadFailsAtOnceUntilOneOfTheStuckEnds() {
    CountDownLatch stall = new CountDownLatch(1);
    AtomicInteger calls = new AtomicInteger();
    for (int key = 0; key < 200; key++) {
      int missing = key;
      assertThatThrownBy(
              () ->
                  cache.get(
                      missing,
                      () -> {
                        calls.incrementAndGet();
                        ticker.advance(ofHours(1));
                        cache.cleanUp();
                        stall.await();
                        return "late";
                      }))
          .hasCauseInstanceOf(TimeoutException.class);
    }
    assertThat(calls).hasValue(64);

    stall.countDown();
    Task.eventually("a load", this::loads);
    assertThat(cache.asMap()).containsOnlyKeys("k");
  }

  private boolean loads() {
    try {
      return cache.getOrCompute("k", key -> "v") != null;
    } catch (UncheckedExecutionException refused) {
      return false;
    }
  }

  @Test
  void theLoaderHasTheCallersClassLoaderAndMayUseOtherKeysButNotItsOwn() throws Exception {
    ClassLoader callers = new ClassLoader() {};
    Task<String> loading =
        Task.call(
            () -> {
              Thread.currentThread().setContextClassLoader(callers);
              return cache.get(
                  "outer",
                  () ->
                      cache.get(
                          "inner",
                          () -> "" + (Thread.currentThread().getContextClassLoader() == callers)));
            });

    assertThat(loading.join()).isEqualTo("true");
    assertThatThrownBy(() -> cache.get("k", () -> cache.get("k", () -> "never")))
        .hasRootCauseInstanceOf(IllegalStateException.class);
  }

  @Test
  void futuresThatNeverEndAreLetGoAndStopNoOtherLoad() {
    List<CompletableFuture<String>> sources = new ArrayList<>();
    List<CompletableFuture<String>> callers = new ArrayList<>();
    var key = new WeakReference<>(new Object());
    for (int index = 0; index < 1_000; index++) {
      Object missing = new Object();
      key = new WeakReference<>(missing);
      sources.add(new CompletableFuture<>());
      callers.add(cache.async().get(missing, same -> sources.get(sources.size() - 1)));
    }

    ticker.advance(ofHours(1));

    callers.forEach(
        caller -> assertThatThrownBy(caller::join).hasCauseInstanceOf(TimeoutException.class));
    Task.awaitCollected(key);
    assertThat(sources).noneMatch(CompletableFuture::isDone);
    assertThat(cache.async().get("k", same -> completedFuture("v"))).isCompletedWithValue("v");
  }

  @Test
  void aTimeoutIsCoveredByAStaleValue() {
    Cache<String, String> stale =
        builder().expireAfterWrite(ofHours(1)).staleIfError(ofHours(5)).build();
    stale.put("k", "old");
    ticker.advance(ofHours(1));
    var read = stale.async().get("k", key -> new CompletableFuture<>());

    ticker.advance(ofHours(1));

    assertThat(read.join()).isEqualTo("old");
  }

  @Test
  void aHungRefreshIsGivenUpSoThatAnotherCanRun() {
    List<CompletableFuture<String>> reloads = new ArrayList<>();
    AsyncLoadingCache<String, String> refreshing =
        builder()
            .executor(Runnable::run)
            .refreshAfterWrite(ofMillis(1))
            .buildAsync(
                key -> {
                  reloads.add(new CompletableFuture<>());
                  return reloads.get(reloads.size() - 1);
                });
    refreshing.put("k", "old").join();
    ticker.advance(ofMillis(2));
    assertThat(refreshing.get("k")).isCompletedWithValue("old");

    Task.eventually(
        "a second refresh",
        () -> {
          ticker.advance(ofHours(reloads.size() == 1 ? 1 : 0));
          return refreshing.get("k").join().equals("old") && reloads.size() == 2;
        });
    reloads.get(0).complete("late");
    reloads.get(1).complete("new");

    assertThat(refreshing.get("k")).isCompletedWithValue("new");
  }
}
