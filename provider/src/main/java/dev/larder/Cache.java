package dev.larder;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A thread-safe mapping whose entries stay until they are evicted, expire or are invalidated. Keys
 * and values are held by reference and are never null. Build one with {@link CacheBuilder}; the
 * interface is not meant to be implemented elsewhere, and may gain methods.
 *
 * <p>Once a put or an invalidation has returned, no load that began before it can store its value.
 */
public interface Cache<K, V> {
  /** Returns a key's value, or null. It never loads, and never waits for a load. */
  @Nullable V getIfPresent(Object key);

  /**
   * Returns a key's value, loading and storing it if it is missing. Callers that miss the same key
   * share one load. The loader may block and use other keys.
   *
   * @throws ExecutionException if the loader threw a checked exception
   * @throws UncheckedExecutionException if it threw an unchecked one
   * @throws ExecutionError if it threw an error
   * @throws CacheLoader.InvalidCacheLoadException if it returned null
   * @throws IllegalStateException if the call would wait for itself, as in the key's own loader
   */
  V get(K key, Callable<? extends V> loader) throws ExecutionException;

  /**
   * Returns a key's value, computing and storing it if it is missing. It is a load, as in {@link
   * #get(Object, Callable)}, but the function may return null, and what it throws reaches the
   * callers unchanged.
   *
   * @return the value, or null if the function returned null
   * @throws UncheckedExecutionException if the load timed out, or was another caller's and failed
   *     with a checked exception
   */
  default @Nullable V getOrCompute(K key, Function<? super K, ? extends @Nullable V> function) {
    return asMap().computeIfAbsent(key, function);
  }

  /** Returns a view of the same entries whose calls do not block. */
  default AsyncCache<K, V> async() {
    throw new UnsupportedOperationException("Only Larder's own caches have this view");
  }

  /** Returns the entries that are present, in the order of the keys, as an unmodifiable map. */
  Map<K, V> getAllPresent(Iterable<?> keys);

  /** Stores a value, in place of any other. */
  void put(K key, V value);

  /**
   * Stores a value that lives for the given time, whatever the cache's expiry and however often it
   * is read. The next write of the key returns it to the cache's expiry.
   *
   * @throws IllegalArgumentException if the lifetime is negative
   */
  void put(K key, V value, Duration lifetime);

  /** Puts each entry in turn. */
  void putAll(Map<? extends K, ? extends V> entries);

  /** Discards a key's value, and the result of any load of it that is under way. */
  void invalidate(Object key);

  /** Invalidates each key in turn. */
  void invalidateAll(Iterable<?> keys);

  /** Discards every value, and the results of all loads and computations that are under way. */
  void invalidateAll();

  /**
   * Returns the number of entries, with any that are expired or collected but not yet reclaimed.
   */
  long size();

  /**
   * Returns the total weight of the entries; without a weigher, their number. Stale values and
   * remembered absences count here, though not in {@link #size}.
   */
  long weight();

  /**
   * Returns the estimated bytes of the entries on the heap if the bound is in bytes, and else -1.
   * It is then the {@link #weight()}, and {@link #maximum()} and {@link #resize} are in bytes too.
   */
  default long memoryUsed() {
    return -1;
  }

  /** Returns the bound on {@link #weight()}, or {@link Long#MAX_VALUE} if there is none. */
  long maximum();

  /**
   * Changes the bound on {@link #weight()}, or gives the cache its first. It holds on return.
   *
   * @throws IllegalArgumentException if it is negative
   */
  void resize(long maximum);

  /** Returns the statistics so far. They are all zero without {@link CacheBuilder#recordStats}. */
  CacheStats stats();

  /** Returns whether the cache was built with {@link CacheBuilder#recordStats}. */
  default boolean isRecordingStats() {
    return true;
  }

  /**
   * Returns the total weight of the entries that {@link CacheStats#evictionCount} counts; without a
   * weigher, their number.
   */
  default long evictedWeight() {
    return stats().evictionCount();
  }

  /** Returns the counts of refreshes, timeouts, stale hits and absences, as {@link #stats} does. */
  default LoadStats loadStats() {
    throw new UnsupportedOperationException("Only Larder's own caches have these counts");
  }

  /**
   * Returns the cache as a map. It never loads, and counts no hits or misses. Its compute methods
   * are atomic, run their function once, and hold up only other writers of that key. Reads and
   * writes reset an entry's access time; {@code containsKey} and the collection views do not.
   * Iterators are weakly consistent.
   */
  ConcurrentMap<K, V> asMap();

  /** Reclaims expired and collected entries now, and tells the removal listener. */
  void cleanUp();
}
