package dev.larder.internal.events;

import dev.larder.internal.copy.Copying;
import javax.cache.Cache;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** One listener's view of a change. It copies the key and values, each when first asked for. */
final class Event<K, V> extends CacheEntryEvent<K, V> {
  private final transient Payload<K> key;
  private final transient @Nullable Payload<V> value;
  private final transient @Nullable Payload<V> oldValue;

  /** A removed or expired event has the old value as its value, as JSR-107 1.1 requires. */
  Event(
      Cache<K, V> source,
      EventType type,
      Copying keyCopying,
      Copying copying,
      K key,
      @Nullable V oldValue,
      @Nullable V newValue) {
    super(source, type);
    this.key = new Payload<>(keyCopying, key);
    this.oldValue = oldValue == null ? null : new Payload<>(copying, oldValue);
    this.value = newValue == null ? this.oldValue : new Payload<>(copying, newValue);
  }

  private static final class Payload<T> {
    private final Copying copying;
    private final T stored;
    private volatile @Nullable T copy;

    Payload(Copying copying, T stored) {
      this.copying = copying;
      this.stored = stored;
    }

    T get() {
      T result = copy;
      if (result == null) {
        result = copying.copy(stored);
        copy = result;
      }
      return result;
    }
  }

  @Override
  public K getKey() {
    return key.get();
  }

  @Override
  public @Nullable V getValue() {
    return value == null ? null : value.get();
  }

  @Override
  public @Nullable V getOldValue() {
    return oldValue == null ? null : oldValue.get();
  }

  @Override
  public boolean isOldValueAvailable() {
    return oldValue != null;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    if (!type.isInstance(this)) {
      throw new IllegalArgumentException("An event cannot be unwrapped to " + type.getName());
    }
    return type.cast(this);
  }

  @Override
  public String toString() {
    return getEventType() + " " + getKey();
  }
}
