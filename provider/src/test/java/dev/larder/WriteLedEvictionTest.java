package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.engine.segment.Invariants;
import dev.larder.internal.facade.NativeCache;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.FakeTicker;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The default policy where puts fill the cache, and a key that is missed is not put again. */
class WriteLedEvictionTest {
  private static final int SIZE = 1_000;
  private static final int HOT_KEYS = 1 << 28;

  private final SplittableRandom random = new SplittableRandom(7);
  private Cache<Integer, Integer> cache = CacheBuilder.newBuilder().maximumSize(SIZE).build();
  private int step;
  private int reads;
  private int hits;

  @AfterEach
  void theEngineAgreesWithItself() {
    Invariants.check(((NativeCache<?, ?>) cache).engine());
  }

  /** Runs so many steps, and returns the hit ratio of their second half in percent. */
  private double run(int steps, IntConsumer traffic) {
    for (int half = 0; half < 2; half++) {
      reads = 0;
      hits = 0;
      for (int end = step + steps / 2; step < end; step++) {
        traffic.accept(step);
      }
    }
    return 100.0 * hits / reads;
  }

  private void put(int key) {
    cache.put(key, key);
  }

  private boolean count(boolean hit) {
    reads++;
    hits += hit ? 1 : 0;
    return hit;
  }

  private boolean get(int key) {
    return count(cache.getIfPresent(key) != null);
  }

  private void getOrPut(int key) {
    if (!get(key)) {
      put(key);
    }
  }

  private IntConsumer readOnce(int later) {
    return key -> {
      put(key);
      get(key - later);
    };
  }

  @ParameterizedTest
  @CsvSource({
    "10, 3",
    "50, 20",
    "500, 1",
    "500, 25",
    "500, 450",
    "5000, 5",
    "5000, 250",
    "5000, 1500",
    "5000, 4500"
  })
  void aKeyIsStillThereWhenItIsFirstRead(int size, int later) {
    cache = CacheBuilder.newBuilder().maximumSize(size).build();

    assertThat(run(20 * Math.max(size, 100), readOnce(later))).isGreaterThan(97);
  }

  @Test
  void theFirstEntriesDoNotStayForEver() {
    run(20 * SIZE, readOnce(800));

    assertThat(cache.asMap().keySet().stream().filter(key -> key < SIZE).count())
        .isLessThan(SIZE / 5);
  }

  interface Question {
    boolean finds(Cache<Integer, Integer> cache, int key);
  }

  static Stream<Named<Question>> questions() {
    return Stream.of(
        Named.of("containsKey", (cache, key) -> cache.asMap().containsKey(key)),
        Named.of("remove", (cache, key) -> cache.asMap().remove(key) != null),
        Named.of("remove if equal", (cache, key) -> cache.asMap().remove(key, key)),
        Named.of("put", (cache, key) -> cache.asMap().put(key, key) != null),
        Named.of("replace", (cache, key) -> cache.asMap().replace(key, 0) != null),
        Named.of(
            "computeIfPresent",
            (cache, key) -> cache.asMap().computeIfPresent(key, (same, old) -> old + 1) != null));
  }

  @ParameterizedTest
  @MethodSource("questions")
  void everyCallThatWantsTheEntryCountsAsARead(Question question) {
    IntConsumer everyOther =
        key -> {
          put(key);
          if (key % 2 == 0) {
            count(question.finds(cache, key - 300));
          }
        };

    assertThat(run(20 * SIZE, everyOther)).isGreaterThan(97);
  }

