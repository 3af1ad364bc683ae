package dev.larder.internal.settings;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the comment that follows a value, which the properties format does not know of. */
final class Comments {
  private static final Pattern QUOTED =
      Pattern.compile("(?s)\\s*(\".*?\"|'.*?'|\u201C.*?\u201D|\u2018.*?\u2019)\\s*(?:#.*)?");

  private Comments() {}

  /**
   * Drops each {@code #} that follows a space, with the rest of its line, unless it is within
   * quotes or a placeholder.
   *
   * @param escapes whether a backslash protects the next character
   * @param spaced whether only a {@code #} with a space after it too begins a comment
   */
  static String strip(String value, boolean escapes, boolean spaced) {
    Matcher quoted = QUOTED.matcher(value);
    if (quoted.matches()) {
      return quoted.group(1);
    }
    StringBuilder kept = new StringBuilder();
    boolean afterSpace = false;
    for (int at = 0, next; at < value.length(); at = next) {
      char c = value.charAt(at);
      next = at + 1;
      boolean beforeSpace = next == value.length() || Character.isWhitespace(value.charAt(next));
      boolean beginsLine = at == 0 || value.charAt(at - 1) == '\n';
      if (c == '#' && (beforeSpace ? afterSpace || beginsLine : afterSpace && !spaced)) {
        int end = value.indexOf('\n', at);
        next = end < 0 ? value.length() : end;
        continue;
      }
      if (c == '\\' && escapes && !beforeSpace) {
        next++;
      } else if (value.startsWith("${", at)) {
        next = Math.max(next, value.indexOf('}', at) + 1);
      }
      kept.append(value, at, next);
      // A line break stands where a line was continued, and is no space.
      afterSpace = c == '\n' ? afterSpace : Character.isWhitespace(c);
    }
    return kept.toString();
  }
}
