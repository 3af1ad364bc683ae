package dev.larder.internal.jcache;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.engine.Engine;
import java.util.Iterator;
import java.util.Map;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** Iterates over a cache. {@code next} is an access and a hit; {@code hasNext} is neither. */
final class CacheIterator<K, V> implements Iterator<Cache.Entry<K, V>> {
  private final Cache<K, V> cache;
  private final Engine<K, V> engine;
  private final Copying keyCopying;
  private final Copying copying;
  private final Iterator<Map.Entry<K, V>> entries;
  private @Nullable K lastKey;

  CacheIterator(Cache<K, V> cache, Engine<K, V> engine, Copying keyCopying, Copying copying) {
    this.cache = cache;
    this.engine = engine;
    this.keyCopying = keyCopying;
    this.copying = copying;
    entries = engine.iterator();
  }

  @Override
  public boolean hasNext() {
    return entries.hasNext();
  }

  @Override
  public Cache.Entry<K, V> next() {
    Map.Entry<K, V> entry = entries.next();
    lastKey = entry.getKey();
    engine.visit(lastKey);
    return new CacheEntry<>(keyCopying.copy(entry.getKey()), copying.copy(entry.getValue()));
  }

  @Override
  public void remove() {
    if (lastKey == null) {
      throw new IllegalStateException("remove() must follow next()");
    }
    K key = keyCopying.copy(lastKey);
    lastKey = null;
    cache.remove(key);
  }
}
