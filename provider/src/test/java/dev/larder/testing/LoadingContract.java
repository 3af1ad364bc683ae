package dev.larder.testing;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.AsyncCache;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CacheWriterException;
import javax.cache.integration.CompletionListenerFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Stale values, absences, timeouts and the asynchronous view through {@code javax.cache}. It runs
 * on the heap and on each tier.
 */
@SuppressWarnings("FutureReturnValueIgnored") // calls that nobody waits for are the subject
public abstract class LoadingContract {
  @RegisterExtension protected final Logs logs = new Logs();
  protected final FakeTicker ticker = new FakeTicker();
  protected final CacheManager manager = new LarderCachingProvider().getCacheManager();
  protected final Database<Integer, String> database = new Database<>();

  /** Gives a cache its tier, if any, and then a heap of two entries. */
  protected abstract void addTier(LarderConfiguration<?, ?> configuration);

  /** Moves the ticker, and any clock of the tier's own. */
  protected void elapse(Duration duration) {
    ticker.advance(duration);
  }

  /** Whether an entry has an event of its expiry only if its heap copy lasts until then. */
  protected boolean expiresUnseen() {
    return false;
  }

  @AfterEach
  void closeTheManager() {
    manager.close();
  }

  protected final LarderCache<Integer, String> open(
      CacheManager in, Consumer<LarderConfiguration<Integer, String>> changes) {
    var configuration =
        new LarderConfiguration<Integer, String>()
            .setTicker(ticker)
            .setTimerEnabled(false)
            .setExecutor(Runnable::run)
            .setStatisticsEnabled(true);
    addTier(database.readThrough(configuration));
    changes.accept(configuration);
    return LarderCache.of(in.createCache("cache", configuration));
  }

  protected static void resilient(LarderConfiguration<?, ?> configuration) {
    configuration
        .setExpireAfterWrite(ofMinutes(10))
        .setStaleIfError(ofHours(1))
        .setCacheAbsent(ofMinutes(5));
  }

  protected final void breakTheSource() {
    database.calls.clear();
    database.onRead =
        key -> {
          throw new IllegalStateException("down");
        };
  }

  /** Returns a cache whose ten entries have expired, and whose source fails. */
  private LarderCache<Integer, String> stale() {
    var cache = open(manager, LoadingContract::resilient);
    IntStream.range(0, 10).forEach(key -> cache.put(key, "v" + key));
    elapse(ofMinutes(11));
    breakTheSource();
    return cache;
  }

  @Test
  void everyKindOfLoadGetsAStaleValueUntilItsTimeIsUp() {
    var cache = stale();

    assertThat(cache.get(0)).isEqualTo("v0");
    assertThat(cache.getAll(Set.of(0, 1, 2))).isEqualTo(Map.of(0, "v0", 1, "v1", 2, "v2"));
    assertThat(cache.getOrCompute(3, database::load)).isEqualTo("v3");
    assertThat(cache.async().get(4, key -> failedFuture(new IOException())).join()).isEqualTo("v4");
    assertThat(cache.async().getAll(List.of(4, 5), keys -> failedFuture(new IOException())).join())
        .isEqualTo(Map.of(4, "v4", 5, "v5"));
    assertThat(cache.statistics().getStaleHits()).isEqualTo(8);
    assertThat(logs.lines()).hasSize(1);

    elapse(ofHours(1));
    assertThatThrownBy(() -> cache.get(0)).isInstanceOf(CacheLoaderException.class);
  }

  @Test
  void theSourceIsLeftAloneForAWhileAndThenPreferred() {
    var cache = stale();
    IntStream.range(0, 30).forEach(read -> assertThat(cache.get(read % 10)).isNotNull());
    assertThat(database.calls).hasSize(10);

    database.onRead = key -> {};
    database.rows.put(0, "new");
    elapse(ofSeconds(1));

    assertThat(cache.get(0)).isEqualTo("new");
    assertThat(cache.get(1)).isNull();
    elapse(ofMinutes(6));
    breakTheSource();
    assertThatThrownBy(() -> cache.get(1)).isInstanceOf(CacheLoaderException.class);
  }

