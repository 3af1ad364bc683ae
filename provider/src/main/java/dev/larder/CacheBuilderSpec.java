package dev.larder;

import dev.larder.internal.size.Sizes;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A {@link CacheBuilder}'s options as text: {@code maximumSize=1000,expireAfterWrite=10m,weakKeys}.
 *
 * <ul>
 *   <li>Numbers: {@code initialCapacity}, {@code concurrencyLevel}, {@code maximumSize}, {@code
 *       maximumWeight}, {@code refreshBatchSize}
 *   <li>Durations, a whole number and {@code d}, {@code h}, {@code m} or {@code s}: {@code
 *       expireAfterWrite}, {@code expireAfterAccess}, {@code refreshAfterWrite}, {@code
 *       staleIfError}, {@code loadTimeout}, {@code cacheAbsent}. The last three also take {@code
 *       ms}, and all take ISO-8601's {@code PT10M}
 *   <li>{@code maximumMemory}: a size such as {@code 64MB}, or {@code 10%} of the largest heap
 *   <li>{@code expiryJitter}: a percentage, such as {@code 10%}
 *   <li>Flags, with no value: {@code weakKeys}, {@code weakValues}, {@code softValues}, {@code
 *       recordStats}
 *   <li>{@code evictionPolicy}: {@code adaptive}, {@code lru}, {@code lfu} or {@code fifo}
 * </ul>
 */
public final class CacheBuilderSpec {
  private final String text;

  /** A number, a duration, a policy, or true for a flag. */
  private final Map<String, Object> options = new LinkedHashMap<>();

  private CacheBuilderSpec(String text) {
    this.text = text;
  }

  /**
   * Reads a specification. Spaces around names and values are ignored.
   *
   * @throws IllegalArgumentException if an option is unknown, malformed, repeated or in conflict
   */
  public static CacheBuilderSpec parse(String specification) {
    CacheBuilderSpec spec = new CacheBuilderSpec(specification);
    if (!specification.isBlank()) {
      for (String option : specification.split(",", -1)) {
        try {
          spec.add(option);
          spec.applyTo(CacheBuilder.newBuilder());
        } catch (IllegalArgumentException
            | IllegalStateException
            | ArithmeticException
            | DateTimeParseException e) {
          throw new IllegalArgumentException(
              "Bad option '%s' in '%s': %s"
                  .formatted(option.strip(), specification, e.getMessage()),
              e);
        }
      }
    }
    return spec;
  }

  /** Returns the specification of a cache that keeps nothing. */
  public static CacheBuilderSpec disableCaching() {
    return parse("maximumSize=0");
  }

  private void add(String option) {
    String[] parts = option.split("=", 2);
    String given = parts[0].strip();
    String name = given.equals("refreshInterval") ? "refreshAfterWrite" : given;
    String value = parts.length == 1 ? "" : parts[1].strip();
    Object parsed =
        switch (name) {
          case "initialCapacity", "concurrencyLevel", "refreshBatchSize" ->
              Math.toIntExact(number(value));
          case "maximumSize", "maximumWeight" -> Long.valueOf(number(value));
          case "expireAfterWrite", "expireAfterAccess", "refreshAfterWrite" -> duration(value);
          case "staleIfError", "loadTimeout", "cacheAbsent" ->
              value.endsWith("ms")
                  ? Duration.ofMillis(number(value.substring(0, value.length() - 2)))
                  : duration(value);
          case "maximumMemory" -> Sizes.onHeap(value);
          case "expiryJitter" -> share(value);
          case "evictionPolicy" -> policy(value);
          case "weakKeys", "weakValues", "softValues", "recordStats" -> {
            check(parts.length == 1, "it takes no value");
            yield true;
          }
          default -> throw new IllegalArgumentException("there is no such option");
        };
    check(options.put(name, parsed) == null, "it is given twice");
  }

  private static long number(String value) {
    check(value.matches("[+-]?\\d+(_\\d+)*"), "expected a whole number");
    return Long.parseLong(value.replace("_", ""));
  }

  private static Duration duration(String value) {
    if (value.matches("[pP].*")) {
      return Duration.parse(value);
    }
    check(value.matches("[+-]?\\d+[dhms]"), "expected a whole number and d, h, m or s");
    long amount = number(value.substring(0, value.length() - 1));
    TimeUnit unit =
        switch (value.charAt(value.length() - 1)) {
          case 'd' -> TimeUnit.DAYS;
          case 'h' -> TimeUnit.HOURS;
          case 'm' -> TimeUnit.MINUTES;
          default -> TimeUnit.SECONDS;
        };
    return Duration.ofNanos(unit.toNanos(amount));
  }

  private static Double share(String value) {
    check(value.matches("\\d{1,2}(\\.\\d+)?%"), "expected a percentage below 100, such as 10%");
    return Double.parseDouble(value.replace("%", "")) / 100;
  }

  private static EvictionPolicy policy(String value) {
    check(value.matches("(?i)adaptive|lru|lfu|fifo"), "expected adaptive, lru, lfu or fifo");
    return EvictionPolicy.valueOf(value.toUpperCase(Locale.ROOT));
  }

  private static void check(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  void applyTo(CacheBuilder<Object, Object> builder) {
    options.forEach(
        (name, value) -> {
          switch (name) {
            case "initialCapacity" -> builder.initialCapacity((Integer) value);
            case "concurrencyLevel" -> builder.concurrencyLevel((Integer) value);
            case "maximumSize" -> builder.maximumSize((Long) value);
            case "maximumWeight" -> builder.maximumWeight((Long) value);
            case "maximumMemory" -> builder.maximumMemory((Long) value);
            case "expireAfterWrite" -> builder.expireAfterWrite((Duration) value);
            case "expireAfterAccess" -> builder.expireAfterAccess((Duration) value);
            case "refreshAfterWrite" -> builder.refreshAfterWrite((Duration) value);
            case "staleIfError" -> builder.staleIfError((Duration) value);
            case "loadTimeout" -> builder.loadTimeout((Duration) value);
            case "cacheAbsent" -> builder.cacheAbsent((Duration) value);
            case "expiryJitter" -> builder.expiryJitter((Double) value);
            case "refreshBatchSize" -> builder.refreshBatchSize((Integer) value);
            case "evictionPolicy" -> builder.evictionPolicy((EvictionPolicy) value);
            case "weakKeys" -> builder.weakKeys();
            case "weakValues" -> builder.weakValues();
            case "softValues" -> builder.softValues();
            default -> builder.recordStats();
          }
        });
  }

  /** Returns text that parses to an equal specification. */
  public String toParsableString() {
    return text;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CacheBuilderSpec spec && options.equals(spec.options);
  }

  @Override
  public int hashCode() {
    return options.hashCode();
  }

  @Override
  public String toString() {
    return "CacheBuilderSpec{" + text + "}";
  }
}
