package dev.larder.internal.jcache;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.settings.Secrets;
import dev.larder.internal.settings.Settings;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Gate;
import dev.larder.jcache.CacheManagerListener;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCacheManager;
import dev.larder.jcache.LarderConfiguration;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * A {@link CacheManager}. It holds no lock: a name is claimed in a concurrent map while its cache
 * is being made, so factories, listeners and {@code close} methods are free to use the manager.
 */
public final class Manager implements LarderCacheManager {
  private final CachingProvider provider;
  private final URI uri;
  private final WeakReference<ClassLoader> loader;
  private final Properties properties;
  final Settings settings;
  final ManagerListeners listeners = new ManagerListeners();
  final HeapShares heapShares = new HeapShares(this::openCaches);
  private final BiConsumer<String, LarderConfiguration<?, ?>> completion;
  private final Consumer<Manager> onClose;
  private final ConcurrentMap<String, Slot> slots = new ConcurrentHashMap<>();

  /** Caches that the settings name and that have not been destroyed. */
  private final Set<String> declared = ConcurrentHashMap.newKeySet();

  private volatile boolean closed;

  /** A name in use. Its gate opens when the cache has been made, or has failed to be. */
  private static final class Slot extends Gate {
    volatile @Nullable JCache<?, ?> cache;
  }

  Manager(
      CachingProvider provider,
      URI uri,
      ClassLoader loader,
      Properties properties,
      Settings settings,
      BiConsumer<String, LarderConfiguration<?, ?>> completion,
      Consumer<Manager> onClose) {
    this.provider = provider;
    this.uri = uri;
    this.loader = new WeakReference<>(loader);
    this.onClose = onClose;
    this.properties = properties;
    this.settings = settings;
    this.completion = completion;
    declared.addAll(settings.declaredCaches());
  }

  /** Whether this manager has the URI and class loader; null stands for any. */
  boolean is(@Nullable URI otherUri, @Nullable ClassLoader otherLoader) {
    return (otherUri == null || uri.equals(otherUri))
        && (otherLoader == null || loader.refersTo(otherLoader));
  }

  @Override
  public CachingProvider getCachingProvider() {
    return provider;
  }

  @Override
  public URI getURI() {
    return uri;
  }

  /** The loader is held weakly. If nothing else uses it any more, the provider's stands in. */
  @Override
  public ClassLoader getClassLoader() {
    ClassLoader own = loader.get();
    return own != null ? own : provider.getDefaultClassLoader();
  }

  @Override
  public Properties getProperties() {
    return properties;
  }

  @Override
  public <K, V, C extends Configuration<K, V>> Cache<K, V> createCache(
      String name, C configuration) {
    ensureOpen();
    requireNonNull(name, "cacheName");
    requireNonNull(configuration, "configuration");
    Cache<K, V> cache = createIfAbsent(name, configuration, /* asDefaults= */ false);
    if (cache == null) {
      throw new CacheException(
          ("A cache named '%s' already exists in the manager '%s'. All who ask for one URI and class"
                  + " loader share a manager; for one of your own, use another URI or a new"
                  + " LarderCachingProvider.")
              .formatted(name, Secrets.hide(uri)));
    }
    return cache;
  }

  @Override
  @SuppressWarnings("unchecked") // as unchecked as getCache(name)
  public LarderCache<Object, Object> getOrCreateCache(
      String name, CompleteConfiguration<Object, Object> defaults) {
    ensureOpen();
    requireNonNull(defaults, "defaults");
    JCache<?, ?> cache = find(requireNonNull(name, "cacheName"));
    while (cache == null) {
      cache = createIfAbsent(name, defaults, /* asDefaults= */ true);
      cache = cache != null ? cache : find(name);
    }
    return (LarderCache<Object, Object>) cache;
  }

  @Override
  public List<LarderCache<?, ?>> openCaches() {
    List<LarderCache<?, ?>> caches = new ArrayList<>();
    for (Slot slot : new TreeMap<>(slots).values()) {
      JCache<?, ?> cache = slot.cache;
      if (cache != null && !cache.isClosed()) {
        caches.add(cache);
      }
    }
    return Collections.unmodifiableList(caches);
  }

  @Override
  public void addListener(CacheManagerListener listener) {
    ensureOpen();
    listeners.all.add(requireNonNull(listener, "listener"));
  }

  @Override
  public void removeListener(CacheManagerListener listener) {
    listeners.all.remove(listener);
  }

  /** Returns null if the name is taken. */
  private <K, V> @Nullable JCache<K, V> createIfAbsent(
      String name, Configuration<K, V> given, boolean asDefaults) {
    Slot slot = new Slot();
    slot.keep();
    while (slots.putIfAbsent(name, slot) != null) {
      if (find(name) != null) {
        return null;
      }
    }
    JCache<K, V> cache;
    try {
      LarderConfiguration<K, V> configuration = complete(given);
      if (asDefaults) {
        settings.applyOver(name, configuration, getClassLoader());
      } else {
        settings.apply(name, configuration, getClassLoader());
      }
      completion.accept(name, configuration);
      cache = Assembly.build(this, name, configuration, () -> slots.remove(name, slot));
      cache.listed = true;
      slot.cache = cache;
      if (!configuration.isDeclare()) {
        declared.remove(name);
      }
    } finally {
      if (slot.cache == null) {
        slots.remove(name, slot);
      }
      slot.open();
    }
    heapShares.check(cache);
    listeners.tell(name, listener -> listener.onCreated(cache));
    // Either close() saw the cache, or this sees the flag.
    if (closed) {
      cache.close();
      ensureOpen();
    }
    return cache;
  }

