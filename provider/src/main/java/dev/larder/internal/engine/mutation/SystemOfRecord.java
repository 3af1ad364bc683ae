package dev.larder.internal.engine.mutation;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a write-through cache sends its changes. It is called with the keys claimed, before the
 * cache changes.
 */
public interface SystemOfRecord<K, V> {
  /** Writes a value, or deletes the key if the value is null. */
  void write(K key, @Nullable V value);

  /**
   * Writes a batch that is all stores or all removals. Before throwing, it takes out of the list
   * those that did succeed.
   */
  void writeAll(List<Mutation<K, V>> batch);
}
