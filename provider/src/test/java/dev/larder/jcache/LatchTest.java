package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.EvictionPolicy;
import dev.larder.Ticker;
import dev.larder.testing.Database;
import dev.larder.testing.Ear;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.processor.MutableEntry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Processors on an entry that one has used before, which take no lock. */
class LatchTest {
  @RegisterExtension final Rig rig = new Rig();
  private final Pause pause = new Pause();

  private static int increment(MutableEntry<Integer, Integer> entry, Object... none) {
    entry.setValue(entry.exists() ? entry.getValue() + 1 : 1);
    return entry.getValue();
  }

  /** Leaves the value 2 at the key 0. */
  private LarderCache<Integer, Integer> used(
      Consumer<LarderConfiguration<Integer, Integer>> changes) {
    LarderCache<Integer, Integer> cache = rig.create(changes);
    cache.put(0, 1);
    cache.invoke(0, LatchTest::increment);
    return cache;
  }

  private Task<Integer> pausedIncrement(Cache<Integer, Integer> cache) {
    Task<Integer> task =
        Task.call(() -> cache.invoke(0, (entry, none) -> pause.then(increment(entry))));
    pause.awaitReached();
    return task;
  }

  @Test
  void aPutWaitsForTheProcessor() {
    LarderCache<Integer, Integer> cache = used(configuration -> {});
    Task<Integer> processor = pausedIncrement(cache);

    Task<?> put = Task.run(() -> cache.put(0, 100));
    Task.eventually("the put's wait", () -> put.thread.getState() == Thread.State.WAITING);
    assertThat(cache.get(0)).isEqualTo(2);
    pause.release();
    put.join();

    assertThat(List.of(processor.join(), cache.get(0))).containsExactly(3, 100);
  }

  @Test
  void aClearBeatsTheProcessor() {
    LarderCache<Integer, Integer> cache = used(configuration -> {});
    Task<Integer> processor = pausedIncrement(cache);

    cache.clear();
    pause.release();
    processor.join();

    assertThat(cache.containsKey(0)).isFalse();
  }

  @Test
  void eachProcessorBeatsALoadThatBeganBeforeIt() {
    Database<Integer, Integer> database = new Database<>();
    database.rows.put(0, -1);
    LarderCache<Integer, Integer> cache = used(database::readThrough);
    database.onRead = key -> pause.here();
    cache.loadAll(Set.of(0), /* replaceExistingValues= */ true, null);
    Task<?> load = Task.run(rig::runTasks);
    pause.awaitReached();

    cache.invoke(0, LatchTest::increment);
    pause.release();
    load.join();

    assertThat(cache.get(0)).isEqualTo(3);
  }

  @Test
  void aListenerThatIsAddedLaterHearsTheChange() {
    LarderCache<Integer, Integer> cache = used(configuration -> {});
    Ear<Integer, Integer> ear = new Ear<>();
    cache.registerCacheEntryListener(ear.synchronous());

    cache.invoke(0, LatchTest::increment);

    assertThat(ear.heard).singleElement().asString().startsWith("UPDATED");
  }

  @Test
  void anEntryThatHasExpiredSinceIsAbsent() {
    LarderCache<Integer, Integer> cache = used(c -> c.setExpireAfterWrite(Duration.ofSeconds(5)));
    assertThat(cache.<Boolean>invoke(0, (entry, none) -> entry.exists())).isTrue();

    rig.ticker.advanceSeconds(5);

    assertThat(cache.<Boolean>invoke(0, (entry, none) -> entry.exists())).isFalse();
  }

  @Test
  void evictionSparesTheProcessorsEntry() {
    LarderCache<Integer, Integer> cache =
        used(c -> c.setMaximumSize(4).setEvictionPolicy(EvictionPolicy.FIFO));
    Task<Integer> processor = pausedIncrement(cache);

    IntStream.range(1, 50).forEach(key -> cache.put(key, key));
    pause.release();

    assertThat(List.of(processor.join(), cache.get(0))).containsOnly(3);
  }

  @Test
  void aTickerThatFailsAsTheResultIsStoredLeavesNoClaim() {
    AtomicBoolean failing = new AtomicBoolean();
    Ticker ticker =
        () -> {
          if (failing.getAndSet(false)) {
            throw new ArithmeticException();
          }
          return 0;
        };
    LarderCache<Integer, Integer> cache =
        used(c -> c.setExpireAfterWrite(Duration.ofSeconds(5)).setTicker(ticker));

    assertThatThrownBy(
            () ->
                cache.invoke(
                    0,
                    (entry, none) -> {
                      failing.set(true);
                      return increment(entry);
                    }))
        .isInstanceOf(ArithmeticException.class);

    assertThat(Task.call(() -> cache.getAndPut(0, 9)).join()).isEqualTo(2);
  }

  /** A key that runs something when it is compared. */
  private record Nosy(Runnable action) {
    @Override
    public boolean equals(Object other) {
      action.run();
      return false;
    }

    @Override
    public int hashCode() {
      return 0;
    }
  }

  @Test
  void aProcessorStartedFromAKeysEqualsIsRefusedAndClaimsNothing() {
    LarderCache<Object, Integer> cache =
        rig.create(c -> c.setMaximumSize(10).setStoreByValue(false));
    cache.putAll(Map.of(0, 0, 1, 1));
    cache.invoke(1, (entry, none) -> entry.exists());
    Nosy nosy =
        new Nosy(
            () ->
                cache.invoke(
                    1,
                    (entry, none) -> {
                      entry.remove();
                      return null;
                    }));

    assertThatThrownBy(() -> cache.put(nosy, 2)).hasMessageContaining("within a key's equals");

    assertThat(Task.call(() -> cache.getAndPut(1, 3)).join()).isEqualTo(1);
  }

  /** There are more threads than seats, and conditional writes shut the latches all the while. */
  @Test
  void noIncrementIsLostAmongLockedWrites() {
    LarderCache<Integer, Integer> cache = used(configuration -> {});

    Task.race(
        30,
        thread -> {
          for (int call = 0; call < 5_000; call++) {
            if (call % 50 == thread) {
              for (int seen = cache.get(0);
                  !cache.replace(0, seen, seen + 1);
                  seen = cache.get(0)) {}
            } else {
              cache.invoke(0, LatchTest::increment);
            }
          }
        });

    assertThat(cache.get(0)).isEqualTo(2 + 30 * 5_000);
  }

  /** The policy changes flags that share a byte with the latch. The rig checks the queues. */
  @Test
  void theBoundHoldsWhileProcessorsRaceWithEviction() {
    LarderCache<Integer, Integer> cache = used(c -> c.setMaximumSize(64));

    Task.race(
        4,
        thread ->
            new Random(thread)
                .ints(100_000, 0, 80)
                .forEach(key -> cache.invoke(key, LatchTest::increment)));

    assertThat(cache).hasSize(64);
  }
}
