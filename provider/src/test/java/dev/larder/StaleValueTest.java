package dev.larder;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.engine.segment.Invariants;
import dev.larder.internal.facade.NativeCache;
import dev.larder.internal.node.TimedNode;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a native cache serves while its source fails, and what it remembers of missing keys. */
class StaleValueTest {
  @RegisterExtension final Logs logs = new Logs();

  private final FakeTicker ticker = new FakeTicker();
  private final Map<String, String> rows = new ConcurrentHashMap<>(Map.of("a", "1", "b", "2"));
  private final Set<String> broken = ConcurrentHashMap.newKeySet();
  private final List<String> calls = new CopyOnWriteArrayList<>();
  private final List<String> heard = new CopyOnWriteArrayList<>();
  private volatile Runnable onRead = () -> {};
  private LoadingCache<String, String> cache = build(builder -> builder);

  private LoadingCache<String, String> build(UnaryOperator<CacheBuilder<Object, Object>> more) {
    return more.apply(CacheBuilder.newBuilder())
        .name("rates")
        .ticker(ticker)
        .withoutTimer()
        .executor(Runnable::run)
        .recordStats()
        .expireAfterWrite(ofSeconds(10))
        .staleIfError(ofSeconds(600))
        .removalListener(gone -> heard.add(gone.getCause() + " " + gone.getValue()))
        .build(
            new CacheLoader<String, String>() {
              @Override
              public String load(String key) throws IOException {
                calls.add(key);
                return read(key);
              }

              @Override
              public Map<String, String> loadAll(Iterable<? extends String> keys)
                  throws IOException {
                calls.add(keys.toString());
                Map<String, String> found = new HashMap<>();
                for (String key : keys) {
                  found.put(key, read(key));
                }
                found.values().removeIf(value -> value == null);
                return found;
              }
            });
  }

  private String read(String key) throws IOException {
    onRead.run();
    if (broken.contains(key)) {
      throw new IOException("down");
    }
    return rows.get(key);
  }

  private void expireAndBreak(String... keys) {
    Stream.of(keys).forEach(cache::getUnchecked);
    ticker.advanceSeconds(10);
    broken.addAll(List.of(keys));
    calls.clear();
  }

  @AfterEach
  void checkInvariants() {
    Invariants.check(((NativeCache<String, String>) cache).engine());
  }

  @Test
  void aHungRefreshOfTheExpiredEntryDoesNotProlongAPause() {
    List<CompletableFuture<String>> replies = new ArrayList<>();
    AsyncLoadingCache<String, String> async =
        CacheBuilder.newBuilder()
            .ticker(ticker)
            .withoutTimer()
            .executor(Runnable::run)
            .expireAfterWrite(ofSeconds(10))
            .refreshAfterWrite(ofSeconds(4))
            .staleIfError(ofSeconds(600))
            .buildAsync(
                key -> {
                  replies.add(new CompletableFuture<>());
                  return replies.get(replies.size() - 1);
                });
    CompletableFuture<String> overtaken = async.get("a");
    async.synchronous().put("a", "old");
    ticker.advanceSeconds(5);
    assertThat(async.get("a")).isCompletedWithValue("old");
    ticker.advanceSeconds(5);
    replies.get(0).completeExceptionally(new IOException());
    assertThat(overtaken.join()).isEqualTo("old");
    ticker.advanceSeconds(1);

    CompletableFuture<String> afterThePause = async.get("a");

    assertThat(replies).hasSize(3);
    replies.get(2).complete("new");
    assertThat(afterThePause.join()).isEqualTo("new");
  }

  @Test
  void aValueIsServedForTheWindowAfterItsExpiryHoweverLateThatIsNoticed() {
    expireAndBreak("a");
    ticker.advanceSeconds(599);

    assertThat(cache.getUnchecked("a")).isEqualTo("1");
    ticker.advanceSeconds(1);
    assertThatThrownBy(() -> cache.get("a")).hasCauseInstanceOf(IOException.class);
    assertThat(cache.loadStats().staleHitCount()).isEqualTo(1);
    assertThat(cache.stats().loadExceptionCount()).isEqualTo(2);
  }

  @Test
  void aSourceThatAnswersIsPreferred() {
    expireAndBreak("a");
    broken.clear();
    rows.put("a", "new");

    assertThat(cache.getUnchecked("a")).isEqualTo("new");
    assertThat(heard).containsExactly("EXPIRED 1");
    assertThat(cache.weight()).isEqualTo(1);
  }

