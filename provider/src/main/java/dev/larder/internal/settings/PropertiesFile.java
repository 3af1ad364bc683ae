package dev.larder.internal.settings;

import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Turns a properties file, in whatever encoding an editor saved it, into its lines. */
final class PropertiesFile {

  private PropertiesFile() {}

  /** Returns every assignment, repeated keys included. */
  static List<Line> parse(String name, byte[] bytes) {
    // A byte-order mark also turns up in the middle, when files are joined.
    String text = Text.decode(bytes).replace("\uFEFF", "").replaceAll("[\u00A0\u2007\u202F]", " ");

    if (text.indexOf('\0') >= 0) {
      throw unreadable(name, "it is not text in UTF-8, UTF-16 or Latin-1");
    }
    List<Line> lines = new ArrayList<>();
    Properties collector =
        new Properties() {
          @Override
          public synchronized @Nullable Object put(Object key, Object value) {
            lines.add(new Line(name, (String) key, (String) value));
            return null;
          }
        };
    try {
      collector.load(new StringReader(text));
    } catch (IOException | IllegalArgumentException e) {
      throw unreadable(name, e.getMessage() + " Write a backslash twice.");
    }
    lines.forEach(line -> Text.warnIfGuessed(name, line.key(), bytes));
    return lines;
  }

  private static CacheException unreadable(String name, String reason) {
    return new CacheException("Cannot read the settings file " + name + ": " + reason);
  }
}
