package dev.larder.internal.engine;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The system of record. It is called with the keys claimed, before the cache changes. */
public interface Writer<K, V> {
  /** Writes a value, or deletes the key if the value is null. */
  void write(K key, @Nullable V value);

  /**
   * Writes a batch that is all stores or all removals. Before throwing, it takes out of the list
   * those that did succeed.
   */
  void writeAll(List<Mutation<K, V>> batch);
}