  @Test
  void aStaleValueOrAnAbsenceIsNoEntry() {
    var cache = stale();
    cache.getOrCompute(20, key -> null);

    for (int key : List.of(0, 20)) {
      assertThat(cache.containsKey(key)).isFalse();
      assertThat(cache.replace(key, "x")).isFalse();
      assertThat(cache.<Boolean>invoke(key, (entry, arguments) -> entry.exists())).isFalse();
      assertThat(cache.async().getIfPresent(key).join()).isNull();
    }
    assertThat(cache.iterator()).isExhausted();
    assertThat(cache.get(0)).isEqualTo("v0");
    assertThat(cache.putIfAbsent(0, "x")).isTrue();
    assertThat(cache.putIfAbsent(20, "x")).isTrue();
    assertThat(cache.getAll(Set.of(0, 20))).isEqualTo(Map.of(0, "x", 20, "x"));
  }

  protected static Stream<Consumer<LarderCache<Integer, String>>> removals() {
    return Stream.of(
        cache -> cache.remove(0),
        cache -> cache.removeAll(Set.of(0)),
        cache -> cache.removeAll(),
        cache -> cache.clear(),
        cache -> cache.async().invalidate(0).join(),
        cache -> cache.async().invalidateAll().join(),
        cache ->
            cache.invoke(
                0,
                (entry, arguments) -> {
                  entry.remove();
                  return null;
                }));
  }

  @ParameterizedTest
  @MethodSource("removals")
  void aRemovalDropsAStaleValue(Consumer<LarderCache<Integer, String>> removal) {
    var cache = stale();
    assertThat(cache.get(0)).isEqualTo("v0");

    removal.accept(cache);

    assertThatThrownBy(() -> cache.get(0)).isInstanceOf(CacheLoaderException.class);
  }

  @ParameterizedTest
  @MethodSource("removals")
  void aRemovalDropsAnAbsence(Consumer<LarderCache<Integer, String>> removal) {
    var cache = open(manager, configuration -> resilient(database.writeThrough(configuration)));
    assertThat(cache.get(0)).isNull();

    removal.accept(cache);
    database.rows.put(0, "inserted");

    assertThat(cache.get(0)).isEqualTo("inserted");
  }

  @Test
  void anAbsenceThatIsOnItsWayDoesNotOutlastRemoveAll() {
    var cache = open(manager, LoadingContract::resilient);
    for (int round = 0; round < 200; round++) {
      int key = round;
      var begun = new CompletableFuture<Boolean>();
      var load =
          Task.run(
              () ->
                  cache.getOrCompute(
                      key,
                      same -> {
                        begun.complete(true);
                        return null;
                      }));
      begun.join();
      cache.removeAll();
      load.join();

      assertThat(cache.getOrCompute(key, same -> "inserted")).isEqualTo("inserted");
    }
  }

  @Test
  void loadAllAsksForAKeyThatIsRememberedAsAbsent() throws Exception {
    var cache = open(manager, LoadingContract::resilient);
    assertThat(cache.get(0)).isNull();
    database.rows.put(0, "inserted");
    var done = new CompletionListenerFuture();

    cache.loadAll(Set.of(0), false, done);
    done.get();

    assertThat(cache.get(0)).isEqualTo("inserted");
  }

  @Test
  void aProcessorsLoadThatFindsNothingDropsTheStaleValue() {
    var cache =
        open(manager, each -> each.setExpireAfterWrite(ofMinutes(10)).setStaleIfError(ofHours(1)));
    cache.put(0, "old");
    elapse(ofMinutes(11));

    assertThat(cache.<String>invoke(0, (entry, arguments) -> entry.getValue())).isNull();

    breakTheSource();
    assertThatThrownBy(() -> cache.get(0)).isInstanceOf(CacheLoaderException.class);
  }

  @Test
  void aLoaderThatAsksTheViewForItsOwnKeyIsRefused() {
    var view = open(manager, LoadingContract::resilient).async();

    var outcome = view.get(0, key -> view.get(key, same -> completedFuture("inner")));

    assertThatThrownBy(outcome::join).hasCauseInstanceOf(IllegalStateException.class);
  }

