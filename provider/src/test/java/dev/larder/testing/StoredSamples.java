package dev.larder.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.Serializable;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.cache.Cache;

/**
 * The entries in the fixtures of format 1, which every later release has to read. Neither they nor
 * the fixtures may change; a new format gets new ones.
 */
public final class StoredSamples {
  /** An application's class. */
  public record Sku(String code, DayOfWeek day) implements Serializable {}

  public static final Map<Object, Object> FORMAT_1 =
      Map.of(
          "caf\u00e9",
          "text",
          1L,
          2L,
          3,
          4,
          "x".repeat(300),
          new byte[] {1, 2, 3},
          List.of("a", 1),
          Map.of("day", LocalDate.EPOCH),
          Set.of(1.5, 'c'),
          new BigDecimal("9.99"),
          new Sku("a", DayOfWeek.MONDAY),
          new Sku("b", DayOfWeek.FRIDAY));

  private StoredSamples() {}

  /** Finds each entry by its key, and by iteration. */
  public static void assertAllIn(Cache<Object, Object> cache) {
    FORMAT_1.forEach((key, value) -> assertThat(cache.get(key)).as("%s", key).isEqualTo(value));
    assertThat(cache)
        .map(Cache.Entry::getKey)
        .containsExactlyInAnyOrderElementsOf(FORMAT_1.keySet());
  }
}
