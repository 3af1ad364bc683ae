package dev.larder;

import static dev.larder.Setup.name;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.CacheLoader.InvalidCacheLoadException;
import dev.larder.Setup.Bound;
import dev.larder.Setup.Expiry;
import dev.larder.testing.Logs;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What holds for a native cache whatever its configuration. */
class BehaviourTest {
  @RegisterExtension final Logs logs = new Logs();

  @Matrix
  void theListenerHearsOnceOfEachInstanceThatLeavesAndOfNoOther(Setup setup) {
    var cache = setup.cache();

    cache.put("a", "1");
    cache.put("a", "1");
    cache.asMap().computeIfAbsent("a", key -> "x");
    cache.asMap().compute("a", (key, value) -> value);
    cache.put("a", "2");
    cache.invalidate("a");
    cache.put("b", "3");
    cache.invalidateAll();

    assertThat(setup.heard()).containsExactly("REPLACED a=1", "EXPLICIT a=2", "EXPLICIT b=3");
  }

  @Matrix(bound = {Bound.SIZE, Bound.WEIGHT})
  void aFullCacheHoldsExactlyItsBoundAndCanBeResized(Setup setup) {
    var cache = setup.cache(key -> "v");

    IntStream.range(0, 1_000).forEach(n -> cache.getUnchecked(name(n)));
    assertThat(cache.size()).isEqualTo(Setup.MAXIMUM);
    assertThat(cache.getIfPresent(name(999))).isNotNull();
    cache.resize(cache.maximum() / 4);

    assertThat(cache.size()).isEqualTo(Setup.MAXIMUM / 4);
    assertThat(setup.heard()).hasSize(950).allMatch(removal -> removal.startsWith("SIZE"));
    assertThat(cache.stats().evictionCount()).isEqualTo(950);
  }

  @Matrix(expiry = {Expiry.WRITE, Expiry.PER_ENTRY})
  void callsThatChangeNothingDoNotExtendALifetimeAfterWrite(Setup setup) {
    var map = setup.cache().asMap();
    map.put("k", "v");
    setup.ticker.advanceSeconds(59);

    assertThat(map.computeIfAbsent("k", key -> "x")).isEqualTo("v");
    assertThat(map.putIfAbsent("k", "x")).isEqualTo("v");
    assertThat(map.replace("k", "other", "x")).isFalse();
    setup.ticker.advanceSeconds(1);

    assertThat(map.get("k")).isNull();
    assertThat(setup.heard()).containsExactly("EXPIRED k=v");
  }

  @Matrix(expiry = {Expiry.ACCESS, Expiry.BOTH})
  void readsResetTheAccessTimeButContainsKeyAndIterationDoNot(Setup setup) {
    var cache = setup.cache();
    cache.putAll(Map.of("read", "v", "seen", "v"));
    setup.ticker.advanceSeconds(50);

    assertThat(cache.getIfPresent("read")).isNotNull();
    assertThat(cache.asMap().containsKey("seen")).isTrue();
    assertThat(new ArrayList<>(cache.asMap().entrySet())).hasSize(2);
    setup.ticker.advanceSeconds(49);
    cache.cleanUp();
    assertThat(setup.heard()).containsExactly("EXPIRED seen=v");

    assertThat(cache.getIfPresent("read")).isNotNull();
    setup.ticker.advanceSeconds(1);
    assertThat(cache.asMap().containsKey("read")).isEqualTo(setup.expiry == Expiry.ACCESS);
  }

  @Matrix
  void anEntrysOwnLifetimeOverridesTheCaches(Setup setup) {
    var cache = setup.cache();
    cache.put("short", "1");
    cache.put("short", "2", Duration.ofSeconds(5));
    cache.put("long", "3", Duration.ofDays(1));
    cache.put("none", "4", Duration.ZERO);

    assertThat(cache.getAllPresent(List.of("short", "long", "none"))).hasSize(2);
    setup.ticker.advanceSeconds(5);
    cache.cleanUp();
    assertThat(setup.heard())
        .containsExactly("REPLACED short=1", "EXPIRED none=4", "EXPIRED short=2");
    setup.ticker.advanceSeconds(3_600);
    assertThat(cache.getIfPresent("long")).isEqualTo("3");
  }

