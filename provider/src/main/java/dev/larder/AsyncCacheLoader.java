package dev.larder;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Gets the values for an {@link AsyncLoadingCache}. Its methods must not block. */
@FunctionalInterface
public interface AsyncCacheLoader<K, V> {
  /** Starts to load a key. A stage of null says that it has no value. */
  CompletionStage<? extends @Nullable V> load(K key) throws Exception;

  /**
   * Starts to load several keys, for {@link AsyncLoadingCache#getAll} and for refreshes in batches.
   * It leaves out those that have no value. Unless this is overridden, each key is loaded alone.
   */
  default CompletionStage<? extends Map<? extends K, ? extends V>> loadAll(Set<? extends K> keys)
      throws Exception {
    throw new UnsupportedOperationException("This loader does not implement loadAll");
  }

  /** Starts a refresh; by default, a {@link #load}. A stage of null removes the entry. */
  default CompletionStage<? extends @Nullable V> reload(K key, V oldValue) throws Exception {
    return load(key);
  }
}
