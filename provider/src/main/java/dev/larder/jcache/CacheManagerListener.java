package dev.larder.jcache;

/**
 * Hears of the caches of a {@link LarderCacheManager}. It is called on the thread that makes the
 * change, after that has been made and with no lock held, so it may use the manager. What it throws
 * is logged.
 *
 * <p>Where threads race, events can cross: a cache may be closed by the time that its creation is
 * heard of, and its successor's creation may be heard of before its closing.
 */
public interface CacheManagerListener {
  /** A cache has been made, by {@code createCache} or on demand. */
  default void onCreated(LarderCache<?, ?> cache) {}

  /** A cache has been closed: by itself, with its manager, or as it is destroyed. */
  default void onClosed(LarderCache<?, ?> cache) {}

  /** A cache that was open or declared has been destroyed. */
  default void onDestroyed(String cacheName) {}
}