  @Matrix(expiry = {Expiry.WRITE, Expiry.ACCESS})
  void withoutATimerReadsAloneReclaimExpiredEntries(Setup setup) {
    var cache = setup.cache();
    IntStream.range(0, 100).forEach(n -> cache.put(name(n), "v"));
    setup.ticker.advanceSeconds(61);

    IntStream.range(0, 1_000).forEach(n -> assertThat(cache.getIfPresent("other")).isNull());

    assertThat(cache.size()).isZero();
  }

  @Matrix
  void failuresSurfaceAsInGuavaAndLeaveNothingBehind(Setup setup) {
    var cache =
        setup.cache(
            key ->
                switch ((String) key) {
                  case "checked" -> throw new IOException();
                  case "unchecked" -> throw new ArithmeticException();
                  case "error" -> throw new LinkageError();
                  default -> null;
                });

    assertThatThrownBy(() -> cache.get("checked")).isInstanceOf(ExecutionException.class);
    assertThatThrownBy(() -> cache.getUnchecked("checked"))
        .isInstanceOf(UncheckedExecutionException.class)
        .hasCauseInstanceOf(IOException.class);
    assertThatThrownBy(() -> cache.get("unchecked"))
        .isInstanceOf(UncheckedExecutionException.class);
    assertThatThrownBy(() -> cache.getAll(List.of("error"))).isInstanceOf(ExecutionError.class);
    assertThatThrownBy(() -> cache.get("null")).isInstanceOf(InvalidCacheLoadException.class);
    assertThatThrownBy(() -> cache.asMap().computeIfAbsent("k", key -> List.of().get(0)))
        .isInstanceOf(IndexOutOfBoundsException.class);

    assertThat(cache.size()).isZero();
    assertThat(cache.stats().loadExceptionCount()).isEqualTo(5);
  }

  @Matrix(policy = EvictionPolicy.ADAPTIVE)
  void anInvalidationBeatsALoad(Setup setup) {
    for (boolean all : List.of(true, false)) {
      Pause pause = new Pause();
      var cache = setup.cache(key -> pause.then("stale"));
      var load = Task.call(() -> cache.get("k"));
      pause.awaitReached();

      if (all) {
        cache.invalidateAll();
      } else {
        cache.invalidate("k");
      }
      pause.release();

      assertThat(load.join()).isEqualTo("stale");
      assertThat(cache.getIfPresent("k")).isNull();
    }
  }

  @Matrix(bound = {Bound.NONE, Bound.WEIGHT})
  void aRefreshReplacesAValueOnlyOnceItIsDue(Setup setup) {
    AtomicInteger loads = new AtomicInteger();
    LoadingCache<Object, Object> cache =
        setup.track(
            setup
                .builder()
                .refreshAfterWrite(10, TimeUnit.SECONDS)
                .build(key -> name(loads.incrementAndGet())));

    assertThat(cache.getUnchecked("k")).isEqualTo("n1");
    setup.ticker.advanceSeconds(10);
    assertThat(cache.getUnchecked("k")).isEqualTo("n1");
    setup.ticker.advanceSeconds(1);

    assertThat(cache.getUnchecked("k")).isEqualTo("n2");
    assertThat(cache.getUnchecked("k")).isEqualTo("n2");
    assertThat(setup.heard()).containsExactly("REPLACED k=n1");
  }

  @Matrix(expiry = {Expiry.NONE, Expiry.BOTH, Expiry.PER_ENTRY})
  void everyValueStoredByRacingThreadsIsPresentOrReportedOnce(Setup setup) {
    var cache = setup.cache();
    Queue<Object> stored = new ConcurrentLinkedQueue<>();

    Task.race(
        3,
        thread -> {
          Random random = new Random(thread);
          for (int step = 0; step < 1_000; step++) {
            String key = name(random.nextInt(random.nextBoolean() ? 4 : 400));
            Object value = new Object();
            switch (random.nextInt(8)) {
              case 0 -> cache.invalidate(key);
              case 1 -> cache.getIfPresent(key);
              case 2 -> setup.ticker.advanceSeconds(1);
              case 3 -> stored.add(cache.asMap().compute(key, (same, old) -> value));
              default -> {
                stored.add(value);
                cache.put(key, value);
              }
            }
            if (step == 900) {
              cache.invalidateAll();
            }
          }
        });

    List<Object> accounted = new ArrayList<>(cache.asMap().values());
    setup.removals.forEach(removal -> accounted.add(removal.getValue()));
    assertThat(accounted.size()).isEqualTo(stored.size());
    assertThat(new HashSet<>(accounted).equals(new HashSet<>(stored))).isTrue();
  }
}
