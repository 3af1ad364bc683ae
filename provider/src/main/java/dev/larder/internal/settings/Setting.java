package dev.larder.internal.settings;

import dev.larder.EvictionPolicy;
import dev.larder.Weigher;
import dev.larder.internal.size.Sizes;
import dev.larder.internal.tier.TierKind;
import dev.larder.jcache.Codec;
import dev.larder.jcache.Copier;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.jcache.RedisCredentials;
import java.util.Locale;
import java.util.stream.Stream;
import javax.cache.event.CacheEntryListener;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.jspecify.annotations.Nullable;

/** The settings there are, and how each one's value is read. */
public enum Setting {
  MAXIMUM_SIZE,
  MAXIMUM_WEIGHT,
  MAXIMUM_MEMORY,
  WEIGHER,
  EVICTION,
  EXPIRE_AFTER_WRITE,
  EXPIRE_AFTER_ACCESS,
  REFRESH_AFTER_WRITE,
  REFRESH_BATCH_SIZE,
  STALE_IF_ERROR,
  LOAD_TIMEOUT,
  CACHE_ABSENT,
  EXPIRY_JITTER,
  CLOCK,
  STORE_BY_VALUE,
  STATISTICS,
  MANAGEMENT,
  READ_THROUGH,
  WRITE_THROUGH,
  KEY_TYPE,
  VALUE_TYPE,
  LOADER,
  WRITER,
  COPIER,
  CODEC,
  LISTENERS,
  DECLARE,
  OFF_HEAP_SIZE,
  DISK_DIRECTORY,
  DISK_SIZE,
  DISK_ENTRIES,
  DISK_PERSISTENT,
  REDIS_URI,
  REDIS_PREFIX,
  REDIS_TIMEOUT,
  REDIS_CREDENTIALS,
  ALLOWED_CLASSES;

  /** Returns the name as it is written. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static @Nullable Setting named(String label) {
    return Stream.of(values())
        .filter(s -> s.label().equalsIgnoreCase(label))
        .findAny()
        .orElse(null);
  }

  /** Returns the setting that a key ends in. */
  static @Nullable Setting ofKey(String key) {
    return named(key.substring(key.lastIndexOf('.') + 1).strip());
  }

  /** Returns a value that equals any other that means the same. */
  Object parse(Line line, ClassLoader loader) {
    String text = line.text();
    try {
      return switch (this) {
        case MAXIMUM_SIZE, MAXIMUM_WEIGHT, DISK_ENTRIES -> count(line);
        case MAXIMUM_MEMORY -> Sizes.onHeap(text);
        case EVICTION ->
            EvictionPolicy.valueOf(Values.keyword(text, "adaptive", "lru", "lfu", "fifo"));
        case EXPIRE_AFTER_WRITE, EXPIRE_AFTER_ACCESS -> Values.duration(text);
        case REFRESH_AFTER_WRITE, STALE_IF_ERROR, LOAD_TIMEOUT, CACHE_ABSENT ->
            Values.positiveDuration(text);
        case REFRESH_BATCH_SIZE -> Values.batchSize(text);
        case EXPIRY_JITTER -> Values.share(text);
        case CLOCK -> Values.keyword(text, "exact", "coarse").equals("COARSE");
        case STORE_BY_VALUE,
            STATISTICS,
            MANAGEMENT,
            READ_THROUGH,
            WRITE_THROUGH,
            DECLARE,
            DISK_PERSISTENT ->
            Values.flag(text);
        case KEY_TYPE, VALUE_TYPE -> Classes.type(text, loader);
        case WEIGHER -> Classes.constructor(text, Weigher.class, loader);
        case LOADER -> Classes.constructor(text, CacheLoader.class, loader);
        case WRITER -> Classes.constructor(text, CacheWriter.class, loader);
        case COPIER -> Classes.constructor(text, Copier.class, loader);
        case CODEC ->
            Values.isNone(text) ? Values.NONE : Classes.constructor(text, Codec.class, loader);
        case LISTENERS -> Classes.constructors(text, CacheEntryListener.class, loader);
        case OFF_HEAP_SIZE -> Values.isNone(text) ? Values.NONE : Sizes.bytes(text);
        case DISK_DIRECTORY -> Values.isNone(text) ? Values.NONE : Values.path(text);
        case DISK_SIZE -> Sizes.bytes(text);
        case REDIS_URI -> Values.isNone(text) ? Values.NONE : Values.redisUri(text);
        case REDIS_PREFIX -> new LarderConfiguration<>().setRedisPrefix(text).getRedisPrefix();
        case REDIS_TIMEOUT ->
            new LarderConfiguration<>().setRedisTimeout(Values.duration(text)).getRedisTimeout();
        case REDIS_CREDENTIALS -> Classes.constructor(text, RedisCredentials.class, loader);
        case ALLOWED_CLASSES ->
            new LarderConfiguration<>().setAllowedClasses(text).getAllowedClasses().orElseThrow();
      };
    } catch (IllegalArgumentException e) {
      // A password with a stray character in it would slip through the hiding of credentials.
      throw this == REDIS_URI ? line.mistake("" + e.getMessage()) : line.badValue(e.getMessage());
    }
  }

  /** To Spring, {@code ${SIZE:-1}} is minus one, for no bound. To a shell it is a bound of one. */
  private static Long count(Line line) {
    if (line.text().equals("1") && line.value().contains(":-1}")) {
      // This fails only if the default is in use.
      Values.count(Placeholders.fillVerbatim(line.value()).replaceAll("[^-\\d]", ""));
    }
    return Values.count(line.text());
  }

  /** Whether the setting can make a cache lose entries. */
  boolean dropsEntries() {
    return isBound()
        || this == OFF_HEAP_SIZE
        || this == DISK_SIZE
        || this == DISK_ENTRIES
        || this == EXPIRE_AFTER_WRITE
        || this == EXPIRE_AFTER_ACCESS;
  }

  boolean isOfTier() {
    return compareTo(OFF_HEAP_SIZE) >= 0;
  }

  /** Whether the setting gives a cache its tier. */
  boolean opensTier() {
    return tier() != null;
  }

  @Nullable TierKind tier() {
    return switch (this) {
      case OFF_HEAP_SIZE -> TierKind.OFF_HEAP;
      case DISK_DIRECTORY -> TierKind.DISK;
      case REDIS_URI -> TierKind.REDIS;
      default -> null;
    };
  }

  /** A cache has one bound, so the settings for it compete as one. */
  boolean isBound() {
    return this == MAXIMUM_SIZE || this == MAXIMUM_WEIGHT || this == MAXIMUM_MEMORY;
  }
}
