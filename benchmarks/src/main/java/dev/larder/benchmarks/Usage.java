package dev.larder.benchmarks;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.CacheBuilder;
import dev.larder.LoadingCache;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.LongAdder;

/**
 * Bounded loading caches as applications configure and call them, through the native APIs. All but
 * the first have statistics and a lifetime.
 */
public enum Usage {
  PLAIN,
  TTL,
  REFRESH,
  BULK,
  IDLE,
  LOAD,
  WEIGHTED,
  MERGE,
  MIXED,
  EXPIRING;

  static final int KEYS = 1 << 16;
  static final int BULK_KEYS = 16;

  private static final int KEYS_PER_PLACE = 16;
  private static final Duration SHORT_LIFETIME = Duration.ofMillis(20);
  private static final Duration REFRESH_AFTER = Duration.ofMinutes(30);

  /** The calls that the usages make of either cache. */
  interface Subject {
    Long get(Object key);

    Object getAll(Iterable<Object> keys);

    void put(Object key, Long value);

    ConcurrentMap<Object, Long> asMap();
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Makes one call, for the key at an index. The array's length is a power of two. */
  Object call(Subject cache, Object[] keys, int count) {
    int index = count & (keys.length - 1);
    Object key = keys[index];
    if (this == BULK) {
      int from = (count * BULK_KEYS) & (keys.length - 1);
      return cache.getAll(Arrays.asList(keys).subList(from, from + BULK_KEYS));
    }
    if (this == MERGE) {
      return cache.asMap().merge(key, 1L, Long::sum);
    }
    if (this == MIXED && index % 4 == 0) {
      cache.put(key, (long) (index >> 2) & 63);
      return key;
    }
    return cache.get(key);
  }

  /** Returns an empty cache of Larder's or Caffeine's. */
  Subject create(Contender contender) {
    return switch (contender) {
      case LARDER -> larder();
      case CAFFEINE -> caffeine();
      default -> throw new IllegalArgumentException(contender.title + " is not measured here");
    };
  }

  private long places() {
    return this == LOAD || this == WEIGHTED ? KEYS / KEYS_PER_PLACE : KEYS;
  }

  private long maximumWeight() {
    return places() * 9 / 2;
  }

  private Duration lifetime() {
    return this == EXPIRING ? SHORT_LIFETIME : Contender.LIFETIME;
  }

  private static Long load(Object key) {
    return (long) (key.hashCode() & 63);
  }

  /** From 1 to 8. */
  private static int weigh(Object key, Long value) {
    return 1 + (int) (value & 7);
  }

  private Subject larder() {
    CacheBuilder<Object, Object> builder = CacheBuilder.newBuilder();
    if (this == WEIGHTED) {
      LongAdder evictions = new LongAdder();
      builder
          .maximumWeight(maximumWeight())
          .weigher(Usage::weigh)
          .removalListener(removal -> evictions.increment());
    } else {
      builder.maximumSize(places());
    }
    if (this == IDLE) {
      builder.expireAfterAccess(lifetime()).recordStats();
    } else if (this != PLAIN) {
      builder.expireAfterWrite(lifetime()).recordStats();
    }
    if (this == REFRESH) {
      builder.refreshAfterWrite(REFRESH_AFTER);
    }
    LoadingCache<Object, Long> cache = builder.build(Usage::load);
    return new Subject() {
      @Override
      public Long get(Object key) {
        return cache.getUnchecked(key);
      }

      @Override
      public Object getAll(Iterable<Object> keys) {
        try {
          return cache.getAll(keys);
        } catch (ExecutionException e) {
          throw new IllegalStateException(e);
        }
      }

      @Override
      public void put(Object key, Long value) {
        cache.put(key, value);
      }

      @Override
      public ConcurrentMap<Object, Long> asMap() {
        return cache.asMap();
      }
    };
  }

  private Subject caffeine() {
    Caffeine<Object, Object> builder = Caffeine.newBuilder();
    if (this == WEIGHTED) {
      LongAdder evictions = new LongAdder();
      builder
          .maximumWeight(maximumWeight())
          .weigher(Usage::weigh)
          .evictionListener((key, value, cause) -> evictions.increment());
    } else {
      builder.maximumSize(places());
    }
    if (this == IDLE) {
      builder.expireAfterAccess(lifetime()).recordStats();
    } else if (this != PLAIN) {
      builder.expireAfterWrite(lifetime()).recordStats();
    }
    if (this == REFRESH) {
      builder.refreshAfterWrite(REFRESH_AFTER);
    }
    var cache = builder.<Object, Long>build(Usage::load);
    return new Subject() {
      @Override
      public Long get(Object key) {
        return cache.get(key);
      }

      @Override
      public Object getAll(Iterable<Object> keys) {
        return cache.getAll(keys);
      }

      @Override
      public void put(Object key, Long value) {
        cache.put(key, value);
      }

      @Override
      public ConcurrentMap<Object, Long> asMap() {
        return cache.asMap();
      }
    };
  }
}
