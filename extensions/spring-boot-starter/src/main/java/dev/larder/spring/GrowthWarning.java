package dev.larder.spring;

import dev.larder.jcache.LarderCache;
import java.util.concurrent.atomic.AtomicBoolean;

/** Warns, once, of a cache that has grown large with no bound. */
final class GrowthWarning {
  private static final int LARGE = 100_000;
  private static final int STORES_PER_CHECK = 1024;

  private final LarderCache<?, ?> cache;
  private final AtomicBoolean settled;

  /** Racy: a lost count only puts the next check off. */
  private int stores;

  GrowthWarning(LarderCache<?, ?> cache) {
    this.cache = cache;
    settled = new AtomicBoolean(cache.maximum() != Long.MAX_VALUE);
  }

  void noteStore() {
    if (!settled.get()
        && ++stores % STORES_PER_CHECK == 0
        && !cache.isClosed()
        && cache.size() > LARGE
        && settled.compareAndSet(false, true)
        && cache.maximum() == Long.MAX_VALUE) {
      Log.warn(
          "The cache '%1$s' has over %2$d entries and no bound; set 'larder.%1$s.maximum-size' or 'larder.%1$s.maximum-memory'"
              .formatted(cache.getName(), LARGE),
          null);
    }
  }
}
