package dev.larder.internal.settings;

import java.nio.file.Path;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses values. A bad one throws {@link IllegalArgumentException}, saying what was expected. */
public final class Values {
  /** Stands for {@code never}. */
  static final Duration NEVER = Duration.ofSeconds(Long.MAX_VALUE);

  /** Stands for {@code none}, in place of a tier. */
  static final Object NONE = "none";

  /** In place of a Redis URI, for the Spring Boot starter to fill in. */
  public static final String SPRING = "spring";

  private static final List<String> QUOTES = List.of("\"\"", "''", "\u201C\u201D", "\u2018\u2019");
  private static final String DIGITS = "\\d[\\d_]{0,30}";
  private static final Pattern TERM = Pattern.compile("\\G(" + DIGITS + ")\\s*([a-z]+)\\s*");
  private static final String DURATION =
      "expected a whole number with a unit, such as 500ms, 30s, 10m, 2h or 1d; PT10M; or never";

  private Values() {}

  public static Long count(String text) {
    try {
      if (text.matches(DIGITS)) {
        return Long.valueOf(text.replace("_", ""));
      }
    } catch (NumberFormatException tooLarge) {
      throw new IllegalArgumentException("expected a count of at most " + Long.MAX_VALUE, tooLarge);
    }
    throw new IllegalArgumentException(
        "expected a count such as 10000 or 10_000"
            + (text.equals("-1") ? " (for no limit, leave the setting out)" : ""));
  }

  static Integer batchSize(String text) {
    long count = count(text);
    if (count < 1 || count > Integer.MAX_VALUE) {
      throw new IllegalArgumentException("expected a count from 1 to " + Integer.MAX_VALUE);
    }
    return (int) count;
  }

  /** A bare number is refused, since 0.5 could be a half or half a percent. */
  static Double share(String text) {
    if (!text.matches("0|\\d{1,2}(\\.\\d{1,9})?\\s*%")) {
      throw new IllegalArgumentException("expected a percentage below 100, such as 10%");
    }
    return Double.parseDouble(text.replace("%", "")) / 100;
  }

  /** Drops the spaces and quotes around a value. */
  public static String unquote(String value) {
    String text = value.strip();
    return isQuoted(text) ? text.substring(1, text.length() - 1).strip() : text;
  }

  static boolean isQuoted(String text) {
    return text.length() >= 2
        && QUOTES.contains("" + text.charAt(0) + text.charAt(text.length() - 1));
  }

  static boolean isNone(String text) {
    return text.equalsIgnoreCase("none");
  }

  static Path path(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("expected a path, or none");
    }
    if (text.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(
          "expected a path, with each backslash written twice; or none");
    }
    return Path.of(
        text.replaceFirst("^~(?=/|$)", Matcher.quoteReplacement(System.getProperty("user.home"))));
  }

  static String redisUri(String text) {
    if (text.equalsIgnoreCase(SPRING)) {
      return SPRING;
    }
    if (!text.matches("rediss?(-[a-z]+)?://\\S+")) {
      throw new IllegalArgumentException(
          "expected a URI such as redis://host:6379, rediss://host or redis-sentinel://host#master; or none");
    }
    return text;
  }

  public static Boolean flag(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw new IllegalArgumentException("expected true or false");
    };
  }

  /** Returns the keyword in upper case. */
  public static String keyword(String text, String... choices) {
    if (!List.of(choices).contains(text.toLowerCase(Locale.ROOT))) {
      throw new IllegalArgumentException("expected one of " + String.join(", ", choices));
    }
    return text.toUpperCase(Locale.ROOT);
  }

  static Duration duration(String given) {
    String text = given.toLowerCase(Locale.ROOT);
    try {
      Duration duration =
          text.equals("never") ? NEVER : text.startsWith("p") ? Duration.parse(text) : sum(text);
      if (duration.isNegative()) {
        throw new IllegalArgumentException(DURATION);
      }
      return duration;
    } catch (DateTimeParseException | ArithmeticException | NumberFormatException e) {
      throw new IllegalArgumentException(DURATION, e);
    }
  }

  static Duration positiveDuration(String text) {
    Duration duration = duration(text);
    if (duration.isZero()) {
      throw new IllegalArgumentException("expected a duration above zero, or never");
    }
    return duration;
  }

  /** Reads one or more terms, as in {@code 1h 30m}. */
  private static Duration sum(String text) {
    Duration sum = Duration.ZERO;
    int end = -1;
    for (Matcher term = TERM.matcher(text); term.find(); end = term.end()) {
      long amount = Long.parseLong(term.group(1).replace("_", ""));
      sum = sum.plus(amount, unit(term.group(2)).toChronoUnit());
    }
    if (end != text.length()) {
      throw new IllegalArgumentException(DURATION);
    }
    return sum;
  }

  private static TimeUnit unit(String name) {
    return switch (name) {
      case "ms", "milli", "millis", "millisecond", "milliseconds" -> TimeUnit.MILLISECONDS;
      case "s", "sec", "secs", "second", "seconds" -> TimeUnit.SECONDS;
      case "m", "min", "mins", "minute", "minutes" -> TimeUnit.MINUTES;
      case "h", "hr", "hrs", "hour", "hours" -> TimeUnit.HOURS;
      case "d", "day", "days" -> TimeUnit.DAYS;
      default -> throw new IllegalArgumentException(DURATION);
    };
  }
}
