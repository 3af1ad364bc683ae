package dev.larder.internal.settings;

import java.util.List;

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

  /** Hibernate reads a lost timestamp as "never changed", and then serves stale query results. */
  static boolean isTimestampsRegion(String name) {
    return TIMESTAMPS_REGIONS.stream().anyMatch(name::endsWith);
  }
}
