package dev.larder.spring;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.larder.jcache.LarderCacheManager;
import dev.larder.jcache.LarderConfiguration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import javax.cache.configuration.CompleteConfiguration;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.transaction.TransactionAwareCacheDecorator;

/**
 * Spring's {@link CacheManager} on one of Larder's. It makes a cache when that is first asked for,
 * and leaves it to the owner of Larder's manager to close that.
 */
public final class LarderSpringCacheManager implements CacheManager, DisposableBean {
  private final LarderCacheManager manager;
  private final CompleteConfiguration<Object, Object> defaults;
  private final Map<String, Adapter> adapters = new ConcurrentHashMap<>();
  private volatile boolean transactionAware;

  /** A context destroys this as a bean, and again just before it closes Larder's manager. */
  private volatile long nanosToSettle = SECONDS.toNanos(5);

  /** A cache, and what callers get of it. */
  private record Adapter(LarderSpringCache cache, Cache offered) {
    boolean isOpen() {
      return !cache.getNativeCache().isClosed();
    }
  }

  /** Makes caches from {@link #defaults()}. */
  public LarderSpringCacheManager(LarderCacheManager manager) {
    this(manager, defaults());
  }

  /** Makes caches from a configuration that gives way to every setting. */
  public LarderSpringCacheManager(
      LarderCacheManager manager, CompleteConfiguration<Object, Object> defaults) {
    this.manager = requireNonNull(manager, "manager");
    this.defaults = new LarderConfiguration<>(defaults);
  }

  /** Returns a new configuration that stores by reference, counts, and is refreshed by callers. */
  public static LarderConfiguration<Object, Object> defaults() {
    return new LarderConfiguration<>()
        .setStoreByValue(false)
        .setStatisticsEnabled(true)
        .setRefreshByCaller(true);
  }

  /** Returns the manager beneath, which is also a {@code javax.cache.CacheManager}. */
  public LarderCacheManager getNativeCacheManager() {
    return manager;
  }

  /** Returns whether changes wait for their transaction to commit; false by default. */
  public boolean isTransactionAware() {
    return transactionAware;
  }

  /**
   * Has the caches that are handed out from now on put off a put, an eviction or a clear until its
   * transaction has committed. It needs {@code spring-tx}.
   */
  public void setTransactionAware(boolean transactionAware) {
    this.transactionAware = transactionAware;
    adapters.replaceAll((name, adapter) -> adapt(adapter.cache()));
  }

  @Override
  public Cache getCache(String name) {
    Adapter adapter = adapters.get(name);
    return (adapter != null && adapter.isOpen() ? adapter : open(name)).offered();
  }

  /**
   * The cache is made outside the map's lock, since its loader or listeners may use this manager.
   */
  private Adapter open(String name) {
    Adapter made = adapt(new LarderSpringCache(manager.getOrCreateCache(name, defaults)));
    return adapters.merge(name, made, (earlier, same) -> earlier.isOpen() ? earlier : made);
  }

  private Adapter adapt(LarderSpringCache cache) {
    return new Adapter(cache, transactionAware ? new TransactionAwareCacheDecorator(cache) : cache);
  }

  /** Returns the names of all the manager's caches, whoever has made them. */
  @Override
  public Collection<String> getCacheNames() {
    List<String> names = new ArrayList<>();
    manager.getCacheNames().forEach(names::add);
    return List.copyOf(names);
  }

  /** Waits for the changes that are still on their way to a tier, up to five seconds in all. */
  @Override
  public void destroy() throws InterruptedException {
    long deadline = System.nanoTime() + nanosToSettle;
    for (Adapter adapter : adapters.values()) {
      try {
        adapter.cache().changes().settled().get(deadline - System.nanoTime(), NANOSECONDS);
      } catch (ExecutionException | TimeoutException unsettled) {
        Log.warn(
            "The cache '%s' closes with changes that have not been made"
                .formatted(adapter.cache().getName()),
            null);
      }
    }
    nanosToSettle = Math.max(0, deadline - System.nanoTime());
  }
}
