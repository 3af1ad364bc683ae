package dev.larder.internal.jcache;

import static java.util.Objects.requireNonNull;

import javax.cache.CacheException;
import javax.cache.processor.MutableEntry;
import org.jspecify.annotations.Nullable;

/**
 * The entry that a processor sees. Nothing that the processor does reaches the cache until it
 * returns, and then only the net effect does.
 */
final class ProcessorEntry<K, V> implements MutableEntry<K, V> {
  private final Processing<K, V> cache;
  private final K key;

  /** The value as the processor sees it. Until {@link #handedOut}, it is the stored instance. */
  private @Nullable V visible;

  /** What the loader gave, of which the processor sees only a copy. */
  private @Nullable V loaded;

  private boolean existed;

  /** Whether there is a value that this node cannot read, and the processor has left it so. */
  private boolean unreadable;

  private boolean handedOut;
  private boolean read;
  private boolean set;
  private boolean removed;
  private boolean mayLoad;
  private boolean lacked;

  ProcessorEntry(Processing<K, V> cache, K key, @Nullable V stored) {
    this.cache = cache;
    this.key = key;
    visible = stored;
    existed = stored != null;
    mayLoad = !existed;
  }

  /** Says that the entry exists, although it was given no value. */
  void setUnreadable() {
    existed = true;
    unreadable = true;
  }

  /** Says that the loader was lately found to lack the key. */
  void setKnownAbsent() {
    mayLoad = false;
  }

  /** Whether the loader was asked, and had nothing. */
  boolean wasLacked() {
    return lacked;
  }

  /** Returns the value that the processor has set, if that still stands. */
  @Nullable V valueSet() {
    return set ? visible : null;
  }

  @Nullable V valueLoaded() {
    return loaded;
  }

  boolean wasRead() {
    return read;
  }

  /** Whether the processor has set or removed the entry. */
  boolean wasWritten() {
    return set || removed;
  }

  @Override
  public K getKey() {
    return key;
  }

  @Override
  public boolean exists() {
    return visible != null || unreadable;
  }

  @Override
  public @Nullable V getValue() {
    if (mayLoad) {
      loaded = cache.loading.forProcessor(key);
      visible = loaded;
      lacked = loaded == null && cache.loading.readThrough;
      mayLoad = false;
    }
    if (visible == null && unreadable) {
      throw new CacheException(
          "The entry exists, but this node cannot read it; the log says why. A put or a removal replaces it");
    }
    if (visible != null && !handedOut) {
      visible = cache.copying.copy(visible);
      handedOut = true;
      read = true;
    }
    return visible;
  }

  @Override
  public void setValue(V value) {
    visible = requireNonNull(value, "value");
    handedOut = true;
    set = true;
    mayLoad = false;
  }

  /** Removing only what the processor has itself created leaves nothing to tell the writer. */
  @Override
  public void remove() {
    removed |= !set || existed || loaded != null;
    set = false;
    visible = null;
    unreadable = false;
    mayLoad = false;
  }

  @Override
  public <U> U unwrap(Class<U> type) {
    return Unwrapping.cast(this, type);
  }
}
