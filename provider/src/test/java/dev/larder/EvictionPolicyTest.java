package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EvictionPolicyTest {
  @Test
  void lruEvictsTheLeastRecentlyUsedUntilTheNewWeightFits() {
    List<String> evicted = new ArrayList<>();
    LoadingCache<String, String> cache =
        CacheBuilder.newBuilder()
            .evictionPolicy(EvictionPolicy.LRU)
            .maximumWeight(10)
            .weigher((String key, String value) -> value.length())
            .removalListener(removal -> evicted.add(removal.getKey()))
            .build(key -> key);

    Stream.of("test", "hello", "a", "a", "hello", "test", "world").forEach(cache::getUnchecked);

    assertThat(evicted).containsExactly("a", "hello");
  }

  @ParameterizedTest
  @CsvSource({"LRU, b c a", "LFU, c d e", "FIFO, a b c"})
  void eachClassicPolicyEvictsInItsOwnOrder(EvictionPolicy policy, String order) {
    StringJoiner evicted = new StringJoiner(" ");
    LoadingCache<String, String> cache =
        CacheBuilder.newBuilder()
            .evictionPolicy(policy)
            .maximumSize(3)
            .removalListener(removal -> evicted.add((String) removal.getKey()))
            .build(key -> key);

    Stream.of("a", "b", "b", "c", "a", "d", "e", "f").forEach(cache::getUnchecked);

    assertThat(evicted).hasToString(order);
  }

  @Test
  void aConcurrencyLevelOfOneMakesLruExactAtAnySize() {
    var cache = CacheBuilder.from("maximumSize=5000,concurrencyLevel=1,evictionPolicy=lru").build();

    IntStream.range(0, 8_000).forEach(key -> cache.put(key, key));

    assertThat(cache.asMap().keySet()).hasSize(5_000).allMatch(key -> (Integer) key >= 3_000);
  }
}
