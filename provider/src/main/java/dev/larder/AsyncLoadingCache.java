package dev.larder;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** An {@link AsyncCache} that fills itself from an {@link AsyncCacheLoader}. */
public interface AsyncLoadingCache<K, V> extends AsyncCache<K, V> {
  /** Returns a key's value, loading it if it is missing; a future of null if there is none. */
  CompletableFuture<@Nullable V> get(K key);

  /** Returns the values of those of the keys that have one, in their order. */
  CompletableFuture<Map<K, V>> getAll(Iterable<? extends K> keys);

  /** Returns the same entries as a cache whose calls block, with its statistics and its bound. */
  LoadingCache<K, V> synchronous();
}
