package dev.larder.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCache;
import java.time.LocalDate;
import java.util.List;
import javax.cache.Cache;

/**
 * What the fixtures of record format 2 hold: two entries, a stale value and an absence, each kept
 * for a hundred years. Neither these nor the fixtures may change.
 */
public final class StoredRemnants {
  public static final List<String> SETTINGS =
      List.of("expire-after-write=36500d", "stale-if-error=36500d", "cache-absent=36500d");

  private StoredRemnants() {}

  public static void assertAllIn(LarderCache<Object, Object> cache) {
    assertThat(cache.get("live")).isEqualTo("text");
    assertThat(cache.get(List.of("a", 1))).isEqualTo(LocalDate.EPOCH);
    assertThat(cache.get("stale")).isNull();
    assertThat(cache).map(Cache.Entry::getKey).containsExactlyInAnyOrder("live", List.of("a", 1));

    Object stale =
        cache.getOrCompute(
            "stale",
            key -> {
              throw new IllegalStateException("the source is down");
            });
    assertThat(stale).isEqualTo(7L);
    assertThat(cache.getOrCompute("absent", key -> "asked again")).isNull();
  }
}
