package dev.larder.guava;

import com.google.common.cache.Cache;
import com.google.common.cache.LoadingCache;
import dev.larder.internal.engine.segment.Invariants;
import dev.larder.internal.facade.NativeCache;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.GuavaComparison;

/** Compares this module's caches with Guava's own. */
class GuavaDifferentialTest extends GuavaComparison {
  private LoadingCache<Integer, String> cache;

  @Override
  protected Side larder(String spec, boolean bulk, FakeTicker time) {
    return new GuavaSide(spec, bulk, time, this::build);
  }

  private LoadingCache<Integer, String> build(Parts parts) {
    var builder =
        CacheBuilder.from(parts.spec())
            .<Integer, String>removalListener(parts.listener())
            .ticker(parts.ticker())
            // Differences: the order of eviction, and the timer.
            .repeatable();
    if (parts.spec().contains("Weight")) {
      builder.weigher(GuavaComparison::weigh);
    }
    cache = builder.build(parts.loader());
    return cache;
  }

  @Override
  protected void checkInvariants() {
    checkInvariantsOf(cache);
  }

  static void checkInvariantsOf(Cache<?, ?> cache) {
    Invariants.check(((NativeCache<?, ?>) ((CacheAdapter<?, ?>) cache).larder).engine());
  }

  @Override
  protected boolean refreshesWithTheCallable() {
    return true;
  }
}
