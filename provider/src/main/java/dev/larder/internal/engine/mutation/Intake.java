package dev.larder.internal.engine.mutation;

import dev.larder.internal.engine.segment.Heap;

/** Checks what is about to be stored, and returns the instance to keep: itself, or a copy. */
public interface Intake<K, V> {
  K key(K key, int hash, Heap<K, V> heap);

  V value(V value);

  /** Whether {@link #key} would make a copy, so that it pays to look for one made before. */
  boolean isCostly(K key);
}
