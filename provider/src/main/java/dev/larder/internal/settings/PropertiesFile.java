package dev.larder.internal.settings;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.CacheException;

/** Turns a properties file, in whatever encoding an editor saved it, into its lines. */
final class PropertiesFile {
  private static final Pattern KEY =
      Pattern.compile("(?s)((?:[^\\\\=: \t\f]++|\\\\.?)*+)[ \t\f\n]*+[=:]?[ \t\f\n]*+(.*)");
  private static final Pattern SETTING = Pattern.compile("(?i)larder\\.\\S+\\.[a-z-]+\\s*[=:].*");

  private PropertiesFile() {}

  /** Returns every assignment, repeated keys included. */
  static List<Line> parse(String name, byte[] bytes) {
    // A byte-order mark also turns up in the middle, when files are joined.
    String text = Text.decode(bytes).replace("\uFEFF", "").replaceAll("[\u00A0\u2007\u202F]", " ");

    if (text.indexOf('\0') >= 0) {
      throw unreadable(name, "it is not text in UTF-8, UTF-16 or Latin-1");
    }
    List<String> rows = text.lines().map(row -> row.replaceFirst("^[ \t\f]+", "")).toList();
    List<Line> lines = new ArrayList<>();
    for (int first = 0, end; first < rows.size(); first = end) {
      end = first + 1;
      if (rows.get(first).matches("(?s)([#!].*|\\\\)?")) {
        continue;
      }
      while (continues(rows, end) && !isSwallowed(rows, end)) {
        end++;
      }
      int formalEnd = end;
      while (continues(rows, formalEnd)) {
        formalEnd++;
      }
      lines.add(read(name, rows.subList(first, end), rows.subList(first, formalEnd)));
    }
    lines.forEach(line -> Text.warnIfGuessed(name, line.key(), bytes));
    return lines;
  }

  /** Whether, by the format's rules, a row belongs to the one before it. */
  private static boolean continues(List<String> rows, int index) {
    return index < rows.size() && rows.get(index - 1).replace("\\\\", "").endsWith("\\");
  }

  /** Whether the backslash before a row is rather the end of a path, or a slip. */
  private static boolean isSwallowed(List<String> rows, int index) {
    String row = rows.get(index);
    return row.isEmpty()
        || SETTING.matcher(row).matches()
        || (row.matches("[#!](\\s.*|larder\\..*)?") && !continues(rows, index + 1));
  }

  private static Line read(String name, List<String> meant, List<String> formal) {
    Matcher parts = split(meant);
    try {
      String key = Backslashes.unescape(parts.group(1).replace("\n", ""));
      if (Locations.isOtherFormat(name) && !key.matches("(?is)larder\\..+\\..+")) {
        throw unreadable(name, Locations.FORMATS);
      }
      return Assignment.inFile(name, key, parts.group(2), split(formal).group(2));
    } catch (IllegalArgumentException e) {
      throw unreadable(name, e.getMessage() + " Write a backslash twice.");
    }
  }

  /** Returns the key and the value, with a line break wherever a row was continued. */
  private static Matcher split(List<String> rows) {
    Matcher parts = KEY.matcher(String.join("\n", rows).replace("\\\n", "\n"));
    if (!parts.matches()) {
      throw new IllegalStateException("Any text has a key and a value");
    }
    return parts;
  }

  private static CacheException unreadable(String name, String reason) {
    return new CacheException("Cannot read the settings file " + name + ": " + reason);
  }
}
