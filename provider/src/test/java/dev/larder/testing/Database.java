package dev.larder.testing;

import dev.larder.jcache.LarderConfiguration;
import java.io.Closeable;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/** A system of record that notes its calls, and can be made to stall or fail in any of them. */
public final class Database<K, V> implements CacheLoader<K, V>, CacheWriter<K, V>, Closeable {
  public final Map<K, V> rows = new ConcurrentHashMap<>();
  public final Queue<String> calls = new ConcurrentLinkedQueue<>();
  public final AtomicInteger closes = new AtomicInteger();

  /** Runs after a row has been read. */
  public volatile Consumer<K> onRead = key -> {};

  /** Runs before a row is written or deleted. */
  public volatile Consumer<K> onWrite = key -> {};

  public LarderConfiguration<K, V> readThrough(LarderConfiguration<K, V> configuration) {
    return configuration.setCacheLoaderFactory(() -> this).setReadThrough(true);
  }

  public LarderConfiguration<K, V> writeThrough(LarderConfiguration<K, V> configuration) {
    return configuration.setCacheWriterFactory(() -> this).setWriteThrough(true);
  }

  @Override
  public V load(K key) {
    calls.add("load " + key);
    return read(key);
  }

  @Override
  public Map<K, V> loadAll(Iterable<? extends K> keys) {
    calls.add("loadAll " + keys);
    Map<K, V> found = new HashMap<>();
    keys.forEach(key -> found.put(key, read(key)));
    return found;
  }

  private V read(K key) {
    V row = rows.get(key);
    onRead.accept(key);
    return row;
  }

  @Override
  public void write(Cache.Entry<? extends K, ? extends V> entry) {
    calls.add("write " + entry);
    store(entry);
  }

  @Override
  public void writeAll(Collection<Cache.Entry<? extends K, ? extends V>> entries) {
    calls.add("writeAll " + entries);
    entries.removeIf(this::store);
  }

  private boolean store(Cache.Entry<? extends K, ? extends V> entry) {
    onWrite.accept(entry.getKey());
    rows.put(entry.getKey(), entry.getValue());
    return true;
  }

  @Override
  public void delete(Object key) {
    calls.add("delete " + key);
    drop(key);
  }

  @Override
  public void deleteAll(Collection<?> keys) {
    calls.add("deleteAll " + keys);
    keys.removeIf(this::drop);
  }

  @SuppressWarnings("unchecked")
  private boolean drop(Object key) {
    onWrite.accept((K) key);
    rows.remove(key);
    return true;
  }

  @Override
  public void close() {
    closes.incrementAndGet();
  }
}
