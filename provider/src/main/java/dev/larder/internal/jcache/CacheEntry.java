package dev.larder.internal.jcache;

import javax.cache.Cache;

/** A key and value, as the iterator and the writer see them. */
public final class CacheEntry<K, V> implements Cache.Entry<K, V> {
  private final K key;
  private final V value;

  CacheEntry(K key, V value) {
    this.key = key;
    this.value = value;
  }

  @Override
  public K getKey() {
    return key;
  }

  @Override
  public V getValue() {
    return value;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrapping.cast(this, type);
  }

  @Override
  public String toString() {
    return key + "=" + value;
  }
}
