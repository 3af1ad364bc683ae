package dev.larder.internal.settings;

import dev.larder.jcache.LarderConfiguration;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import javax.cache.CacheException;

/** The settings of one manager, checked when it is made. */
public final class Settings {
  private static final String PREFIX = "larder.";
  private static final String MAXIMUM_SIZE = "maximum-size";

  /** Bounds by cache name or pattern, the strongest pattern first. */
  private final Map<String, Long> sizes =
      new TreeMap<>(
          Comparator.comparingInt(String::length)
              .reversed()
              .thenComparing(Comparator.naturalOrder()));

  /**
   * Reads the settings among the given properties.
   *
   * @throws CacheException naming the first mistake
   */
  public Settings(Properties properties) {
    Set<Object> keys = new LinkedHashSet<>(properties.stringPropertyNames());
    keys.addAll(properties.keySet());
    for (Object each : keys) {
      if (each instanceof String key && key.startsWith(PREFIX)) {
        Object value = properties.get(key);
        read(key, value != null ? value.toString() : properties.getProperty(key));
      }
    }
  }

  private void read(String key, String value) {
    int dot = key.lastIndexOf('.');
    if (dot <= PREFIX.length() || !key.substring(dot + 1).equals(MAXIMUM_SIZE)) {
      throw mistake(key, "expected larder.<cache name or pattern>." + MAXIMUM_SIZE);
    }
    if (!value.strip().matches("\\d{1,18}")) {
      throw mistake(key, "expected a count such as 10000, but found '" + value + "'");
    }
    sizes.put(key.substring(PREFIX.length(), dot), Long.valueOf(value.strip()));
  }

  private static CacheException mistake(String key, String problem) {
    return new CacheException("Bad setting " + key + " in the manager's properties: " + problem);
  }

  /** Returns the caches that the settings name exactly. */
  public Set<String> declaredCaches() {
    Set<String> names = new TreeSet<>(sizes.keySet());
    names.removeIf(Names::isPattern);
    return names;
  }

  /** An exact name beats the code; a pattern fills only what the code left open. */
  public void apply(String cache, LarderConfiguration<?, ?> configuration) {
    Long exact = Names.isPattern(cache) ? null : sizes.get(cache);
    if (exact != null) {
      configuration.setMaximumSize(exact);
    } else if (configuration.getMaximumSize().isEmpty()
        && configuration.getMaximumWeight().isEmpty()
        && !Names.isTimestampsRegion(cache)) {
      sizes.entrySet().stream()
          .filter(size -> Names.matches(size.getKey(), cache))
          .findFirst()
          .ifPresent(size -> configuration.setMaximumSize(size.getValue()));
    }
  }
}
