package dev.larder.internal.settings;

import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Fills in {@code ${NAME}}, {@code ${NAME:default}} and a shell's {@code ${NAME:-default}}.
 * Failures are as in {@link Values}.
 */
public final class Placeholders {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{([^:{}]*)(?::([^{}]*))?}");

  private Placeholders() {}

  public static String fill(String text) {
    return fill(text, /* shell= */ true);
  }

  /** Takes all that follows the colon for the default. Data may be stored under such a reading. */
  public static String fillVerbatim(String text) {
    return fill(text, /* shell= */ false);
  }

  private static String fill(String text, boolean shell) {
    if (PLACEHOLDER.matcher(text).replaceAll("").contains("${")) {
      throw new IllegalArgumentException(
          "expected ${NAME} or ${NAME:default}, none within another");
    }
    return PLACEHOLDER
        .matcher(text)
        .replaceAll(found -> Matcher.quoteReplacement(valueOf(found, shell)));
  }

  private static String valueOf(MatchResult placeholder, boolean shell) {
    String name = placeholder.group(1).strip();
    String fallback = placeholder.group(2);
    String found = lookUp(name);
    if (shell && fallback != null && fallback.matches("(?s)[-=].*")) {
      return found == null || found.isEmpty() ? fallback.substring(1) : found;
    }
    if (found == null && fallback == null) {
      throw new IllegalArgumentException(
          "there is no system property or environment variable '%s'; set it, or write ${%s:default}"
              .formatted(name, name));
    }
    return found != null ? found : fallback;
  }

  /** Whether a placeholder falls back on what another program would not take for a default. */
  static boolean hasForeignSyntax(String text) {
    return PLACEHOLDER.matcher(text).results().anyMatch(Placeholders::isForeign);
  }

  /** A shell's {@code :?} and {@code :+}, and the lookups of Log4j. */
  private static boolean isForeign(MatchResult placeholder) {
    String name = placeholder.group(1).strip();
    String fallback = placeholder.group(2);
    if (fallback == null || lookUp(name) != null) {
      return false;
    }
    boolean namesVariable = lookUp(fallback) != null || fallback.matches("[A-Z_]+|\\w+[._:].*");
    return fallback.matches("(?s)[?+].*") || (name.matches("env|sys") && namesVariable);
  }

  private static @Nullable String lookUp(String name) {
    return name.isEmpty() ? null : System.getProperty(name, System.getenv(name));
  }
}
