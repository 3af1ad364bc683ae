package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.engine.segment.Invariants;
import dev.larder.internal.jcache.JCache;
import dev.larder.testing.FakeTicker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.expiry.Duration;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A manager of a test's own, with a fake clock. It checks every cache's invariants at the end. */
final class Rig implements AfterEachCallback, AutoCloseable {
  final FakeTicker ticker = new FakeTicker();
  final CachingProvider provider = new LarderCachingProvider();
  final CacheManager manager = provider.getCacheManager();

  /** Background tasks wait here until the test runs them. */
  final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

  private final List<JCache<?, ?>> caches = new ArrayList<>();

  <K, V> LarderConfiguration<K, V> configuration() {
    return new LarderConfiguration<K, V>()
        .setTicker(ticker)
        .setTimerEnabled(false)
        .setExecutor(tasks::add)
        .setStatisticsEnabled(true);
  }

  <K, V> LarderCache<K, V> create(Consumer<LarderConfiguration<K, V>> changes) {
    LarderConfiguration<K, V> configuration = configuration();
    changes.accept(configuration);
    var cache = (JCache<K, V>) manager.createCache("cache" + caches.size(), configuration);
    caches.add(cache);
    return cache;
  }

  <K, V> LarderCache<K, V> create() {
    return create(configuration -> {});
  }

  void runTasks() {
    for (Runnable task; (task = tasks.poll()) != null; ) {
      task.run();
    }
  }

  static Duration seconds(long seconds) {
    return new Duration(TimeUnit.SECONDS, seconds);
  }

  static <K, V> Map<K, V> contents(Cache<K, V> cache) {
    Map<K, V> contents = new HashMap<>();
    cache.forEach(entry -> assertThat(contents.put(entry.getKey(), entry.getValue())).isNull());
    return contents;
  }

  @Override
  public void afterEach(ExtensionContext context) {
    close();
  }

  @Override
  public void close() {
    try {
      runTasks();
      caches.forEach(cache -> Invariants.check(cache.engine()));
    } finally {
      provider.close();
    }
  }
}
