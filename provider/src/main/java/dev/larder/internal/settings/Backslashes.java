package dev.larder.internal.settings;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells the escapes of a properties file from the separators of a Windows path. */
final class Backslashes {
  /** What {@link Properties#store} writes. */
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:[\\\\:=#! ]|u\\p{XDigit}{4})");

  private static final Pattern DRIVE = Pattern.compile("(?<![\\p{L}\\d])[A-Za-z]:\\\\(?!\\\\)");
  private static final Pattern SERVER = Pattern.compile("^(\\W?)\\\\\\\\(?!\\\\)");

  private Backslashes() {}

  /** Whether a backslash escapes nothing that needs it, and so was most likely meant to stay. */
  static boolean hasSingle(String typed) {
    String rest = ESCAPE.matcher(typed).replaceAll("_");
    // Among slashes, one before punctuation is a shell's escape, and reads as it was meant.
    return DRIVE.matcher(typed).find()
        || rest.matches(rest.contains("/") ? "(?s).*\\\\[\\p{L}\\d].*" : "(?s).*\\\\.+");
  }

  /** Reads a path in which single backslashes are separators. */
  static String asPath(String typed) {
    String shared = SERVER.matcher(typed).replaceFirst("$1" + "\\\\".repeat(4));
    return Pattern.compile("\\\\(?:[\\\\:]|u\\p{XDigit}{4})")
        .matcher(shared)
        .replaceAll(found -> Matcher.quoteReplacement(unescape(found.group())));
  }

  /**
   * Reads text as {@link Properties} reads a value.
   *
   * @throws IllegalArgumentException if a Unicode escape is malformed
   */
  static String unescape(String typed) {
    Properties one = new Properties();
    try {
      one.load(new StringReader("key=" + typed));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return one.getProperty("key", "");
  }
}
