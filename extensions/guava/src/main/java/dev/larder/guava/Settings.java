package dev.larder.guava;

import com.google.common.base.Ticker;
import com.google.common.cache.RemovalListener;
import com.google.common.cache.Weigher;
import java.io.Serializable;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The options that a builder has accepted; null is unset. Each cache has a copy that never changes,
 * and that is what it serializes.
 */
final class Settings<K, V> implements Serializable {
  private static final long serialVersionUID = 1;

  @Nullable Integer initialCapacity;
  @Nullable Integer concurrencyLevel;
  @Nullable Long maximumSize;
  @Nullable Long maximumWeight;
  @Nullable Weigher<? super K, ? super V> weigher;
  @Nullable Duration afterWrite;
  @Nullable Duration afterAccess;
  @Nullable Duration refresh;
  @Nullable RemovalListener<? super K, ? super V> listener;

  /** Null for the system's too, which is not serializable. */
  @Nullable Ticker ticker;

  boolean weakKeys;
  boolean weakValues;
  boolean softValues;
  boolean recordStats;
  transient boolean repeatable;

  Settings() {}

  Settings(Settings<? super K, ? super V> other) {
    initialCapacity = other.initialCapacity;
    concurrencyLevel = other.concurrencyLevel;
    maximumSize = other.maximumSize;
    maximumWeight = other.maximumWeight;
    weigher = other.weigher;
    afterWrite = other.afterWrite;
    afterAccess = other.afterAccess;
    refresh = other.refresh;
    listener = other.listener;
    ticker = other.ticker;
    weakKeys = other.weakKeys;
    weakValues = other.weakValues;
    softValues = other.softValues;
    recordStats = other.recordStats;
    repeatable = other.repeatable;
  }

  /** Saturates where {@link Duration#of} would overflow. */
  static Duration duration(long amount, TimeUnit unit) {
    return Duration.ofNanos(unit.toNanos(amount));
  }

  boolean expires() {
    return afterWrite != null || afterAccess != null;
  }

  boolean expiresAtOnce() {
    return Duration.ZERO.equals(afterWrite) || Duration.ZERO.equals(afterAccess);
  }
}