  @Test
  void callbacksThatWaitForTheViewDoNotUseUpItsThreads() {
    var view = open(manager, LoadingContract::resilient).async();
    var outer = new CompletableFuture<String>();
    var inner = new CompletableFuture<String>();
    var waiting = new CountDownLatch(100);
    var outcomes =
        IntStream.range(0, 100)
            .mapToObj(
                key ->
                    view.get(key, same -> outer.thenApplyAsync(value -> value, Task::run))
                        .thenApply(
                            value -> {
                              waiting.countDown();
                              return view.get(-key - 1, same -> inner).join();
                            }))
            .toList();

    outer.complete("outer");
    Task.eventually("every callback", () -> waiting.getCount() == 0);
    inner.complete("inner");

    assertThat(outcomes).allMatch(outcome -> outcome.join().equals("inner"));
  }

  @Test
  void anAbsenceIsRememberedFromEveryKindOfLoadAndForEvery() {
    var cache = open(manager, LoadingContract::resilient);
    Ear<Integer, String> ear = new Ear<>();
    cache.registerCacheEntryListener(ear.synchronous());
    cache.get(0);
    cache.getAll(Set.of(1, 2));
    cache.invoke(3, (entry, arguments) -> entry.getValue());
    cache.async().get(4, key -> completedFuture(null)).join();
    cache.async().getAll(List.of(5), keys -> completedFuture(Map.of())).join();
    IntStream.range(0, 6).forEach(key -> database.rows.put(key, "late"));
    database.calls.clear();

    for (int key = 0; key < 6; key++) {
      assertThat(cache.get(key)).isNull();
      assertThat(cache.<String>invoke(key, (entry, arguments) -> entry.getValue())).isNull();
      assertThat(cache.async().get(key, any -> completedFuture("late")).join()).isNull();
    }
    assertThat(database.calls).isEmpty();
    assertThat(cache.statistics().getAbsentHits()).isEqualTo(12);

    elapse(ofMinutes(6));
    cache.cleanUp();
    assertThat(ear.heard).isEmpty();
    assertThat(cache.statistics().getCacheExpirations()).isZero();
    assertThat(cache.get(0)).isEqualTo("late");
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void anEntryThatIsKeptStaleExpiresOnceBeforeItIsCreatedAgain() {
    var cache = open(manager, LoadingContract::resilient);
    Ear<Integer, String> ear = new Ear<>();
    cache.registerCacheEntryListener(ear.synchronous());
    database.rows.put(0, "new");
    cache.put(0, "old");
    elapse(ofMinutes(11));
    cache.cleanUp();

    cache.get(0);

    if (expiresUnseen() && ear.heard.size() == 2) {
      assertThat(ear.heard).containsExactly("CREATED 0=old", "CREATED 0=new");
    } else {
      assertThat(ear.heard).containsExactly("CREATED 0=old", "EXPIRED 0=old", "CREATED 0=new");
    }
  }

  @Test
  void aReadThatMovesADeadlineMovesTheStaleTimeToo() {
    var cache =
        open(
            manager,
            given -> given.setExpireAfterAccess(ofMinutes(10)).setStaleIfError(ofHours(1)));
    cache.put(0, "v");
    breakTheSource();
    elapse(ofMinutes(9));
    cache.get(0);

    elapse(ofMinutes(11));
    assertThat(cache.containsKey(0)).isFalse();
    elapse(ofMinutes(55));
    assertThat(cache.get(0)).isEqualTo("v");
  }

  @Test
  void aLoadThatTimesOutGivesUpItsKey() {
    var cache = open(manager, configuration -> configuration.setLoadTimeout(ofHours(1)));
    Pause pause = new Pause();
    database.rows.put(0, "late");
    database.onRead = key -> pause.here();
    Task<String> loading = Task.call(() -> cache.get(0));
    pause.awaitReached();

    elapse(ofHours(1));

    assertThatThrownBy(loading::join)
        .isInstanceOf(CacheLoaderException.class)
        .hasCauseInstanceOf(TimeoutException.class);
    assertThat(cache.getOrCompute(0, key -> "next")).isEqualTo("next");
    pause.release();
    assertThat(cache.statistics().getLoadTimeouts()).isEqualTo(1);
  }

  @Test
  void refreshesGoTogetherAndOneThatFindsNothingLeavesAnAbsence() {
    var cache =
        open(
            manager,
            given -> resilient(given.setRefreshAfterWrite(ofMinutes(1)).setRefreshBatchSize(5)));
    cache.putAll(Map.of(0, "old", 1, "old"));
    database.rows.put(0, "new");
    elapse(ofMinutes(2));

    // To age Redis's keys invalidates their copies, which can end a refresh.
    Task.eventually("the refresh", () -> cache.getAll(Set.of(0, 1)).equals(Map.of(0, "new")));

    assertThat(database.calls).isNotEmpty().allMatch(call -> call.startsWith("loadAll"));
    database.rows.put(1, "late");
    assertThat(cache.get(1)).isNull();
    assertThat(cache.statistics().getRefreshes()).isGreaterThanOrEqualTo(2);
  }

  @Test
  void asynchronousCallsOnAKeyTakeEffectInOrder() {
    AsyncCache<Integer, String> async = open(manager, database::writeThrough).async();
    List<CompletableFuture<String>> reads = new ArrayList<>();
    List<String> expected = new ArrayList<>();
    for (int step = 0; step < 600; step++) {
      int key = step % 7;
      if (step % 5 == 4) {
        async.invalidate(key);
      } else if (step % 101 == 100) {
        async.invalidateAll();
      } else {
        async.put(key, "v" + step);
      }
      expected.add(step % 5 == 4 || step % 101 == 100 ? null : "v" + step);
      reads.add(async.getIfPresent(key));
    }

    assertThat(reads.stream().map(CompletableFuture::join).toList()).isEqualTo(expected);
    assertThat(database.rows).containsEntry(598 % 7, "v598").doesNotContainKey(599 % 7);
  }

  @Test
  void anInvalidationThatFollowsAnAsynchronousLoadBeatsIt() {
    var cache = open(manager, configuration -> {});
    CompletableFuture<String> source = new CompletableFuture<>();

    var loading = cache.async().get(0, key -> source);
    cache.async().invalidate(0).join();
    source.complete("old");

    assertThat(loading.join()).isEqualTo("old");
    assertThat(cache.containsKey(0)).isFalse();
  }

  @Test
  void aStalledWriterBlocksNoCallerAndItsFailureIsTheFutures() {
    var cache = open(manager, database::writeThrough);
    Pause pause = new Pause();
    database.onWrite =
        key -> {
          if (key == 0) {
            pause.here();
            throw new IllegalStateException("refused");
          }
        };

    var put = cache.async().put(0, "v");
    pause.awaitReached();
    cache.async().put(1, "other").join();
    pause.release();

    assertThatThrownBy(put::join).hasCauseInstanceOf(CacheWriterException.class);
    assertThat(cache.containsKey(0)).isFalse();
    assertThat(database.rows).containsOnlyKeys(1);
  }

  @Test
  void asynchronousLoadsAreSharedStoredAndHeardOf() {
    var cache = open(manager, configuration -> {});
    Ear<Integer, String> ear = new Ear<>();
    cache.registerCacheEntryListener(ear.synchronous());
    CompletableFuture<String> source = new CompletableFuture<>();
    List<CompletableFuture<String>> loads = new ArrayList<>();
    for (int call = 0; call < 300; call++) {
      loads.add(cache.async().get(call % 100, key -> source.thenApply(value -> value + key)));
    }

    source.complete("v");

    for (int call = 0; call < 300; call++) {
      assertThat(loads.get(call).join()).isEqualTo("v" + call % 100);
    }
    assertThat(cache.statistics().getCacheLoads()).isEqualTo(100);
    assertThat(ear.heard).hasSize(100);
    assertThat(
            cache
                .async()
                .getAll(List.of(7, 8, 200), keys -> completedFuture(Map.of(200, "x")))
                .join())
        .isEqualTo(Map.of(7, "v7", 8, "v8", 200, "x"));
    assertThat(cache.containsKey(200)).isTrue();
  }
}
