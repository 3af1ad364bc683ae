package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CacheBuilderTest {
  @RegisterExtension final Logs logs = new Logs();

  private static CacheBuilder<Object, Object> builder() {
    return CacheBuilder.newBuilder();
  }

  static Stream<UnaryOperator<CacheBuilder<Object, Object>>> options() {
    return Stream.of(
        b -> b.initialCapacity(1),
        b -> b.concurrencyLevel(1),
        b -> b.maximumSize(1),
        b -> b.maximumWeight(1),
        b -> b.weigher((key, value) -> 1),
        b -> b.expireAfterWrite(1, TimeUnit.DAYS),
        b -> b.expireAfterAccess(1, TimeUnit.DAYS),
        b -> b.refreshAfterWrite(1, TimeUnit.DAYS),
        CacheBuilder::weakKeys,
        CacheBuilder::weakValues,
        CacheBuilder::softValues,
        b -> b.removalListener(removal -> {}),
        b -> b.ticker(Ticker.systemTicker()));
  }

  @ParameterizedTest
  @MethodSource("options")
  void anOptionCannotBeSetTwice(UnaryOperator<CacheBuilder<Object, Object>> option) {
    var builder = option.apply(builder());

    assertThatThrownBy(() -> option.apply(builder))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("already set");
  }

  @Test
  void badCombinationsAreIllegalStates() {
    List<Supplier<?>> mistakes =
        List.of(
            () -> builder().maximumSize(1).maximumWeight(1),
            () -> builder().maximumWeight(1).maximumSize(1),
            () -> builder().maximumSize(1).weigher((key, value) -> 1),
            () -> builder().weigher((key, value) -> 1).maximumSize(1),
            () -> builder().maximumWeight(1).build(),
            () -> builder().weigher((key, value) -> 1).build(),
            () -> builder().weakValues().softValues(),
            () -> builder().refreshAfterWrite(Duration.ofDays(1)).build(),
            () -> builder().expireAfterWrite(Duration.ZERO).expireAfter((k, v) -> Duration.ZERO),
            () -> builder().expireAfter((k, v) -> Duration.ZERO).expireAfterAccess(Duration.ZERO));

    mistakes.forEach(m -> assertThatThrownBy(m::get).isInstanceOf(IllegalStateException.class));
  }

  @Test
  void badValuesAreIllegalArguments() {
    List<Supplier<?>> mistakes =
        List.of(
            () -> builder().initialCapacity(-1),
            () -> builder().concurrencyLevel(0),
            () -> builder().maximumSize(-1),
            () -> builder().maximumWeight(-1),
            () -> builder().expireAfterWrite(-1, TimeUnit.NANOSECONDS),
            () -> builder().expireAfterAccess(Duration.ofSeconds(Long.MIN_VALUE)),
            () -> builder().refreshAfterWrite(Duration.ZERO));

    mistakes.forEach(m -> assertThatThrownBy(m::get).isInstanceOf(IllegalArgumentException.class));
  }

  @Test
  void aSpecificationTakesUnderscoresIsoDurationsAndMillisecondsForATimeout() {
    assertThat(
            CacheBuilderSpec.parse("maximumSize=10_000,expireAfterWrite=PT10M,loadTimeout=2000ms"))
        .isEqualTo(CacheBuilderSpec.parse("maximumSize=10000,expireAfterWrite=10m,loadTimeout=2s"));
    assertThatThrownBy(() -> CacheBuilderSpec.parse("expireAfterWrite=P10"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("expireAfterWrite=P10");
  }

  @Test
  void extremeValuesWork() {
    var cache =
        builder()
            .maximumSize(Long.MAX_VALUE)
            .concurrencyLevel(Integer.MAX_VALUE)
            .expireAfterAccess(Duration.ofSeconds(Long.MAX_VALUE))
            .expireAfterWrite(Long.MAX_VALUE - 1, TimeUnit.NANOSECONDS)
            .build();

    IntStream.range(0, 1_000).forEach(key -> cache.put(key, key));

    assertThat(cache.asMap()).hasSize(1_000).containsEntry(7, 7);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "maximumSize=1,",
        "maximumSize",
        "maximumSize=1=2",
        "maximumSize=-1",
        "maximumSize=1e3",
        "maximumsize=1",
        "maximumSize=1,maximumSize=1",
        "maximumSize=1,maximumWeight=1",
        "weakValues,softValues",
        "weakKeys=true",
        "expireAfterWrite=10",
        "expireAfterWrite=10ms",
        "refreshAfterWrite=0s",
        "initialCapacity=9999999999",
        "evictionPolicy=random"
      })
  void aBadSpecificationIsRefusedAndQuoted(String spec) {
    assertThatThrownBy(() -> CacheBuilder.from(spec))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(spec);
  }

  @Test
  void aSpecificationConfiguresTheCache() {
    FakeTicker ticker = new FakeTicker();
    var cache =
        CacheBuilder.from(" maximumSize = 2 , expireAfterWrite=2m,recordStats,initialCapacity=8")
            .weigher((key, value) -> 100)
            .ticker(ticker)
            .build();
    cache.put(1, 1);

    ticker.advanceSeconds(119);
    assertThat(cache.getIfPresent(1)).isEqualTo(1);
    ticker.advanceSeconds(1);
    assertThat(cache.getIfPresent(1)).isNull();
    assertThat(cache.stats().hitRate()).isEqualTo(0.5);
    assertThat(logs.lines()).singleElement().asString().contains("weigher is ignored");
    assertThat(CacheBuilderSpec.parse("weakKeys,refreshInterval=60m"))
        .isEqualTo(CacheBuilderSpec.parse("refreshAfterWrite=1h, weakKeys"));
  }

  @Test
  void aListenersFailureIsLoggedAndAnAsynchronousOneRunsOnItsExecutor() {
    Queue<Runnable> tasks = new ArrayDeque<>();
    RemovalListener<Object, Object> failing =
        removal -> {
          throw new LinkageError(removal.getCause() + " " + removal.wasEvicted());
        };

    builder().maximumSize(0).removalListener(failing).build().put(1, 1);
    builder()
        .maximumSize(0)
        .removalListener(RemovalListeners.asynchronous(failing, tasks::add))
        .build()
        .put(1, 1);

    assertThat(logs.lines()).singleElement().asString().contains("SIZE true");
    assertThatThrownBy(tasks.remove()::run).hasMessage("SIZE true");
  }

  @Test
  void statisticsAreDerivedAndCombinedAsInGuava() {
    var idle = new CacheStats(0, 0, 0, 0, 0, 0);
    var busy = new CacheStats(3, 1, 1, 3, 100, Long.MAX_VALUE);

    assertThat(List.of(idle.hitRate(), idle.missRate(), idle.averageLoadPenalty()))
        .containsExactly(1.0, 0.0, 0.0);
    assertThat(List.of(busy.missRate(), busy.loadExceptionRate(), busy.averageLoadPenalty()))
        .containsExactly(0.25, 0.75, 25.0);
    assertThat(busy.plus(busy)).isEqualTo(new CacheStats(6, 2, 2, 6, 200, Long.MAX_VALUE));
    assertThat(idle.minus(busy)).isEqualTo(idle);
  }
}
