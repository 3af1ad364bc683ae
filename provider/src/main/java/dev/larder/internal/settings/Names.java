package dev.larder.internal.settings;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Cache names, and the patterns that match them. */
final class Names {
  /** Hibernate's name for the region today and in the past. A prefix may come before it. */
  private static final List<String> TIMESTAMPS_REGIONS =
      List.of(
          "default-update-timestamps-region",
          "org.hibernate.cache.spi.TimestampsRegion",
          "org.hibernate.cache.spi.UpdateTimestampsCache");

  private Names() {}

  static boolean isPattern(String name) {
    return name.indexOf('*') >= 0;
  }

  /** {@code *} matches any run of characters, and all else matches itself. */
  static boolean matches(String pattern, String name) {
    String[] parts = pattern.split("\\*", -1);
    if (parts.length == 1 || !name.startsWith(parts[0])) {
      return pattern.equals(name);
    }
    int from = parts[0].length();
    for (int index = 1; index < parts.length - 1; index++) {
      int found = name.indexOf(parts[index], from);
      if (found < 0) {
        return false;
      }
      from = found + parts[index].length();
    }
    return name.substring(from).endsWith(parts[parts.length - 1]);
  }

  /** Returns what is left of a name in an environment variable. */
  static String loosely(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
  }

  /** Hibernate reads a lost timestamp as "never changed", and then serves stale query results. */
  static boolean isTimestampsRegion(String name) {
    return TIMESTAMPS_REGIONS.stream().anyMatch(name::endsWith);
  }

  /** Returns how many insertions, deletions and substitutions turn one word into another. */
  static int distance(String word, String typed) {
    int[] row = IntStream.rangeClosed(0, typed.length()).toArray();
    for (int i = 0; i < word.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < typed.length(); j++) {
        int substitution = diagonal + (word.regionMatches(true, i, typed, j, 1) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(substitution, 1 + Math.min(row[j], diagonal));
      }
    }
    return row[typed.length()];
  }
}
