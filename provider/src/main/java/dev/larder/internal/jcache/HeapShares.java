package dev.larder.internal.jcache;

import dev.larder.internal.threads.CacheLog;
import dev.larder.jcache.LarderCache;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/**
 * Warns, once, when a manager's bounds in bytes add up to more than the heap. A pattern's {@code
 * 10%} is for each cache that it matches, which is easily taken for all of them together.
 */
final class HeapShares {
  private final Supplier<List<LarderCache<?, ?>>> caches;
  private final AtomicBoolean warned = new AtomicBoolean();

  HeapShares(Supplier<List<LarderCache<?, ?>>> caches) {
    this.caches = caches;
  }

  /** Call when a cache has been made, or its bound has changed. */
  void check(ManagedCache<?, ?> changed) {
    if (shareOf(changed) == 0 || warned.get()) {
      return;
    }
    double total =
        caches.get().stream().mapToDouble(cache -> shareOf((ManagedCache<?, ?>) cache)).sum();
    long heap = Runtime.getRuntime().maxMemory();
    if (total > heap && !warned.getAndSet(true)) {
      new CacheLog(changed.getName())
          .warn(
              ("with it, the maximum-memory of its manager's caches adds up to %d MB, and the largest"
                      + " heap is %d MB. Each cache has the whole of a pattern's size or share")
                  .formatted((long) total >> 20, heap >> 20),
              null);
    }
  }

  private static long shareOf(ManagedCache<?, ?> cache) {
    return cache.engine.memoryUsed() < 0 ? 0 : cache.engine.heap().budget.maximum();
  }
}
