package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.engine.segment.Clock;
import dev.larder.internal.engine.segment.Invariants;
import dev.larder.internal.facade.NativeCache;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Entries that have been updated before, which are neither relinked nor locked for the next time.
 */
class UpdateInPlaceTest {
  private final FakeTicker ticker = new FakeTicker();
  private final List<Runnable> background = new ArrayList<>();
  private final LoadingCache<String, Integer> cache =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .expireAfterWrite(Duration.ofSeconds(10))
          .ticker(ticker)
          .executor(background::add)
          .withoutTimer()
          .recordStats()
          .build(key -> -1);

  @AfterEach
  void theEngineAgreesWithItself() {
    Invariants.check(((NativeCache<?, ?>) cache).engine());
  }

  private void putThrice(String key) {
    IntStream.rangeClosed(1, 3).forEach(value -> cache.put(key, value));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void eachUpdateRestartsTheLifetimeExactly(boolean merging) {
    putThrice("k");
    for (int round = 0; round < 5; round++) {
      ticker.advanceSeconds(9);
      cache.cleanUp();
      if (merging) {
        cache.asMap().merge("k", 1, Integer::sum);
      } else {
        cache.put("k", 4 + round);
      }
    }

    ticker.advance(Duration.ofSeconds(10).minusNanos(1));
    assertThat(cache.getIfPresent("k")).isEqualTo(8);
    ticker.advance(Duration.ofNanos(1));
    cache.cleanUp();
    assertThat(cache.size()).isZero();
  }

  @Test
  void anEntryThatKeepsBeingUpdatedHoldsUpNoOthersExpiry() {
    putThrice("busy");
    cache.put("quiet", 1);

    ticker.advanceSeconds(9);
    cache.put("busy", 4);
    ticker.advanceSeconds(1);
    cache.cleanUp();

    assertThat(cache.size()).isEqualTo(1);
  }

  @Test
  void anEntryThatHasExpiredIsNotUpdatedButReplaced() {
    putThrice("put");
    putThrice("merged");

    ticker.advanceSeconds(10);

    assertThat(cache.asMap().merge("merged", 1, Integer::sum)).isEqualTo(1);
    cache.put("put", 4);
    assertThat(cache.stats().evictionCount()).isEqualTo(2);
  }

  @Test
  void aPutTakesAwayALifetimeOfTheEntrysOwn() {
    putThrice("k");
    cache.put("k", 4, Duration.ofDays(1));
    cache.put("k", 5);

    ticker.advanceSeconds(10);

    assertThat(cache.getIfPresent("k")).isNull();
  }

  @Test
  void aPutBeatsARefresh() {
    putThrice("k");
    cache.refresh("k");

    cache.put("k", 4);
    background.forEach(Runnable::run);

    assertThat(cache.getIfPresent("k")).isEqualTo(4);
  }

  @Test
  void aMergeWhoseEntryIsReclaimedMeanwhileIsStillStored() {
    putThrice("k");
    Pause pause = new Pause();
    Task<Integer> merge =
        Task.call(() -> cache.asMap().merge("k", 1, (old, one) -> pause.then(old + one)));
    pause.awaitReached();

    ticker.advanceSeconds(10);
    cache.cleanUp();
    pause.release();

    assertThat(List.of(merge.join(), cache.getIfPresent("k"))).containsOnly(4);
  }

  @Test
  void theDeadMakeRoomEvenFromBehindEntriesThatWereUpdated() {
    IntStream.range(0, 4_000).forEach(key -> putThrice("k" + key));
    cache.resize(4_000);
    ticker.advanceSeconds(5);
    IntStream.range(0, 2_000).forEach(key -> cache.put("k" + key, 4));
    ticker.advanceSeconds(6);

    IntStream.range(0, 100).forEach(key -> cache.put("new" + key, 1));

    assertThat(cache.asMap()).hasSizeGreaterThanOrEqualTo(2_100);
    assertThat(cache.asMap().keySet().stream().count()).isEqualTo(2_100);
  }

  @Test
  void noMergeIsLostAmongThreads() {
    Task.race(
        8,
        thread ->
            IntStream.range(0, 20_000).forEach(n -> cache.asMap().merge("k", 1, Integer::sum)));

    assertThat(cache.getIfPresent("k")).isEqualTo(160_000);
  }

  @Test
  void onlyOnTheSystemsClockMayAReadLeaveADeadlineALittleShort() {
    Clock system = new Clock(Clock.SYSTEM, /* coarse= */ false);

    assertThat(system.slack(4_096_000)).isEqualTo(1_000);
    assertThat(system.slack(TimeUnit.DAYS.toNanos(1))).isEqualTo(100_000_000);
    assertThat(new Clock(ticker::read, /* coarse= */ false).slack(4_096_000)).isZero();
  }
}
