package dev.larder;

/**
 * Hears once of each value that leaves a cache, in order for each key. It runs on the thread that
 * caused the removal, with no lock held, and may use the cache. If another thread is still in the
 * listener for the same key after a tenth of a second, that thread takes the notification too. What
 * the listener throws is logged.
 */
@FunctionalInterface
public interface RemovalListener<K, V> {
  /** Called after the removal; the key may have a new value by then. */
  void onRemoval(RemovalNotification<K, V> notification);
}
