package dev.larder;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A view of a cache's entries in which no call blocks. Get it from {@link Cache#async} or {@link
 * dev.larder.jcache.LarderCache#async}. It is not meant to be implemented elsewhere, and may gain
 * methods.
 *
 * <p>The cache stores values, and not futures. Each call returns a future of its own, so to cancel
 * or complete one affects no other caller and no load. Calls of this view on one key take effect in
 * the order in which they were made, whether or not the caller waits in between.
 *
 * <p>A future may be completed on the thread that completes a loader's, or on one of Larder's. No
 * lock or claim of the cache is held then, but a callback that blocks holds up other callers.
 */
public interface AsyncCache<K, V> {
  /** Returns a key's value, or a future of null. It never loads, and never waits for a load. */
  CompletableFuture<@Nullable V> getIfPresent(K key);

  /**
   * Returns a key's value, loading and storing it if it is missing. Callers that miss the same key
   * share one load, with those that block too. The result is not stored if the key is written or
   * removed meanwhile.
   *
   * @param loader must not block. If its stage gives null, so does the future. What it throws or
   *     fails with is the future's failure, and the load has gone by then
   */
  CompletableFuture<@Nullable V> get(
      K key, Function<? super K, ? extends CompletionStage<? extends @Nullable V>> loader);

  /**
   * Returns the values of some keys, in their order, as an unmodifiable map. Those that are
   * missing, and that nobody else is loading, go to one call of the loader. Keys that it leaves out
   * are left out of the result, and entries that it was not asked for are ignored.
   */
  CompletableFuture<Map<K, V>> getAll(
      Iterable<? extends K> keys,
      Function<? super Set<K>, ? extends CompletionStage<? extends Map<? extends K, ? extends V>>>
          loader);

  /** Stores a value. The future is done once a writer, a tier and the listeners have had it. */
  CompletableFuture<@Nullable Void> put(K key, V value);

  /** Discards a key's value, and the result of any load of it that is under way. */
  CompletableFuture<@Nullable Void> invalidate(K key);

  /** Invalidates each key. */
  CompletableFuture<@Nullable Void> invalidateAll(Iterable<? extends K> keys);

  /**
   * Discards every value, as {@link Cache#invalidateAll()} does, or for a JCache cache {@link
   * javax.cache.Cache#clear}.
   */
  CompletableFuture<@Nullable Void> invalidateAll();
}
