package dev.larder.micrometer;

import dev.larder.jcache.CacheManagerListener;
import dev.larder.jcache.LarderCache;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Keeps one registry in step with a manager's caches.
 *
 * <p>Events can cross, but at most one cache of a name is open, and a closed one never opens again.
 * So a cache that is found open under the monitor is the newest of its name, and its closing is
 * still to be heard of.
 */
final class RegistryBinding implements CacheManagerListener {
  private final MeterRegistry registry;
  private final Function<String, Tags> tagsByCacheName;

  // Guarded by this monitor.
  private final Map<String, Shown> shownByName = new HashMap<>();
  private boolean ended;

  private record Shown(LarderCache<?, ?> cache, List<Meter> meters) {}

  RegistryBinding(MeterRegistry registry, Function<String, Tags> tagsByCacheName) {
    this.registry = registry;
    this.tagsByCacheName = tagsByCacheName;
  }

  @Override
  public void onCreated(LarderCache<?, ?> cache) {
    try {
      // The function is the application's and may use the manager, so it runs with no lock.
      show(cache, new LarderCacheMetrics(cache, tagsByCacheName.apply(cache.getName())));
    } catch (RuntimeException failure) {
      LarderCacheMetrics.LOG.log(
          Level.WARNING,
          "The meters of the cache '" + cache.getName() + "' could not be registered",
          failure);
    }
  }

  private synchronized void show(LarderCache<?, ?> cache, LarderCacheMetrics metrics) {
    if (ended || cache.isClosed() || isShown(cache)) {
      return;
    }
    // A predecessor's meters go first, or the registry would keep them in place of the new ones.
    hide(cache.getName());
    List<Meter> meters = new ArrayList<>();
    shownByName.put(cache.getName(), new Shown(cache, meters));
    metrics.register(registry, meters::add);
  }

  @Override
  public synchronized void onClosed(LarderCache<?, ?> cache) {
    if (isShown(cache)) {
      hide(cache.getName());
    }
  }

  /** Removes every meter. An event that is already on its way adds none. */
  synchronized void end() {
    ended = true;
    List.copyOf(shownByName.keySet()).forEach(this::hide);
  }

  private boolean isShown(LarderCache<?, ?> cache) {
    Shown shown = shownByName.get(cache.getName());
    return shown != null && shown.cache == cache;
  }

  private void hide(String name) {
    Shown shown = shownByName.remove(name);
    if (shown != null) {
      shown.meters.forEach(registry::remove);
    }
  }
}