  @Test
  void rareReadsAreEnough() {
    IntConsumer oneInAHundred =
        key -> {
          put(key);
          if (key % 100 == 0) {
            get(key - 600);
          }
        };

    assertThat(run(20 * SIZE, oneInAHundred)).isGreaterThan(97);
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 900})
  void aBatchIsKeptUntilItIsRead(int length) {
    IntConsumer batches =
        key -> {
          put(key);
          if (key % length == 0) {
            IntStream.range(0, length).forEach(back -> get(key - back));
          }
        };

    assertThat(run(20 * SIZE, batches)).isGreaterThan(97);
  }

  @Test
  void aBurstOfKeysThatNeverExistedHidesNoMiss() {
    IntConsumer rounds =
        key -> {
          put(key);
          if (key % 500 == 0) {
            random.ints(2_000, HOT_KEYS, 2 * HOT_KEYS).forEach(cache::getIfPresent);
            IntStream.range(0, 500).forEach(back -> get(key - back));
          }
        };

    assertThat(run(20 * SIZE, rounds)).isGreaterThan(97);
  }

  @Test
  void aHotKeyThatIsRemovedAndPutBackStaysHot() {
    IntConsumer pool =
        key -> {
          put(key);
          int hot = HOT_KEYS + random.nextInt(SIZE / 2);
          count(cache.asMap().remove(hot) != null);
          put(hot);
        };

    // LRU gets 72.
    assertThat(run(40 * SIZE, pool)).isGreaterThan(79);
  }

  @Test
  void aRefusedPutIfAbsentOfJCacheIsAUse() {
    try (var provider = new LarderCachingProvider()) {
      javax.cache.Cache<Integer, Integer> seen =
          provider
              .getCacheManager()
              .createCache(
                  "seen", new LarderConfiguration<Integer, Integer>().setMaximumSize(SIZE));
      IntConsumer traffic =
          key -> {
            seen.putIfAbsent(key, key);
            count(!seen.putIfAbsent(HOT_KEYS + random.nextInt(SIZE / 2), key));
          };

      assertThat(run(40 * SIZE, traffic)).isGreaterThan(97);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {300, 450})
  void loadedEntriesAreKeptUntilTheirSecondUse(int later) {
    LoadingCache<Integer, Integer> loading =
        CacheBuilder.newBuilder().maximumSize(SIZE).build(key -> key);
    cache = loading;

    assertThat(run(20 * SIZE, key -> get(loading.getUnchecked(key) - later))).isGreaterThan(97);
  }

  @Test
  void aSecondPutIsNotTakenForTheReadThatIsToCome() {
    assertThat(run(20 * SIZE, readOnce(400).andThen(key -> put(key - 20)))).isGreaterThan(97);
  }

  @Test
  void newEntriesAndAHotSetShareTheCache() {
    IntConsumer both = readOnce(100).andThen(key -> getOrPut(HOT_KEYS + random.nextInt(SIZE / 2)));

    assertThat(run(30 * SIZE, both)).isGreaterThan(97);
  }

  @Test
  void aGrowingWindowSparesEntriesThatAreInUseAndWouldNotComeBack() {
    IntStream.range(0, 200).forEach(index -> put(HOT_KEYS + index));
    IntConsumer hotReads = key -> random.ints(5, 0, 200).forEach(index -> get(HOT_KEYS + index));

    assertThat(run(20 * SIZE, readOnce(600).andThen(hotReads))).isGreaterThan(97);
  }

  @Test
  void entriesThatAreNeverReadDoNotPushOutAHotSet() {
    IntConsumer traffic =
        key -> {
          put(key);
          getOrPut(HOT_KEYS + random.nextInt(SIZE * 8 / 10));
        };

    assertThat(run(40 * SIZE, traffic)).isGreaterThan(97);
  }

  @Test
  void thePolicyFollowsAChangeOfTrafficAndTheChangeBack() {
    for (int round = 0; round < 2; round++) {
      assertThat(run(10 * SIZE, readOnce(300))).isGreaterThan(97);
      // Two thirds is the most that a loop of this length allows, and LRU gets nothing.
      assertThat(run(30 * SIZE, key -> getOrPut(HOT_KEYS + key % 1_500))).isGreaterThan(55);
    }
  }

  @Test
  void weightsMakeNoDifference() {
    cache =
        CacheBuilder.newBuilder()
            .maximumWeight(SIZE * 50)
            .weigher((Integer key, Integer value) -> 1 + new SplittableRandom(key).nextInt(99))
            .build();

    assertThat(run(20 * SIZE, readOnce(300))).isGreaterThan(97);
  }

  @Test
  void lifetimesMakeNoDifference() {
    FakeTicker ticker = new FakeTicker();
    cache =
        CacheBuilder.newBuilder()
            .maximumSize(SIZE)
            .expireAfterWrite(Duration.ofSeconds(3 * SIZE))
            .ticker(ticker)
            .build();

    assertThat(run(20 * SIZE, readOnce(300).andThen(key -> ticker.advance(Duration.ofSeconds(1)))))
        .isGreaterThan(97);
  }
}
