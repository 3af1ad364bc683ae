package dev.larder.guava;

import com.google.common.base.Splitter;
import com.google.common.cache.CacheBuilderSpec;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Gets the options out of a specification, which shows only its text. Guava has checked that. */
final class SpecReader {
  // Guava's own idea of white space is wider than String.strip's.
  private static final Splitter OPTIONS = Splitter.on(',').trimResults().omitEmptyStrings();
  private static final Splitter PARTS = Splitter.on('=').trimResults();

  private SpecReader() {}

  static void read(CacheBuilderSpec spec, Settings<?, ?> settings) {
    for (String option : OPTIONS.split(spec.toParsableString())) {
      List<String> parts = PARTS.splitToList(option);
      String value = parts.size() > 1 ? parts.get(1) : "";
      switch (parts.get(0)) {
        case "initialCapacity" -> settings.initialCapacity = Integer.valueOf(value);
        case "concurrencyLevel" -> settings.concurrencyLevel = Integer.valueOf(value);
        case "maximumSize" -> settings.maximumSize = Long.valueOf(value);
        case "maximumWeight" -> settings.maximumWeight = Long.valueOf(value);
        case "expireAfterWrite" -> settings.afterWrite = duration(value);
        case "expireAfterAccess" -> settings.afterAccess = duration(value);
        case "refreshAfterWrite", "refreshInterval" -> settings.refresh = duration(value);
        case "weakKeys" -> settings.weakKeys = true;
        case "weakValues" -> settings.weakValues = true;
        case "softValues" -> settings.softValues = true;
        case "recordStats" -> settings.recordStats = true;
        default -> throw new IllegalArgumentException("Larder lacks the option " + option);
      }
    }
  }

  private static Duration duration(String value) {
    int last = value.length() - 1;
    TimeUnit unit =
        switch (value.charAt(last)) {
          case 'd' -> TimeUnit.DAYS;
          case 'h' -> TimeUnit.HOURS;
          case 'm' -> TimeUnit.MINUTES;
          case 's' -> TimeUnit.SECONDS;
          default -> throw new IllegalArgumentException("Larder lacks the unit in " + value);
        };
    return Settings.duration(Long.parseLong(value.substring(0, last)), unit);
  }
}