  @Test
  void aStaleValueIsAbsentForCallsThatDoNotLoad() {
    expireAndBreak("a");
    cache.getUnchecked("a");

    assertThat(cache.getIfPresent("a")).isNull();
    assertThat(cache.async().getIfPresent("a")).isCompletedWithValue(null);
    assertThat(cache.asMap()).isEmpty();
    assertThat(cache.asMap().replace("a", "x")).isNull();
    assertThat(cache.size()).isZero();
    assertThat(cache.weight()).isEqualTo(1);
    assertThat(cache.getUnchecked("a")).isEqualTo("1");
  }

  @Test
  void theSourceIsTriedAgainAtGrowingIntervalsAndItsOutageIsLoggedOnce() {
    expireAndBreak("a", "b");
    List<Integer> tried = new ArrayList<>();
    for (int tenths = 0; tenths < 1_300; tenths++, ticker.advance(ofMillis(100))) {
      calls.clear();
      assertThat(cache.getUnchecked("a")).isEqualTo("1");
      if (!calls.isEmpty()) {
        tried.add(tenths / 10);
      }
      assertThat(cache.getUnchecked("b")).isEqualTo("2");
    }
    broken.clear();
    ticker.advanceSeconds(30);
    cache.getUnchecked("a");
    cache.getUnchecked("b");

    assertThat(tried).containsExactly(0, 1, 3, 7, 15, 31, 61, 91, 121);
    assertThat(logs.lines()).hasSize(2).allMatch(line -> line.contains("'rates'"));
    assertThat(logs.lines().get(0)).contains("IOException");
    assertThat(cache.loadStats().staleHitCount()).isEqualTo(2_600);
  }

  @Test
  void oneKeyThatFailsHoldsNoOtherBack() {
    expireAndBreak("a", "b");
    broken.remove("b");
    rows.put("b", "new");

    assertThat(cache.getUnchecked("a")).isEqualTo("1");
    assertThat(cache.getUnchecked("b")).isEqualTo("new");
    assertThat(logs.lines()).hasSize(1);
  }

  @Test
  void aSourceThatFlapsDoesNotFillTheLog() {
    for (int round = 0; round < 5; round++) {
      expireAndBreak("a");
      cache.getUnchecked("a");
      broken.clear();
      ticker.advanceSeconds(1);
    }

    assertThat(logs.lines()).hasSize(5);
  }

  @Test
  void whileOneCallerTriesAgainTheOthersDoNotWait() {
    expireAndBreak("a");
    cache.getUnchecked("a");
    ticker.advanceSeconds(1);
    Pause pause = new Pause();
    onRead = pause::here;
    Task<String> trying = Task.call(() -> cache.get("a"));
    pause.awaitReached();

    assertThat(cache.getUnchecked("a")).isEqualTo("1");
    pause.release();
    assertThat(trying.join()).isEqualTo("1");
  }

  @Test
  void allWhoShareAFailedLoadGetTheValueAndThePauseGrowsOnce() {
    expireAndBreak("a");
    Pause pause = new Pause();
    onRead = pause::here;
    Task<String> loading = Task.call(() -> cache.get("a"));
    pause.awaitReached();
    Task<String> waiting = Task.call(() -> cache.get("a")).awaitBlocked();
    var following = cache.async().get("a", key -> new CompletableFuture<>());
    pause.release();

    assertThat(List.of(loading.join(), waiting.join(), following.join())).containsOnly("1");
    ticker.advanceSeconds(1);
    cache.getUnchecked("a");
    assertThat(calls).hasSize(2);
  }

  static Stream<Consumer<Cache<String, String>>> removals() {
    return Stream.of(
        cache -> cache.invalidate("a"),
        cache -> cache.invalidateAll(),
        cache -> cache.asMap().remove("a"),
        cache -> cache.async().invalidate("a").join(),
        cache -> cache.async().invalidateAll().join(),
        cache -> cache.put("a", "gone at once", ofSeconds(0)));
  }

