package dev.larder;

/**
 * A snapshot of how a cache has refreshed its entries and outlasted its source. Stale hits and
 * absent hits are among the misses of {@link CacheStats}, and timeouts among its load exceptions.
 * This interface is not meant to be implemented elsewhere, and may gain methods.
 */
public interface LoadStats {
  /** Returns how many keys were answered with an expired value, since their source had failed. */
  long staleHitCount();

  /** Returns how many keys were answered with a remembered absence. */
  long absentHitCount();

  /** Returns how many loads took too long, or were not begun because too many others had. */
  long timeoutCount();

  /** Returns how many keys were reloaded in the background. */
  long refreshCount();

  /** Returns for how many keys that has failed. */
  long refreshFailureCount();
}
