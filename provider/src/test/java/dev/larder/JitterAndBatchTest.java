package dev.larder;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import dev.larder.testing.Task;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntConsumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The two ways to keep entries that were written together from loading the source together. */
class JitterAndBatchTest {
  private static final List<Integer> KEYS = IntStream.range(0, 2_000).boxed().toList();

  @RegisterExtension final Logs logs = new Logs();

  private final FakeTicker ticker = new FakeTicker();
  private final List<Integer> batches = new CopyOnWriteArrayList<>();
  private final CacheLoader<Integer, String> loader =
      new CacheLoader<>() {
        @Override
        public String load(Integer key) {
          batches.add(-1);
          return "alone";
        }

        @Override
        public Map<Integer, String> loadAll(Iterable<? extends Integer> keys) {
          Map<Integer, String> values = new HashMap<>();
          keys.forEach(key -> values.put(key, "new"));
          batches.add(values.size());
          values.remove(-1);
          return values;
        }
      };

  private CacheBuilder<Object, Object> builder() {
    return CacheBuilder.newBuilder().ticker(ticker).withoutTimer().recordStats();
  }

  /** Of 100 s less up to 20%. The middle is missed by chance once in 10^18 runs. */
  private void assertSpread(IntConsumer write, LongSupplier notYetDue) {
    KEYS.forEach(write::accept);
    ticker.advanceSeconds(79);
    assertThat(notYetDue.getAsLong()).isEqualTo(KEYS.size());
    ticker.advanceSeconds(11);
    assertThat(notYetDue.getAsLong()).isBetween(800L, 1_200L);
    ticker.advanceSeconds(10);
    assertThat(notYetDue.getAsLong()).isZero();
  }

  private static LongSupplier present(Cache<Integer, String> cache) {
    return () -> cache.getAllPresent(KEYS).size();
  }

  @Test
  void eachKindOfLifetimeAfterAWriteIsSpread() {
    Cache<Integer, String> fixed =
        builder().expiryJitter(0.2).expireAfterWrite(ofSeconds(100)).build();
    assertSpread(key -> fixed.put(key, "v"), present(fixed));
    assertSpread(key -> fixed.getOrCompute(key, any -> "v"), present(fixed));

    Cache<Integer, String> each =
        builder().expiryJitter(0.2).expireAfter((key, value) -> ofSeconds(100)).build();
    assertSpread(key -> each.put(key, "v"), present(each));
    assertSpread(key -> each.put(key, "v", ofSeconds(100)), present(each));

    Cache<Integer, String> idle =
        builder()
            .expiryJitter(0.2)
            .expireAfterWrite(ofSeconds(100))
            .expireAfterAccess(ofSeconds(80))
            .build();
    assertSpread(key -> idle.put(key, "v"), present(idle));
  }

  @Test
  void refreshesAreSpreadHoweverOftenTheirEntriesAreRead() {
    LoadingCache<Integer, String> cache =
        builder()
            .expiryJitter(0.2)
            .refreshAfterWrite(ofSeconds(100))
            .executor(Runnable::run)
            .build(loader);

    assertSpread(
        key -> cache.put(key, "old"),
        () -> {
          IntStream.range(0, 10).forEach(again -> cache.getAllPresent(KEYS));
          return cache.asMap().values().stream().filter("old"::equals).count();
        });
  }

  private LoadingCache<Integer, String> due(CacheBuilder<Object, Object> builder, int keys) {
    LoadingCache<Integer, String> cache =
        builder.refreshAfterWrite(ofSeconds(1)).refreshBatchSize(10).build(loader);
    KEYS.subList(0, keys).forEach(key -> cache.put(key, "old"));
    ticker.advanceSeconds(2);
    return cache;
  }

  @Test
  void theKeysOfOneCallGoTogetherOnTheCallersThreadToo() throws Exception {
    var cache = due(builder().executor(Runnable::run), 25);

    assertThat(cache.getAll(KEYS.subList(0, 25)).values()).containsOnly("old");

    assertThat(batches).containsExactly(10, 10, 5);
    assertThat(cache.asMap().values()).containsOnly("new");
    assertThat(cache.loadStats().refreshCount()).isEqualTo(25);
    assertThat(cache.stats().loadSuccessCount()).isEqualTo(3);
  }

  @Test
  void separateReadsGoTogetherAndAWriteBeatsItsKeysRefresh() {
    Queue<Runnable> tasks = new ArrayDeque<>();
    var cache = due(builder().executor(tasks::add), 12);
    KEYS.subList(0, 12).forEach(cache::getUnchecked);
    cache.put(0, "put");
    cache.invalidate(1);

    tasks.forEach(Runnable::run);

    assertThat(batches).containsExactly(10);
    assertThat(cache.getAllPresent(List.of(0, 1, 2))).isEqualTo(Map.of(0, "put", 2, "new"));
  }

  @Test
  void onLardersThreadsEachKeyIsRefreshedOnceInABatchWithinTheSize() {
    var cache = due(builder(), 995);

    KEYS.subList(0, 995).forEach(cache::getUnchecked);

    Task.eventually("the refreshes", () -> cache.loadStats().refreshCount() == 995);
    assertThat(batches).allMatch(size -> size >= 1 && size <= 10);
    assertThat(batches.stream().mapToInt(size -> size).sum()).isEqualTo(995);
  }

  @Test
  void aKeyThatIsLeftOutFailsAlone() throws Exception {
    var cache = due(builder().executor(Runnable::run), 1);
    cache.put(-1, "old");
    ticker.advanceSeconds(2);

    cache.getAll(List.of(-1, 0));

    assertThat(cache.asMap()).isEqualTo(Map.of(-1, "old", 0, "new"));
    assertThat(cache.loadStats().refreshFailureCount()).isEqualTo(1);
  }

  @Test
  void aWrappedLoaderWithNoLoadAllIsWarnedOfAndStillRefreshes() {
    LoadingCache<Integer, String> cache =
        builder()
            .executor(Runnable::run)
            .refreshAfterWrite(ofSeconds(1))
            .refreshBatchSize(10)
            .build(CacheLoader.<Integer, String>asyncReloading(key -> "new", Runnable::run));
    cache.put(0, "old");
    ticker.advanceSeconds(2);

    assertThat(cache.getUnchecked(0)).isEqualTo("new");
    assertThat(logs.lines()).singleElement().asString().contains("no loadAll");
  }

  @Test
  void aBadValueOrASettingWithoutItsPartnerIsRefusedWithTheFix() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder().expiryJitter(10))
        .withMessageContaining("0.1 for 10%");
    assertThatIllegalArgumentException().isThrownBy(() -> builder().expiryJitter(Double.NaN));
    assertThatIllegalArgumentException().isThrownBy(() -> builder().refreshBatchSize(0));
    assertThatIllegalArgumentException().isThrownBy(() -> builder().loadTimeout(ofSeconds(0)));
    assertThatIllegalStateException()
        .isThrownBy(() -> builder().staleIfError(ofSeconds(1)).build())
        .withMessageContaining("expireAfterWrite");
    assertThatIllegalStateException()
        .isThrownBy(() -> builder().expireAfterAccess(ofSeconds(1)).expiryJitter(0.1).build())
        .withMessageContaining("expireAfterWrite");
    assertThatIllegalStateException()
        .isThrownBy(() -> builder().refreshBatchSize(2).build(loader))
        .withMessageContaining("refreshAfterWrite");
    assertThatIllegalStateException()
        .isThrownBy(
            () -> builder().refreshAfterWrite(ofSeconds(1)).refreshBatchSize(2).build(key -> key))
        .withMessageContaining("loadAll");
  }
}