  private static <K, V> LarderConfiguration<K, V> complete(Configuration<K, V> given) {
    return given instanceof CompleteConfiguration<K, V> complete
        ? new LarderConfiguration<>(complete)
        : new LarderConfiguration<K, V>()
            .setTypes(given.getKeyType(), given.getValueType())
            .setStoreByValue(given.isStoreByValue());
  }

  private @Nullable JCache<?, ?> find(String name) {
    Slot slot = slots.get(name);
    if (slot == null) {
      return null;
    }
    if (!slot.awaitIfPossible()) {
      throw new IllegalStateException("The cache '" + name + "' is needed for its own creation");
    }
    return slot.cache;
  }

  private @Nullable JCache<?, ?> findOrCreateDeclared(String name) {
    ensureOpen();
    JCache<?, ?> cache = find(requireNonNull(name, "cacheName"));
    while (cache == null && declared.contains(name)) {
      cache = createIfAbsent(name, new MutableConfiguration<>(), /* asDefaults= */ false);
      if (cache != null) {
        settings.warnIfLimitless(name, cache.configuration());
      } else {
        cache = find(name);
      }
    }
    return cache;
  }

  @Override
  @SuppressWarnings("unchecked") // checked against the configuration
  public <K, V> @Nullable Cache<K, V> getCache(String name, Class<K> keyType, Class<V> valueType) {
    ensureOpen();
    requireNonNull(keyType, "keyType");
    requireNonNull(valueType, "valueType");
    JCache<?, ?> cache = findOrCreateDeclared(name);
    if (cache != null) {
      Configuration<?, ?> actual = cache.configuration();
      if (!fits(name, actual.getKeyType(), keyType)
          || !fits(name, actual.getValueType(), valueType)) {
        throw new ClassCastException(
            "The cache '%s' maps %s to %s, not %s to %s"
                .formatted(
                    name,
                    actual.getKeyType().getName(),
                    actual.getValueType().getName(),
                    keyType.getName(),
                    valueType.getName()));
      }
      cache.expect(keyType);
      cache.expect(valueType);
    }
    return (Cache<K, V>) cache;
  }

  /**
   * A type that a declared cache leaves open stays open, so no lookup depends on an earlier one.
   */
  private boolean fits(String name, Class<?> actual, Class<?> wanted) {
    return actual == wanted || (actual == Object.class && declared.contains(name));
  }

  @Override
  @SuppressWarnings("unchecked") // the caller has chosen to go unchecked
  public <K, V> @Nullable Cache<K, V> getCache(String name) {
    return (Cache<K, V>) findOrCreateDeclared(name);
  }

  @Override
  public Iterable<String> getCacheNames() {
    ensureOpen();
    Set<String> names = new TreeSet<>(declared);
    slots.forEach(
        (name, slot) -> {
          if (slot.cache != null) {
            names.add(name);
          }
        });
    return Collections.unmodifiableSet(names);
  }

  @Override
  public void destroyCache(String name) {
    ensureOpen();
    JCache<?, ?> cache = find(requireNonNull(name, "cacheName"));
    boolean known = cache != null || declared.contains(name);
    if (cache == null) {
      var configuration = new LarderConfiguration<>();
      settings.applyTier(name, configuration, getClassLoader());
      completion.accept(name, configuration);
      cache =
          TierSetup.destroyUnopened(name, configuration, getClassLoader())
              ? null
              : Assembly.build(this, name, configuration, () -> {});
    }
    declared.remove(name);
    if (cache != null) {
      cache.close(/* destroy= */ true);
    }
    if (known) {
      listeners.tell(name, listener -> listener.onDestroyed(name));
    }
  }

  @Override
  public void enableManagement(String name, boolean enabled) {
    reconfigure(name, configuration -> configuration.setManagementEnabled(enabled));
  }

  @Override
  public void enableStatistics(String name, boolean enabled) {
    reconfigure(name, configuration -> configuration.setStatisticsEnabled(enabled));
  }

  private void reconfigure(String name, Consumer<LarderConfiguration<?, ?>> change) {
    JCache<?, ?> cache = findOrCreateDeclared(name);
    if (cache != null) {
      cache.reconfigure(change::accept);
    }
  }

  @Override
  public void close() {
    closed = true;
    for (Map.Entry<String, Slot> entry : slots.entrySet()) {
      JCache<?, ?> cache = entry.getValue().cache;
      try {
        if (cache != null) {
          cache.close();
        }
      } catch (RuntimeException failure) {
        Failures.log("The cache '" + entry.getKey() + "' failed to close", failure);
      }
    }
    onClose.accept(this);
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrapping.cast(this, type);
  }

  private void ensureOpen() {
    if (closed) {
      throw new IllegalStateException(
          ("The cache manager '%s' is closed. All who ask for one URI and class loader share a"
                  + " manager, so another user of it may have closed it.")
              .formatted(Secrets.hide(uri)));
    }
  }

  @Override
  public String toString() {
    return "Larder manager '" + Secrets.hide(uri) + "'";
  }
}
