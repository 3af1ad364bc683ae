package dev.larder.micrometer;

import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.ArrayList;
import java.util.List;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A registry, a clock and a manager for one test. */
abstract class Fixture {
  @RegisterExtension final Logs logs = new Logs();

  final MeterRegistry registry = new SimpleMeterRegistry();
  final FakeTicker ticker = new FakeTicker();
  final CacheManager manager = new LarderCachingProvider().getCacheManager();

  private final List<Object> kept = new ArrayList<>();

  @AfterEach
  final void closeManager() {
    manager.close();
  }

  final LarderConfiguration<String, String> counting() {
    return new LarderConfiguration<String, String>()
        .setStatisticsEnabled(true)
        .setTicker(ticker)
        .setTimerEnabled(false)
        .setExecutor(Runnable::run);
  }

  final Cache<String, String> create(String name) {
    return manager.createCache(name, counting());
  }

  /** Keeps a cache alive until the test ends, as its meters do not. */
  final <C> C keep(C cache) {
    kept.add(cache);
    return cache;
  }

  final double value(String meter, String... tags) {
    return valueOf(registry.get(meter).tags(tags).meter());
  }

  static double valueOf(Meter meter) {
    return meter.measure().iterator().next().getValue();
  }
}
