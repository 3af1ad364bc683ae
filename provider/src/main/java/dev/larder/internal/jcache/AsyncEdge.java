package dev.larder.internal.jcache;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.engine.claims.Clearing;
import dev.larder.internal.facade.AsyncView;

/** By value, a caller may change what it has passed as soon as an asynchronous call returns. */
record AsyncEdge<K, V>(ManagedCache<K, V> cache, Copying keys, Copying values)
    implements AsyncView.Edge<K, V> {
  @Override
  public void ensureOpen() {
    cache.ensureOpen();
  }

  @Override
  public K keepKey(K key) {
    return keys.copy(key);
  }

  /** The cache takes its own copy at once, but a writer is called later. */
  @Override
  public V keepValue(V value) {
    return cache.configuration().isWriteThrough() ? values.copy(value) : value;
  }

  @Override
  public V handOut(V stored) {
    return values.copy(stored);
  }

  @Override
  public Clearing clearing() {
    return Clearing.SILENT;
  }
}
