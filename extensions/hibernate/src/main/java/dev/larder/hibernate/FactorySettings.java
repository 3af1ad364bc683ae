package dev.larder.hibernate;

import dev.larder.jcache.LarderCacheManager;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.CacheManager;
import javax.cache.configuration.CompleteConfiguration;
import org.hibernate.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Reads the factory's settings from Hibernate's properties. */
final class FactorySettings {
  private static final String OWN = "hibernate.cache.larder.";
  private static final String CLOCK_SKEW = OWN + "clock_skew";
  private static final String LOCK_TIMEOUT = OWN + "lock_timeout";
  private static final String DEFAULTS = OWN + "defaults";

  // These are hibernate-jcache's, so that an application moves by naming another factory.
  private static final String JCACHE = "hibernate.javax.cache.";
  private static final String MANAGER = JCACHE + "cache_manager";
  private static final String FILE = JCACHE + "uri";

  private static final Pattern DURATION = Pattern.compile("(\\d{1,9}) *(ms|s|m|h)");
  private static final Map<String, ChronoUnit> UNITS =
      Map.of(
          "ms", ChronoUnit.MILLIS,
          "s", ChronoUnit.SECONDS,
          "m", ChronoUnit.MINUTES,
          "h", ChronoUnit.HOURS);

  private final Map<String, Object> values;

  FactorySettings(Map<String, Object> values) {
    this.values = values;
    List<String> known = List.of(CLOCK_SKEW, LOCK_TIMEOUT, DEFAULTS);
    for (Object key : values.keySet()) {
      if (key instanceof String name && name.startsWith(OWN) && !known.contains(name)) {
        throw mistake(name, "there is no such setting; Larder's are " + known);
      }
    }
    warnUnless(JCACHE + "provider", LarderCachingProvider.class.getName());
    warnUnless(JCACHE + "missing_cache_strategy", "create(-warn)?");
  }

  private void warnUnless(String key, String harmless) {
    Object value = values.get(key);
    if (value != null && !value.toString().strip().matches(harmless)) {
      Log.warn(
          ("'%s' is not read, since Hibernate's caches are larder-hibernate's; set"
                  + " 'hibernate.cache.region.factory_class = jcache' if they are not to be")
              .formatted(key));
    }
  }

  private static CacheException mistake(String key, String problem) {
    return new CacheException("Bad setting '" + key + "' in Hibernate's properties: " + problem);
  }

  Timing timing(Clock clock) {
    // Two clocks that agree can still be read either side of a tick.
    Duration skew = duration(CLOCK_SKEW, Duration.ofMillis(50), Duration.ZERO).plusMillis(1);
    Duration timeout = duration(LOCK_TIMEOUT, Duration.ofMinutes(1), Duration.ofMillis(1));
    return new Timing(clock, Clock.unitsOf(skew), Clock.unitsOf(timeout));
  }

  private Duration duration(String key, Duration otherwise, Duration least) {
    Object value = values.get(key);
    Duration duration = value == null ? otherwise : parse(value.toString().strip());
    if (duration == null
        || duration.compareTo(least) < 0
        || duration.compareTo(Duration.ofDays(1)) > 0) {
      throw mistake(
          key,
          "expected a duration from %d ms to a day, such as 500ms, 30s or 2m, but found '%s'"
              .formatted(least.toMillis(), value));
    }
    return duration;
  }

  private static @Nullable Duration parse(String text) {
    Matcher plain = DURATION.matcher(text.toLowerCase(Locale.ROOT));
    try {
      return plain.matches()
          ? Duration.of(Long.parseLong(plain.group(1)), UNITS.get(plain.group(2)))
          : Duration.parse(text);
    } catch (DateTimeParseException malformed) {
      return null;
    }
  }

  /** Returns what a region is like where no setting says otherwise. */
  @SuppressWarnings("unchecked") // its types are checked as entries are stored
  CompleteConfiguration<Object, Object> defaults() {
    Object given = values.get(DEFAULTS);
    if (given != null && !(given instanceof CompleteConfiguration)) {
      throw mistake(DEFAULTS, "expected an instance of LarderConfiguration");
    }
    var defaults =
        given == null
            ? new LarderConfiguration<>()
            : new LarderConfiguration<>((CompleteConfiguration<Object, Object>) given);
    return defaults.setStoreByValue(false);
  }

  /** Returns the manager that the application has handed over, if it has. */
  @Nullable LarderCacheManager givenManager() {
    Object given = values.get(MANAGER);
    if (given == null) {
      return null;
    }
    if (values.get(FILE) != null || !cacheSettings().isEmpty()) {
      Log.warn(
          "'%s' and 'larder.*' in Hibernate's properties are not read, since '%s' has the caches' settings"
              .formatted(FILE, MANAGER));
    }
    try {
      return LarderCacheManager.of((CacheManager) given);
    } catch (ClassCastException | IllegalArgumentException another) {
      throw mistake(MANAGER, "expected an instance of one of Larder's managers");
    }
  }

  /** Opens a manager that no other session factory shares, since its database may be another. */
  LarderCacheManager openManager() {
    var provider = new LarderCachingProvider();
    Object file = values.get(FILE);
    try {
      URI uri = file == null ? null : uriOf(file.toString().strip());
      return LarderCacheManager.of(provider.getCacheManager(uri, null, cacheSettings()));
    } catch (URISyntaxException malformed) {
      throw mistake(FILE, "expected a URL, or a name on the class path");
    }
  }

  /** To Hibernate's users a bare name is a file whatever its ending, and never just a name. */
  private static URI uriOf(String file) throws URISyntaxException {
    if (file.matches("[a-zA-Z][\\w+.-]+:.*")) {
      return new URI(file);
    }
    return file.endsWith(".xml") || file.endsWith(".properties")
        ? new URI(null, null, file, null)
        : new URI("classpath", file, null);
  }

  /** Hibernate's properties include the system's, which a manager reads for itself. */
  private Properties cacheSettings() {
    Properties settings = new Properties();
    for (Map.Entry<?, ?> each : values.entrySet()) {
      if (each.getKey() instanceof String key
          && key.startsWith("larder.")
          && each.getValue() != null
          && System.getProperty(key) == null) {
        settings.put(key, each.getValue());
      }
    }
    return settings;
  }
}
