package dev.larder.internal.settings;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * One key and its value as they were written, and where.
 *
 * @param text the value with its placeholders filled in, and without spaces or quotes around it
 */
public record Line(String source, String key, String value, String text) {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{([^:{}]*)(?::([^{}]*))?}");
  private static final List<String> QUOTES = List.of("\"\"", "''", "\u201C\u201D", "\u2018\u2019");

  public Line(String source, String key, String value) {
    this(source, key, value, new Line(source, key, value, value).resolve());
  }

  private String resolve() {
    if (PLACEHOLDER.matcher(value).replaceAll("").contains("${")) {
      throw mistake("expected ${NAME} or ${NAME:default}");
    }
    String filled =
        PLACEHOLDER
            .matcher(value)
            .replaceAll(
                found -> Matcher.quoteReplacement(lookUp(found.group(1).strip(), found.group(2))))
            .strip();
    boolean quoted =
        filled.length() >= 2
            && QUOTES.contains("" + filled.charAt(0) + filled.charAt(filled.length() - 1));
    return quoted ? filled.substring(1, filled.length() - 1).strip() : filled;
  }

  private String lookUp(String name, @Nullable String fallback) {
    String found = name.isEmpty() ? null : System.getProperty(name, System.getenv(name));
    if (found == null && fallback == null) {
      throw mistake(
          "there is no system property or environment variable '%s'; set it, or write ${%s:default}"
              .formatted(name, name));
    }
    return requireNonNullElse(found, fallback);
  }

  /** The value is shown as it was written, so that what a placeholder stands for stays private. */
  CacheException badValue(@Nullable String expected) {
    return mistake(expected + ", but found '" + value.strip() + "'");
  }

  CacheException mistake(String problem) {
    return new CacheException(
        Secrets.hide("Bad setting '" + key + "' in " + source + ": " + problem));
  }
}
