package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.EvictionPolicy;
import dev.larder.testing.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BoundTest {
  @RegisterExtension final Rig rig = new Rig();

  private LarderCache<Integer, Integer> weighted(long maximum) {
    return rig.create(
        configuration -> configuration.setMaximumWeight(maximum, (key, value) -> value));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 100, 5_000})
  void theCacheFillsToItsBoundExactlyAndKeepsEachNewEntry(int maximum) {
    LarderCache<Integer, Integer> cache = rig.create(c -> c.setMaximumSize(maximum));
    Random random = new Random(maximum);

    for (int count = 1; count <= 20_000; count++) {
      int key = count * 1024 + random.nextInt(4);
      cache.put(key, count);
      assertThat(cache.get(key)).isEqualTo(maximum == 0 ? null : count);
      assertThat(cache.size()).isEqualTo(Math.min(count, maximum));
    }
    assertThat(cache.statistics().getCacheEvictions()).isEqualTo(20_000 - maximum);
  }

  @Test
  void oneEntryMayTakeTheWholeBudgetButNoMore() {
    var cache = weighted(10_000);
    IntStream.range(0, 100).forEach(key -> cache.put(key, 10));

    cache.put(-1, 10_001);
    assertThat(cache.size()).isEqualTo(100);
    cache.put(-2, 9_000);
    assertThat(cache.size()).isEqualTo(101);
    cache.put(-2, 10_000);
    assertThat(Rig.contents(cache)).containsOnlyKeys(-2);
    cache.put(-2, 10_001);
    assertThat(cache.size()).isZero();
  }

  @Test
  void theTotalWeightMayPassTheRangeOfInt() {
    var cache = weighted(5_000_000_000L);

    IntStream.range(0, 20).forEach(key -> cache.put(key, 1_000_000_000));

    assertThat(cache.weight()).isEqualTo(5_000_000_000L);
  }

  @Test
  void weightZeroPinsAnEntry() {
    var cache = weighted(10);
    cache.put(-1, 5);
    cache.put(-1, 0);

    IntStream.range(0, 100).forEach(key -> cache.put(key, 3));
    cache.resize(0);

    assertThat(Rig.contents(cache)).containsOnlyKeys(-1);
  }

  @Test
  void aNegativeWeightIsRefusedAndTheOldValueStays() {
    var cache = weighted(10);
    cache.put(1, 1);

    assertThatThrownBy(() -> cache.put(1, -1)).hasMessageContaining("negative weight");
    assertThat(cache.get(1)).isEqualTo(1);
  }

  @Test
  void anUnboundedCacheCanBeBoundedAndGrowAgain() {
    LarderCache<Integer, Integer> cache = rig.create();
    IntStream.range(0, 50_000).forEach(key -> cache.put(key, key));
    assertThat(cache.size()).isEqualTo(50_000);

    cache.resize(3);
    assertThat(cache.size()).isEqualTo(3);
    cache.resize(1_000);
    IntStream.range(0, 5_000).forEach(key -> cache.put(-key, key));

    assertThat(cache.size()).isEqualTo(1_000);
    assertThat(cache.getConfiguration(LarderConfiguration.class).getMaximumSize()).hasValue(1_000);
  }

  @Test
  void keysMutatedAfterThePutAreStillEvicted() {
    LarderCache<List<Integer>, Integer> cache =
        rig.create(configuration -> configuration.setMaximumSize(20).setStoreByValue(false));

    for (int count = 0; count < 1_000; count++) {
      List<Integer> key = new ArrayList<>();
      cache.put(key, count);
      key.add(count);
    }

    assertThat(cache.size()).isEqualTo(20);
  }

  @Test
  void racingWritersNeitherOverfillNorOverEvict() {
    LarderCache<Integer, Integer> cache = rig.create(c -> c.setMaximumSize(2_000));

    Task.race(4, thread -> IntStream.range(0, 50_000).forEach(n -> cache.put(n * 4 + thread, n)));

    assertThat(cache.size()).isEqualTo(2_000);
  }

  @Test
  void theBookkeepingSurvivesEveryKindOfWriteAtOnce() {
    LarderCache<Integer, Integer> cache =
        rig.create(
            configuration ->
                configuration
                    .setMaximumWeight(600, (key, value) -> value % 8)
                    .setExpiryPolicyFactory(TouchedExpiryPolicy.factoryOf(Rig.seconds(5))));

    Task.race(
        4,
        thread -> {
          Random random = new Random(thread);
          for (int step = 0; step < 40_000; step++) {
            int key = random.nextInt(500);
            int value = random.nextInt(100);
            switch (random.nextInt(8)) {
              case 0 -> cache.remove(key);
              case 1 -> cache.put(key, value, Duration.ofSeconds(value));
              case 2 -> cache.getOrCompute(key, any -> value);
              case 3 -> cache.replace(key, Objects.requireNonNullElse(cache.get(key), 0), value);
              case 4 -> rig.ticker.advance(Duration.ofMillis(value));
              case 5 -> cache.resize(value == 0 ? 100 : 600);
              default -> cache.put(key, value);
            }
            if (step % 5_000 == 4_000) {
              cache.clear();
            }
          }
        });

    assertThat(cache.weight())
        .isGreaterThanOrEqualTo(Rig.contents(cache).values().stream().mapToInt(n -> n % 8).sum());
  }

  @Test
  void theEvictionPolicyCanBeChosen() {
    LarderCache<Integer, Integer> cache =
        rig.create(c -> c.setMaximumSize(2).setEvictionPolicy(EvictionPolicy.FIFO));

    Stream.of(1, 2, 1, 1, 3).forEach(key -> cache.getOrCompute(key, any -> key));

    assertThat(Rig.contents(cache)).containsOnlyKeys(2, 3);
  }

  @Test
  void hotEntriesOutliveAScan() {
    LarderCache<Integer, Integer> cache = rig.create(c -> c.setMaximumSize(1_000));
    IntStream.range(0, 5_000).forEach(n -> cache.getOrCompute(n % 500, key -> key));

    IntStream.range(1_000, 50_000).forEach(key -> cache.getOrCompute(key, any -> key));

    assertThat(IntStream.range(0, 500).filter(cache::containsKey).count()).isGreaterThan(480);
  }

  @Test
  void threadsThatSeeTheSameExcessDoNotBothEvictForIt() {
    LarderCache<Integer, Integer> cache = rig.create(c -> c.setMaximumSize(4_000));
    for (int round = 0; round < 100; round++) {
      cache.resize(4_000);
      IntStream.range(0, 4_000).forEach(key -> cache.put(key, key));
      Task.race(4, thread -> cache.resize(100));
      assertThat(cache.size()).isEqualTo(100);
    }
  }
}
