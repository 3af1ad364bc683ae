package dev.larder.micrometer;

import static java.util.Objects.requireNonNull;

import dev.larder.jcache.LarderCacheManager;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import javax.cache.CacheManager;

/**
 * The {@linkplain LarderCacheMetrics meters} of every cache of a manager: those that are open, and
 * those that are made later. A cache's meters are removed when it closes. A cache that is only
 * declared has none until it is first asked for.
 *
 * <p>It can be bound to several registries. Managers that share a registry need different tags.
 */
public final class LarderManagerMetrics implements MeterBinder, AutoCloseable {
  private final LarderCacheManager manager;
  private final Function<String, Tags> tagsByCacheName;

  // Guarded by the map's monitor.
  private final IdentityHashMap<MeterRegistry, RegistryBinding> bindings = new IdentityHashMap<>();
  private boolean closed;

  /**
   * Makes a binder that gives every meter these tags, and {@code cache}.
   *
   * @throws IllegalArgumentException if the manager is another provider's
   */
  public LarderManagerMetrics(CacheManager manager, Iterable<Tag> tags) {
    this(manager, tags, name -> Tags.empty());
  }

  /**
   * Makes a binder whose meters also have tags that depend on their cache.
   *
   * @param furtherTagsByCacheName should give the same keys for every cache, as Prometheus needs.
   *     If it throws, that is logged and the cache has no meters
   * @throws IllegalArgumentException if the manager is another provider's
   */
  public LarderManagerMetrics(
      CacheManager manager,
      Iterable<Tag> tags,
      Function<String, Iterable<Tag>> furtherTagsByCacheName) {
    this.manager = LarderCacheManager.of(manager);
    requireNonNull(furtherTagsByCacheName, "furtherTagsByCacheName");
    Tags common = Tags.of(tags);
    tagsByCacheName = name -> common.and(furtherTagsByCacheName.apply(name));
  }

  /** Does nothing if it is bound to that registry already, or if it or the manager is closed. */
  @Override
  public void bindTo(MeterRegistry registry) {
    var binding = new RegistryBinding(requireNonNull(registry, "registry"), tagsByCacheName);
    synchronized (bindings) {
      if (closed || bindings.containsKey(registry)) {
        return;
      }
      try {
        manager.addListener(binding);
      } catch (IllegalStateException managerIsClosed) {
        return;
      }
      bindings.put(registry, binding);
    }
    // The listener came first, so a cache that is being made is heard of, listed, or both.
    manager.openCaches().forEach(binding::onCreated);
  }

  /** Removes all its meters, and binds no more caches. The manager stays open. */
  @Override
  public void close() {
    List<RegistryBinding> ended;
    synchronized (bindings) {
      closed = true;
      ended = List.copyOf(bindings.values());
      bindings.clear();
    }
    for (RegistryBinding binding : ended) {
      manager.removeListener(binding);
      binding.end();
    }
  }
}