  @ParameterizedTest
  @MethodSource("removals")
  void aWriteDropsAStaleValueEvenDuringTheLoadThatFails(Consumer<Cache<String, String>> removal) {
    expireAndBreak("a");
    Pause pause = new Pause();
    onRead = pause::here;
    Task<String> loading = Task.call(() -> cache.get("a"));
    pause.awaitReached();

    removal.accept(cache);
    pause.release();

    assertThatThrownBy(loading::join).isInstanceOf(ExecutionException.class);
    assertThat(heard).containsOnlyOnce("EXPIRED 1");
    assertThat(cache.weight()).isZero();
  }

  @Test
  void aValueThatWasPutAndHasExpiredDuringTheLoadThatFailsIsServed() {
    CompletableFuture<String> source = new CompletableFuture<>();
    var read = cache.async().get("a", key -> source);
    cache.put("a", "put");
    ticker.advanceSeconds(10);

    source.completeExceptionally(new IOException("down"));

    assertThat(read).isCompletedWithValue("put");
    broken.add("a");
    assertThat(cache.getUnchecked("a")).isEqualTo("put");
    assertThat(calls).as("calls during the pause").isEmpty();
  }

  @Test
  void aValueThatWasPutDuringTheLoadThatFailsIsNotServedBeyondItsWindow() {
    CompletableFuture<String> source = new CompletableFuture<>();
    var read = cache.async().get("a", key -> source);
    cache.put("a", "put");
    ticker.advanceSeconds(610);

    source.completeExceptionally(new IOException("down"));

    assertThat(read).isCompletedExceptionally();
  }

  @Test
  void aLoadThatFailsAfterAPutHasDroppedTheStaleValueWaitsForTheNewOne() {
    expireAndBreak("a");
    CompletableFuture<String> source = new CompletableFuture<>();
    var read = cache.async().get("a", key -> source);
    cache.cleanUp();
    var engine = ((NativeCache<String, String>) cache).engine();
    int hash = engine.heap().format.hash("a");
    var segment = engine.heap().segmentFor(hash);
    Task<Boolean> failing;

    // No user's code runs between the steps of a put, so they are taken here.
    segment.lock();
    try {
      segment.loads.beat(segment.loads.find(hash, "a"));
      segment.forget(hash, "a");
      failing = Task.call(() -> source.completeExceptionally(new IOException("down")));
      Task.eventually(
          "a look", () -> read.isDone() || LockSupport.getBlocker(failing.thread) != null);
      segment.insert(segment.newNode(hash, "a", "put", 1, TimedNode.NEVER), /* asked= */ false);
    } finally {
      segment.unlock(null);
    }

    failing.join();
    assertThat(read).isCompletedWithValue("put");
  }

  @Test
  void aValueThatTheSourceNoLongerHasDoesNotComeBack() {
    expireAndBreak("a");
    broken.clear();
    rows.clear();
    assertThatThrownBy(() -> cache.get("a"))
        .isInstanceOf(CacheLoader.InvalidCacheLoadException.class);

    broken.add("a");
    assertThatThrownBy(() -> cache.get("a")).hasCauseInstanceOf(IOException.class);
  }

  @Test
  void anErrorIsNotCovered() {
    expireAndBreak("a");
    onRead =
        () -> {
          throw new LinkageError();
        };

    assertThatThrownBy(() -> cache.get("a")).isInstanceOf(ExecutionError.class);
  }

  @Test
  void everyKindOfLoadIsCovered() throws Exception {
    rows.putAll(Map.of("c", "3", "d", "4", "e", "5", "f", "6"));
    expireAndBreak("a", "b", "c", "d", "e", "f");
    var failure = new IllegalStateException();

    assertThat(cache.getAll(List.of("a", "b"))).isEqualTo(Map.of("a", "1", "b", "2"));
    assertThat(cache.get("c", () -> read("c"))).isEqualTo("3");
    assertThat(
            cache.getOrCompute(
                "d",
                key -> {
                  throw failure;
                }))
        .isEqualTo("4");
    assertThat(cache.async().get("e", key -> CompletableFuture.failedFuture(failure)))
        .isCompletedWithValue("5");
    assertThat(
            cache
                .async()
                .getAll(List.of("a", "f"), keys -> CompletableFuture.failedFuture(failure)))
        .isCompletedWithValue(Map.of("a", "1", "f", "6"));
    assertThat(cache.loadStats().staleHitCount()).isEqualTo(7);
  }

