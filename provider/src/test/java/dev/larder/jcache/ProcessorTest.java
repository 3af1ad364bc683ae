package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.MutableEntry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProcessorTest {
  @RegisterExtension final Rig rig = new Rig();
  private final Pause pause = new Pause();

  /** Small enough to have one segment. */
  private final LarderCache<String, Integer> cache =
      rig.create(configuration -> configuration.setMaximumSize(10));

  private static Integer increment(MutableEntry<String, Integer> entry) {
    entry.setValue(entry.exists() ? entry.getValue() + 1 : 1);
    return entry.getValue();
  }

  private Task<Integer> pausedIncrement(LarderCache<String, Integer> target, String key) {
    var task = Task.call(() -> target.<Integer>invoke(key, (e, none) -> pause.then(increment(e))));
    pause.awaitReached();
    return task;
  }

  @Test
  void eachCallRunsOnceAndNoUpdateIsLost() {
    AtomicInteger runs = new AtomicInteger();

    Task.race(
        8,
        thread -> {
          for (int call = 0; call < 10_000; call++) {
            cache.invoke("k", (entry, none) -> increment(entry) + runs.incrementAndGet());
          }
        });

    assertThat(cache.get("k")).isEqualTo(80_000);
    assertThat(runs).hasValue(80_000);
  }

  @Test
  void aSlowProcessorHoldsUpOnlyWritersOfItsKey() {
    cache.put("Aa", 1);
    Task<Integer> slow = pausedIncrement(cache, "Aa");

    cache.put("BB", 7);
    assertThat(cache.get("Aa")).isEqualTo(1);
    var writer = Task.call(() -> cache.getAndPut("Aa", 9)).awaitBlocked();
    pause.release();

    assertThat(List.of(slow.join(), writer.join(), cache.get("Aa"))).containsExactly(2, 2, 9);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void emptyingTheCacheBeatsAProcessorWithoutWaiting(boolean clear) {
    cache.put("k", 1);
    Task<Integer> slow = pausedIncrement(cache, "k");

    if (clear) {
      cache.clear();
    } else {
      cache.removeAll();
    }
    pause.release();
    slow.join();

    assertThat(cache.get("k")).isNull();
  }

  @Test
  void anEntryThatExpiresUnderAProcessorDoesNotGetANewLifetime() {
    LarderCache<String, Integer> limits =
        rig.create(c -> c.setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Rig.seconds(10))));
    limits.put("k", 99);
    Task<Integer> slow = pausedIncrement(limits, "k");

    rig.ticker.advanceSeconds(10);
    limits.cleanUp();
    pause.release();
    slow.join();

    assertThat(limits.get("k")).isNull();
  }

  @Test
  void writingItsOwnKeyThrowsAtOnce() {
    assertThatThrownBy(() -> cache.invoke("k", (entry, none) -> cache.remove("k")))
        .isInstanceOf(EntryProcessorException.class)
        .hasMessageContaining("Recursive");
  }

  @Test
  void aCycleOfWaitsAcrossCachesIsRefusedToTheThreadThatClosesIt() {
    LarderCache<String, Integer> other = rig.create();
    var first =
        Task.call(() -> cache.invoke("a", (entry, none) -> other.putIfAbsent(pause.then("b"), 1)));
    pause.awaitReached();

    assertThatThrownBy(
            () ->
                other.invoke(
                    "b",
                    (entry, none) -> {
                      pause.release();
                      first.awaitBlocked();
                      return cache.remove("a");
                    }))
        .hasMessageContaining("Deadlock avoided");
    assertThat(first.join()).isEqualTo(true);
  }

  @Test
  void anEntryProcessorExceptionIsNotWrappedAgain() {
    var failure = new EntryProcessorException(new IOException());

    assertThatThrownBy(
            () ->
                cache.invoke(
                    "k",
                    (entry, none) -> {
                      throw failure;
                    }))
        .isSameAs(failure);
  }

  @Test
  void invokeAllReportsFailuresForEachKey() {
    cache.put("good", 1);

    var results = cache.invokeAll(Set.of("good", "bad"), (entry, none) -> entry.getValue() + 1);

    assertThat(results.get("good").get()).isEqualTo(2);
    assertThatThrownBy(results.get("bad")::get).isInstanceOf(EntryProcessorException.class);
  }

  @Test
  void evictionPassesOverAnEntryThatIsBeingProcessed() {
    cache.put("k", 1);
    Task<Integer> slow = pausedIncrement(cache, "k");

    IntStream.range(0, 1_000).forEach(n -> cache.getOrCompute("other" + n % 30, key -> n));
    cache.resize(1);
    pause.release();
    slow.join();

    assertThat(Rig.contents(cache)).isEqualTo(Map.of("k", 2));
  }

  @Test
  void aListenerHearsAProcessorsUpdateWithItsKey() {
    List<String> heard = new ArrayList<>();
    CacheEntryUpdatedListener<String, Integer> listener =
        events -> events.forEach(e -> heard.add("" + e.getKey() + e.getOldValue() + e.getValue()));
    cache.put("k", 1);
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, true, true));

    cache.invoke("k", (entry, none) -> increment(entry));

    assertThat(heard).containsExactly("k12");
  }

  @Test
  void aClaimOutlastsItsEntryAndHoldsUpNoOtherKeyOfItsHash() {
    cache.put("Aa", 1);
    cache.put("BB", 1);
    Task<Integer> slow = pausedIncrement(cache, "Aa");
    cache.resize(0);
    cache.resize(10);

    cache.put("BB", 2);
    cache.invoke("BB", (entry, none) -> increment(entry));
    var writer = Task.run(() -> cache.put("Aa", 9)).awaitBlocked();
    pause.release();
    slow.join();
    writer.join();

    assertThat(Rig.contents(cache)).isEqualTo(Map.of("Aa", 9, "BB", 3));
  }
}
