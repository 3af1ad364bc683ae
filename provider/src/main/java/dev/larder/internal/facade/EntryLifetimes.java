package dev.larder.internal.facade;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.expiry.Lifetimes;
import java.time.Duration;
import java.util.function.BiFunction;

/** A lifetime after write that a user's function works out for each entry. */
public final class EntryLifetimes<K, V> implements Lifetimes<K, V> {
  private final BiFunction<? super K, ? super V, Duration> function;

  public EntryLifetimes(BiFunction<? super K, ? super V, Duration> function) {
    this.function = function;
  }

  /** A negative lifetime, as from a moment that has just passed, is taken as zero. */
  @Override
  public long onCreate(K key, V value) {
    Duration lifetime = function.apply(key, value);
    return Math.max(0, Lifetimes.nanos(requireNonNull(lifetime, "expireAfter returned null")));
  }

  @Override
  public long onUpdate(K key, V value) {
    return onCreate(key, value);
  }

  @Override
  public long onRead(K key, V value) {
    return KEEP;
  }

  @Override
  public boolean movesOnRead() {
    return false;
  }
}
