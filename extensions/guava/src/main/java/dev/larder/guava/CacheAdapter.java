package dev.larder.guava;

import static java.util.Objects.requireNonNullElse;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheStats;
import com.google.common.collect.ImmutableMap;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** A native cache as Guava's {@link Cache}. */
class CacheAdapter<K, V> implements Cache<K, V>, Serializable {
  private static final long serialVersionUID = 1;

  /** Looked up in place of a null among several keys, which to Guava is just a miss. */
  private static final Object NEVER_PRESENT = new Object();

  final transient dev.larder.Cache<K, V> larder;
  final transient Settings<K, V> settings;

  CacheAdapter(dev.larder.Cache<K, V> larder, Settings<K, V> settings) {
    this.larder = larder;
    this.settings = settings;
  }

  @Override
  public @Nullable V getIfPresent(Object key) {
    return larder.getIfPresent(key);
  }

  @Override
  public V get(K key, Callable<? extends V> loader) throws ExecutionException {
    try {
      return getOrCall(key, loader);
    } catch (RuntimeException failure) {
      throw LoadErrors.translate(failure);
    } catch (dev.larder.ExecutionError failure) {
      throw LoadErrors.translate(failure);
    }
  }

  /** Throws Larder's exceptions. */
  V getOrCall(K key, Callable<? extends V> loader) throws ExecutionException {
    return larder.get(key, loader);
  }

  @Override
  @SuppressWarnings("unchecked") // a key that was found is equal to a K
  public ImmutableMap<K, V> getAllPresent(Iterable<?> keys) {
    Map<K, V> present = new LinkedHashMap<>();
    for (Object key : keys) {
      V value = larder.getIfPresent(requireNonNullElse(key, NEVER_PRESENT));
      if (value != null) {
        present.put((K) key, value);
      }
    }
    return ImmutableMap.copyOf(present);
  }

  @Override
  public void put(K key, V value) {
    larder.put(key, value);
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> entries) {
    larder.putAll(entries);
  }

  @Override
  public void invalidate(Object key) {
    larder.invalidate(key);
  }

  @Override
  public void invalidateAll(Iterable<?> keys) {
    larder.invalidateAll(keys);
  }

  @Override
  public void invalidateAll() {
    larder.invalidateAll();
  }

  @Override
  public long size() {
    return larder.size();
  }

  @Override
  public CacheStats stats() {
    dev.larder.CacheStats stats = larder.stats();
    return new CacheStats(
        stats.hitCount(),
        stats.missCount(),
        stats.loadSuccessCount(),
        stats.loadExceptionCount(),
        stats.totalLoadTime(),
        stats.evictionCount());
  }

  @Override
  public ConcurrentMap<K, V> asMap() {
    return larder.asMap();
  }

  @Override
  public void cleanUp() {
    larder.cleanUp();
  }

  Object writeReplace() {
    return new SerialForms.OfCache<>(settings);
  }
}
