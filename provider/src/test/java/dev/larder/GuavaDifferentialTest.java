package dev.larder;

import dev.larder.testing.FakeTicker;
import dev.larder.testing.GuavaComparison;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Compares the native API with Guava's cache. */
class GuavaDifferentialTest extends GuavaComparison {
  private final Setup tracker = Setup.all().get(0);

  @Override
  protected Side larder(String spec, boolean bulk, FakeTicker time) {
    return new Side() {
      final LoadingCache<Integer, String> cache;

      {
        Side side = this;
        var builder =
            CacheBuilder.from(spec + ",evictionPolicy=lru")
                .<Integer, String>removalListener(r -> removals.add(r.getCause() + " " + r))
                .ticker(time)
                // Difference: by default, refreshes and idle expiry happen on other threads.
                .executor(Runnable::run)
                .withoutTimer();
        if (spec.contains("Weight")) {
          builder.weigher(GuavaComparison::weigh);
        }
        cache =
            builder.build(
                new CacheLoader<>() {
                  @Override
                  public String load(Integer key) throws IOException {
                    return side.load(key);
                  }

                  @Override
                  public Map<Integer, String> loadAll(Iterable<? extends Integer> keys)
                      throws Exception {
                    return bulk ? side.loadAll(keys) : CacheLoader.super.loadAll(keys);
                  }
                });
        map = tracker.track(cache).asMap();
      }

      @Override
      protected Object call(String operation, List<Integer> keys, String value) throws Exception {
        return callByName(LoadingCache.class, cache, operation, keys, value);
      }
    };
  }

  @Override
  protected void checkInvariants() {
    tracker.checkInvariants();
  }

  @Override
  protected boolean refreshesWithTheCallable() {
    return false;
  }
}
