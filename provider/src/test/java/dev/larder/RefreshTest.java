package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.engine.segment.Invariants;
import dev.larder.internal.facade.NativeCache;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RefreshTest {
  @RegisterExtension final Logs logs = new Logs();
  private final FakeTicker ticker = new FakeTicker();
  private final List<CompletableFuture<String>> reloads = new ArrayList<>();
  private final List<String> removed = new ArrayList<>();

  private final LoadingCache<String, String> cache =
      CacheBuilder.newBuilder()
          .ticker(ticker)
          .withoutTimer()
          .executor(Runnable::run)
          .recordStats()
          .refreshAfterWrite(Duration.ofSeconds(1))
          .expireAfterWrite(Duration.ofSeconds(10))
          .maximumWeight(100)
          .weigher((String key, String value) -> 10 / value.length())
          .removalListener(removal -> removed.add(removal.getValue()))
          .build(
              new CacheLoader<String, String>() {
                @Override
                public String load(String key) {
                  return "loaded";
                }

                @Override
                public CompletableFuture<String> reload(String key, String oldValue) {
                  reloads.add(new CompletableFuture<>());
                  return reloads.get(reloads.size() - 1);
                }
              });

  @BeforeEach
  void startARefresh() {
    cache.put("k", "old");
    ticker.advanceSeconds(2);
    assertThat(cache.getUnchecked("k")).isEqualTo("old");
  }

  @AfterEach
  void checkInvariants() {
    Invariants.check(((NativeCache<?, ?>) cache).engine());
  }

  @Test
  void aSlowRefreshIsNotRepeatedAndItsResultIsInstalled() {
    ticker.advanceSeconds(5);
    cache.refresh("k");
    assertThat(cache.getUnchecked("k")).isEqualTo("old");

    reloads.get(0).complete("new");

    assertThat(cache.getUnchecked("k")).isEqualTo("new");
    assertThat(reloads).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLateRefreshUndoesNeitherANewerWriteNorANewerRefresh(boolean invalidate) {
    if (invalidate) {
      cache.invalidate("k");
      cache.getUnchecked("k");
    } else {
      cache.put("k", "loaded");
    }
    cache.refresh("k");

    reloads.get(0).complete("stale");
    assertThat(cache.getIfPresent("k")).isEqualTo("loaded");
    reloads.get(1).complete("fresh");
    assertThat(cache.getIfPresent("k")).isEqualTo("fresh");
  }

  @Test
  void aFailureKeepsTheOldValueIsLoggedAndCountedAndAllowsARetry() {
    reloads.get(0).completeExceptionally(new IOException());
    assertThat(cache.getUnchecked("k")).isEqualTo("old");
    reloads.get(1).complete(null);
    assertThat(cache.getUnchecked("k")).isEqualTo("old");
    // The weigher divides by its length.
    reloads.get(2).complete("");

    assertThat(cache.asMap()).containsExactly(Map.entry("k", "old"));
    assertThat(cache.stats().loadExceptionCount()).isEqualTo(3);
    assertThat(logs.lines()).hasSize(3).first().asString().contains("IOException");
  }

  @Test
  void aHungRefreshNeitherDelaysExpiryNorHoldsUpTheNextLoad() {
    ticker.advanceSeconds(8);

    assertThat(cache.getUnchecked("k")).isEqualTo("loaded");
    reloads.get(0).complete("late");
    assertThat(cache.getUnchecked("k")).isEqualTo("loaded");
  }

  @Test
  void aRefreshDoesNotBringBackAnInstanceThatWasReportedGone() {
    ticker.advanceSeconds(8);
    cache.cleanUp();

    reloads.get(0).complete("old");

    assertThat(removed).containsExactly("old");
    assertThat(cache.size()).isZero();
  }

  @Test
  void byDefaultARefreshRunsOffTheReadersThread() {
    reloads.get(0).complete("new");
    Pause pause = new Pause();
    LoadingCache<String, Thread> threads =
        CacheBuilder.newBuilder().build(key -> pause.then(Thread.currentThread()));
    threads.put("k", Thread.currentThread());

    threads.refresh("k");
    pause.awaitReached();
    assertThat(threads.getUnchecked("k")).isSameAs(Thread.currentThread());
    pause.release();

    Task.eventually("the refresh", () -> threads.getUnchecked("k").getName().startsWith("larder"));
  }

  @Test
  void aRefusedRefreshIsLoggedAndFreesTheKey() {
    reloads.get(0).complete("new");
    ExecutorService stopped = Executors.newSingleThreadExecutor();
    stopped.shutdown();
    LoadingCache<String, String> refusing =
        CacheBuilder.newBuilder().executor(stopped).build(key -> "v");

    refusing.refresh("k");

    assertThat(logs.lines()).singleElement().asString().contains("RejectedExecutionException");
    Invariants.check(((NativeCache<?, ?>) refusing).engine());
  }

  @Test
  void aRefreshThatNeverEndsGoesWithItsEntry() {
    cache.resize(0);

    Invariants.check(((NativeCache<?, ?>) cache).engine());
  }
}