  @Test
  void aBatchFailsIfOneKeyHasNoStaleValueAndThenLeavesOutThoseInAPause() throws Exception {
    expireAndBreak("a");

    assertThatThrownBy(() -> cache.getAll(List.of("a", "b"))).hasCauseInstanceOf(IOException.class);
    assertThat(cache.getAll(List.of("a", "b"))).isEqualTo(Map.of("a", "1", "b", "2"));
    assertThat(calls).containsExactly("[a, b]", "[b]");
  }

  @Test
  void aListenerHearsOfAValueOnlyOnceItCanNoLongerBeServed() {
    expireAndBreak("a");
    cache.cleanUp();
    assertThat(heard).isEmpty();

    ticker.advanceSeconds(600);
    cache.cleanUp();
    assertThat(heard).containsExactly("EXPIRED 1");
    assertThat(cache.stats().evictionCount()).isEqualTo(1);
  }

  @Test
  void staleValuesAndAbsencesKeepToAWeightAndEachValueIsHeardOfOnce() {
    cache =
        build(
            builder -> builder.maximumWeight(100).weigher((k, v) -> 7).cacheAbsent(ofSeconds(60)));
    for (int key = 0; key < 500; key++) {
      cache.put("k" + key, "v" + key);
      cache.getOrCompute("missing" + key, any -> null);
      ticker.advanceSeconds(3);
      assertThat(cache.weight()).isLessThanOrEqualTo(100);
    }
    cache.invalidateAll();

    assertThat(heard).hasSize(500).doesNotHaveDuplicates();
    assertThat(cache.weight()).isZero();
  }

  @Test
  void referencesCanBeStale() {
    cache = build(builder -> builder.weakKeys().softValues());
    expireAndBreak("a");

    assertThat(cache.getUnchecked("a")).isEqualTo("1");
  }

  @Test
  void anAbsenceIsRememberedForEveryKindOfLoadUntilItsTimeIsUp() {
    cache = build(builder -> builder.cacheAbsent(ofSeconds(5)));
    assertThat(cache.getOrCompute("x", key -> null)).isNull();
    rows.put("x", "late");

    assertThatThrownBy(() -> cache.get("x"))
        .isInstanceOf(CacheLoader.InvalidCacheLoadException.class);
    assertThatThrownBy(() -> cache.getAll(List.of("x")))
        .isInstanceOf(CacheLoader.InvalidCacheLoadException.class);
    assertThat(cache.async().get("x", CompletableFuture::completedFuture))
        .isCompletedWithValue(null);
    assertThat(calls).isEmpty();
    assertThat(cache.loadStats().absentHitCount()).isEqualTo(3);
    assertThat(cache.asMap()).isEmpty();

    ticker.advanceSeconds(5);
    assertThat(cache.getUnchecked("x")).isEqualTo("late");
    assertThat(heard).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("removals")
  void aWriteDropsAnAbsenceAndBeatsTheLoadThatFindsOne(Consumer<Cache<String, String>> removal) {
    cache = build(builder -> builder.cacheAbsent(ofSeconds(5)));
    cache.getOrCompute("a", key -> null);
    removal.accept(cache);
    Pause pause = new Pause();
    Task<String> loading = Task.call(() -> cache.getOrCompute("a", key -> pause.then(null)));
    pause.awaitReached();

    removal.accept(cache);
    pause.release();

    assertThat(loading.join()).isNull();
    assertThat(cache.getUnchecked("a")).isEqualTo("1");
  }

  @Test
  void aFailedRefreshBacksOffAndAPutEndsThat() {
    cache = build(builder -> builder.refreshAfterWrite(ofSeconds(1)));
    cache.getUnchecked("a");
    broken.add("a");
    calls.clear();
    ticker.advance(ofMillis(1_100));
    for (int tenths = 0; tenths < 80; tenths++, ticker.advance(ofMillis(100))) {
      assertThat(cache.getUnchecked("a")).isEqualTo("1");
    }
    assertThat(calls).hasSize(4);
    assertThat(cache.loadStats().refreshFailureCount()).isEqualTo(4);
    assertThat(logs.lines()).hasSize(1);

    broken.clear();
    cache.put("a", "put");
    ticker.advance(ofMillis(1_100));
    assertThat(cache.getUnchecked("a")).isEqualTo("1");
    assertThat(cache.loadStats().refreshCount()).isEqualTo(1);
  }
}
