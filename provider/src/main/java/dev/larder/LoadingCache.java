package dev.larder;

import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;

/** A {@link Cache} that fills itself from a {@link CacheLoader}. */
public interface LoadingCache<K, V> extends Cache<K, V>, Function<K, V> {
  /**
   * Returns a key's value, loading it if it is missing. It shares loads and fails as {@link
   * #get(Object, Callable)} does.
   *
   * @throws ExecutionException if the loader threw a checked exception
   */
  V get(K key) throws ExecutionException;

  /** Like {@link #get(Object)}, but a checked failure is an {@link UncheckedExecutionException}. */
  V getUnchecked(K key);

  /**
   * Returns the values of all the keys, in their order, as an unmodifiable map. Those that are
   * missing, and that no other thread is loading, go to one call of {@link CacheLoader#loadAll}.
   *
   * @throws ExecutionException if the loader threw a checked exception
   * @throws CacheLoader.InvalidCacheLoadException if it left a key out, or returned a null; what it
   *     did return is cached
   */
  Map<K, V> getAll(Iterable<? extends K> keys) throws ExecutionException;

  /**
   * Has the executor reload a key, or load it if it is absent, unless it is being loaded already.
   * The old value is served meanwhile. If the reload fails, that is logged and the old value stays.
   */
  void refresh(K key);

  /** Does {@link #getUnchecked}. */
  @Override
  default V apply(K key) {
    return getUnchecked(key);
  }
}
