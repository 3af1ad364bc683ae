package dev.larder.guava;

import static java.util.Map.entry;
import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.base.Ticker;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilderSpec;
import com.google.common.cache.LoadingCache;
import dev.larder.guava.Library.EitherBuilder;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BuilderTest extends Fixture {
  private static final Duration FOREVER = ChronoUnit.FOREVER.getDuration();

  /** Every option, with good and bad arguments. */
  private List<Consumer<EitherBuilder>> calls() {
    List<Consumer<EitherBuilder>> calls = new ArrayList<>();
    for (int number : new int[] {-1, 0, 7}) {
      calls.add(builder -> builder.initialCapacity(number));
      calls.add(builder -> builder.concurrencyLevel(number));
      calls.add(builder -> builder.maximumSize(number));
      calls.add(builder -> builder.maximumWeight(number));
      calls.add(builder -> builder.expireAfterWrite(number, SECONDS));
      calls.add(builder -> builder.expireAfterAccess(number, SECONDS));
      calls.add(builder -> builder.refreshAfterWrite(number, SECONDS));
    }
    Stream.of(null, FOREVER.negated(), Duration.ZERO, Duration.ofNanos(1), FOREVER)
        .forEach(
            duration -> {
              calls.add(builder -> builder.expireAfterWrite(duration));
              calls.add(builder -> builder.expireAfterAccess(duration));
              calls.add(builder -> builder.refreshAfterWrite(duration));
            });
    calls.addAll(
        List.of(
            builder -> builder.expireAfterWrite(1, null),
            builder -> builder.expireAfterAccess(1, null),
            builder -> builder.refreshAfterWrite(1, null),
            builder -> builder.weigher((key, value) -> 1),
            builder -> builder.weigher(null),
            builder -> builder.ticker(ticker),
            builder -> builder.ticker(Ticker.systemTicker()),
            builder -> builder.ticker(null),
            builder -> builder.removalListener(listener),
            builder -> builder.removalListener(null),
            EitherBuilder::weakKeys,
            EitherBuilder::weakValues,
            EitherBuilder::softValues,
            EitherBuilder::recordStats));
    return calls;
  }

  @Test
  void anySeriesOfOptionsIsAcceptedOrRefusedAsByGuava() {
    List<Consumer<EitherBuilder>> calls = calls();
    List<String> specs = List.of("", "maximumSize=5", "maximumWeight=5", "weakValues,recordStats");
    Random random = new Random(1);
    for (int round = 0; round < 1_500; round++) {
      String spec = random.nextBoolean() ? null : specs.get(random.nextInt(specs.size()));
      EitherBuilder guava = spec == null ? Library.GUAVA.builder() : Library.GUAVA.from(spec);
      EitherBuilder larder = spec == null ? Library.LARDER.builder() : Library.LARDER.from(spec);
      for (int step = 0; step < 8; step++) {
        Consumer<EitherBuilder> call = calls.get(random.nextInt(calls.size()));
        assertThat(outcome(larder, call)).as("round %d", round).isEqualTo(outcome(guava, call));
      }
    }
  }

  /** Returns what a call throws, what the builder then says of itself, and whether it builds. */
  private static List<Object> outcome(EitherBuilder builder, Consumer<EitherBuilder> call) {
    return List.of(
        typeThrownBy(() -> call.accept(builder)),
        builder.toString(),
        typeThrownBy(() -> builder.build()),
        typeThrownBy(() -> builder.build(loader(key -> key))),
        typeThrownBy(() -> builder.build(null)));
  }

  private static Class<?> typeThrownBy(Runnable action) {
    Throwable thrown = catchThrowable(action::run);
    return thrown == null ? void.class : thrown.getClass();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        " ",
        ",",
        "maximumSize=3,",
        " maximumSize = 3 ,\n\tweakKeys ",
        "\u00a0maximumSize\u2007=\u00853",
        "maximumSize=+3",
        "maximumSize=\u0663",
        "maximumSize=-3",
        "maximumSize",
        "maximumSize=3=4",
        "maximumSize=3,maximumSize=3",
        "maximumSize=3,maximumWeight=3",
        "maximumWeight=3",
        "initialCapacity=3,concurrencyLevel=2",
        "concurrencyLevel=0",
        "initialCapacity=3000000000",
        "weakKeys=true",
        "weakValues,softValues",
        "recordStats",
        "expireAfterWrite=0s",
        "expireAfterWrite=-1s",
        "expireAfterWrite=10",
        "expireAfterWrite=10ms",
        "expireAfterAccess=9223372036854775807d",
        "refreshInterval=1m",
        "refreshInterval=1m,refreshAfterWrite=1m",
        "refreshAfterWrite=0s",
        "evictionPolicy=lru"
      })
  void aSpecificationIsAcceptedOrRefusedAsByGuava(String spec) {
    Class<?> refusal = typeThrownBy(() -> Library.GUAVA.from(spec));

    assertThat(typeThrownBy(() -> Library.LARDER.from(spec))).isEqualTo(refusal);
    if (refusal == void.class) {
      assertThat(outcome(Library.LARDER.from(spec), builder -> {}))
          .isEqualTo(outcome(Library.GUAVA.from(spec), builder -> {}));
    }
  }

  @OnBoth
  void aSpecificationsUnitsAreDaysHoursMinutesAndSeconds(Library library) {
    for (var unit : List.of(entry("d", 86_400), entry("h", 3_600), entry("m", 60), entry("s", 1))) {
      Cache<String, String> cache =
          library.from("expireAfterWrite = 2" + unit.getKey()).ticker(ticker).build();
      cache.put("k", "v");
      time.advance(Duration.ofSeconds(2L * unit.getValue()).minusNanos(1));
      assertThat(cache.getIfPresent("k")).isEqualTo("v");
      time.advance(Duration.ofNanos(1));
      assertThat(cache.getIfPresent("k")).isNull();
    }
  }

  @OnBoth
  void refreshIntervalIsAnotherNameForRefreshAfterWrite(Library library) {
    AtomicInteger loads = new AtomicInteger();
    LoadingCache<String, Integer> cache =
        library
            .from("refreshInterval=1s")
            .ticker(ticker)
            .build(loader(key -> loads.incrementAndGet()));
    assertThat(cache.getUnchecked("k")).isEqualTo(1);
    time.advanceSeconds(2);
    assertThat(cache.getUnchecked("k")).isEqualTo(2);
  }

  @Test
  void theSpecificationThatDisablesCachingDoes() {
    Cache<String, String> cache = CacheBuilder.from(CacheBuilderSpec.disableCaching()).build();
    cache.put("k", "v");
    assertThat(cache.size()).isZero();
  }

  @OnBoth
  void aSpecificationMayLeaveAWeigherWithoutItsBound(Library library) {
    Cache<String, String> cache = library.from("").weigher((key, value) -> 1_000).build();
    cache.put("k", "v");

    assertThat(cache.asMap()).containsOnlyKeys("k");
    assertThat(logs.lines()).hasSize(library == Library.LARDER ? 1 : 0);
  }

  @OnBoth
  void aNegativeWeightIsRefused(Library library) {
    Cache<String, String> cache =
        library.builder().maximumWeight(9).weigher((key, value) -> -1).build();

    assertThatIllegalStateException().isThrownBy(() -> cache.put("k", "v"));
    assertThatIllegalStateException().isThrownBy(() -> cache.get("other", () -> "v"));
  }

  @OnBoth
  void eachCacheHasTheOptionsThatTheBuilderHadAtTheTime(Library library) {
    EitherBuilder builder = library.builder().ticker(ticker);
    Cache<String, String> plain = builder.build();
    Cache<String, String> twin = builder.build();
    Cache<String, String> expiring =
        builder.expireAfterWrite(1, SECONDS).removalListener(listener).recordStats().build();
    plain.put("k", "plain");
    expiring.put("k", "expiring");
    time.advanceSeconds(1);

    assertThat(twin.size()).isZero();
    assertThat(plain.getIfPresent("k")).isEqualTo("plain");
    assertThat(expiring.getIfPresent("k")).isNull();
    assertThat(plain.stats().requestCount()).isZero();
    assertThat(expiring.stats().requestCount()).isOne();
  }

  @OnBoth
  void aZeroBoundOrLifetimeKeepsNothingAndReportsSize(Library library) {
    for (EitherBuilder builder :
        List.of(
            library.builder().maximumSize(0),
            library.builder().maximumWeight(0).weigher((key, value) -> 1),
            library.builder().expireAfterWrite(0, SECONDS),
            library.builder().expireAfterAccess(0, SECONDS).maximumSize(9),
            library.builder().expireAfterWrite(0, DAYS).maximumWeight(9).weigher((k, v) -> 1))) {
      heard.clear();
      LoadingCache<String, String> cache =
          builder.removalListener(listener).recordStats().build(loader(key -> "loaded"));
      cache.put("a", "put");

      assertThat(cache.getUnchecked("b")).isEqualTo("loaded");
      assertThat(cache.size()).isZero();
      assertThat(heard).containsExactly("SIZE a=put", "SIZE b=loaded");
      assertThat(counts(cache)).containsExactly(0, 1, 1, 0, 2);
    }
  }

  @OnBoth
  void hugeNumbersWork(Library library) {
    LoadingCache<String, String> cache =
        library
            .builder()
            .maximumSize(Long.MAX_VALUE)
            .expireAfterWrite(Long.MAX_VALUE, DAYS)
            .expireAfterAccess(Long.MAX_VALUE - 1, NANOSECONDS)
            .refreshAfterWrite(Long.MAX_VALUE, SECONDS)
            .concurrencyLevel(Integer.MAX_VALUE)
            .ticker(ticker)
            .build(loader(key -> "loaded"));
    cache.put("k", "put");
    time.advance(Duration.ofDays(36_500));

    assertThat(cache.getUnchecked("k")).isEqualTo("put");
  }

  @OnBoth
  void theTickerNeedNotWorkUntilTheCacheIsUsed(Library library) {
    AtomicReference<Long> injected = new AtomicReference<>();
    Ticker late =
        new Ticker() {
          @Override
          public long read() {
            return injected.get();
          }
        };
    Cache<String, String> cache =
        library.builder().expireAfterWrite(10, NANOSECONDS).ticker(late).build();

    injected.set(-100L);
    cache.put("k", "v");
    injected.set(-91L);
    assertThat(cache.getIfPresent("k")).isEqualTo("v");
    injected.set(-90L);
    assertThat(cache.getIfPresent("k")).isNull();
  }

  @OnBoth
  void aTickerThatIsSetBackKeepsEntriesUntilItCatchesUp(Library library) {
    Cache<String, String> cache =
        library.builder().expireAfterWrite(10, SECONDS).ticker(ticker).build();
    cache.put("early", "v");
    time.advanceSeconds(-100);
    cache.put("late", "v");

    time.advanceSeconds(9);
    assertThat(cache.asMap()).containsOnlyKeys("early", "late");
    time.advanceSeconds(1);
    assertThat(cache.getIfPresent("late")).isNull();
    assertThat(cache.getIfPresent("early")).isEqualTo("v");
  }
}
