package dev.larder.internal.facade;

import static java.util.Objects.requireNonNull;

import dev.larder.CacheLoader;
import dev.larder.CacheLoader.InvalidCacheLoadException;
import dev.larder.CacheLoader.UnsupportedLoadingOperationException;
import dev.larder.LoadingCache;
import dev.larder.RemovalListener;
import dev.larder.UncheckedExecutionException;
import dev.larder.internal.engine.Options;
import dev.larder.internal.engine.loading.BulkLoads;
import dev.larder.internal.engine.loading.LoadFailure;
import dev.larder.internal.engine.loading.Source;
import dev.larder.internal.stats.Metric;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A {@link LoadingCache} on the engine. */
public final class NativeLoadingCache<K, V> extends NativeCache<K, V>
    implements LoadingCache<K, V> {
  private final CacheLoader<? super K, V> loader;

  public NativeLoadingCache(
      Options<K, V> options,
      @Nullable RemovalListener<? super K, ? super V> listener,
      CacheLoader<? super K, V> loader) {
    super(withLoader(options, loader), listener);
    this.loader = loader;
  }

  private static <K, V> Options<K, V> withLoader(
      Options<K, V> options, CacheLoader<? super K, V> loader) {
    options.keepsExtras = true;
    if (options.reloader == null) {
      options.reloader = Loaders.reloader(loader, options.retention.absent() > 0);
    }
    return options;
  }

  @Override
  public V get(K key) throws ExecutionException {
    V value = read(key, /* willLoad= */ true);
    return value != null ? value : load(key, loader::load, /* missNoted= */ false);
  }

  @Override
  public V getUnchecked(K key) {
    try {
      return get(key);
    } catch (ExecutionException failure) {
      throw new UncheckedExecutionException(failure.getCause());
    }
  }

  @Override
  public Map<K, V> getAll(Iterable<? extends K> keys) throws ExecutionException {
    Map<K, @Nullable V> values = new LinkedHashMap<>();
    List<K> missing = new ArrayList<>();
    engine.together(() -> readEach(keys, values, missing));
    engine.counters().add(Metric.MISSES, missing.size());
    Map<K, V> loaded = loadTogether(missing);
    for (K key : missing) {
      V value = loaded == null ? load(key, loader::load, /* missNoted= */ true) : loaded.get(key);
      if (value == null) {
        throw new InvalidCacheLoadException("loadAll returned no value for the key " + key);
      }
      values.put(key, value);
    }
    return Collections.unmodifiableMap(values);
  }

  private void readEach(Iterable<? extends K> keys, Map<K, @Nullable V> values, List<K> missing) {
    for (K key : keys) {
      // A key that is asked for twice is used twice, but counted once.
      V value = engine.read(requireNonNull(key, "key"));
      if (!values.containsKey(key)) {
        values.put(key, value);
        if (value == null) {
          missing.add(key);
        } else {
          engine.counters().lookup(true);
        }
      }
    }
  }

  /** Returns null if the loader can only load one key at a time. */
  private @Nullable Map<K, V> loadTogether(List<K> keys) throws ExecutionException {
    AtomicBoolean invalid = new AtomicBoolean();
    try {
      Map<K, V> loaded = engine.bulkLoads().load(keys, asked -> callLoadAll(asked, invalid));
      if (invalid.get()) {
        throw new InvalidCacheLoadException("loadAll returned null, or a null key or value");
      }
      return loaded;
    } catch (LoadFailure failure) {
      if (failure.reason() instanceof Source.Declined) {
        return null;
      }
      throw LoadErrors.translate(failure.reason());
    }
  }

  @SuppressWarnings("unchecked") // a loader of a supertype answers with the keys it was given
  private @Nullable Map<K, V> callLoadAll(Set<K> keys, AtomicBoolean invalid) throws Exception {
    try {
      Map<K, V> values = (Map<K, V>) loader.loadAll(keys);
      invalid.compareAndSet(false, BulkLoads.hasNulls(values));
      return values;
    } catch (UnsupportedLoadingOperationException e) {
      throw new Source.Declined();
    }
  }

  @Override
  public void refresh(K key) {
    engine.refresh(requireNonNull(key, "key"));
  }
}
