package dev.larder.jcache;

import dev.larder.AsyncCache;
import java.time.Duration;
import java.util.function.Function;
import java.util.function.Predicate;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * What a Larder cache can do beyond JSR-107. Get it with {@code cache.unwrap(LarderCache.class)} or
 * {@link #of}. It is not meant to be implemented elsewhere, and may gain methods.
 */
public interface LarderCache<K, V> extends Cache<K, V> {
  /**
   * Unwraps a cache and keeps its type arguments.
   *
   * @throws IllegalArgumentException if the cache is another provider's
   */
  @SuppressWarnings("unchecked")
  static <K, V> LarderCache<K, V> of(Cache<K, V> cache) {
    return cache.unwrap(LarderCache.class);
  }

  /**
   * Returns the number of entries, which includes any that expired in the last second or so. With a
   * tier, this, the weight and the bound are of the part on the heap.
   */
  long size();

  /** Returns the total weight of the entries; without a weigher, their number. */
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

  /** Returns a live view of the statistics, which advance only while they are enabled. */
  LarderStatistics statistics();

  /**
   * Puts a value that lives for the given time, whatever the expiry policy says and however often
   * it is read. The next write of the key returns it to the policy, as though it were new. In all
   * else this is {@link #put(Object, Object)}.
   *
   * @throws IllegalArgumentException if the lifetime is negative
   */
  void put(K key, V value, Duration lifetime);

  /**
   * Returns a key's value, computing and storing it if it is missing. Concurrent callers share one
   * computation. The function stands in for the loader, so its result is not written through, and
   * is not stored if the key is written or removed meanwhile. It may block and use other keys. What
   * it throws reaches the callers unchanged.
   *
   * @return the value, or null if the function returned null
   */
  @Nullable V getOrCompute(K key, Function<? super K, ? extends @Nullable V> function);

  /**
   * Returns a view of the same entries whose calls do not block, with a tier or a writer either.
   * Its {@code getIfPresent} does not read through.
   */
  default AsyncCache<K, V> async() {
    throw new UnsupportedOperationException("Only Larder's own caches have this view");
  }

  /**
   * Lets the tier read back more classes, for a framework that knows what it stores. The patterns
   * of {@code allowed-classes} still decide first. With no tier it does nothing.
   */
  default void allowClasses(Predicate<? super Class<?>> allowed) {
    throw new UnsupportedOperationException("Only Larder's own caches have a tier");
  }

  /** Reclaims expired entries now, and fires their events. */
  void cleanUp();

  /**
   * Makes every change that has returned survive a loss of power, if the cache has a persistent
   * disk tier. Otherwise it does nothing.
   */
  void flush();
}
