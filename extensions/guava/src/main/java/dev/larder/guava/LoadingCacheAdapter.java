package dev.larder.guava;

import com.google.common.cache.LoadingCache;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.util.concurrent.UncheckedExecutionException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;

/** A native loading cache as Guava's {@link LoadingCache}. */
final class LoadingCacheAdapter<K, V> extends CacheAdapter<K, V> implements LoadingCache<K, V> {
  private static final long serialVersionUID = 1;

  private final transient dev.larder.LoadingCache<K, V> loading;
  private final transient LoaderAdapter<K, V> adapter;

  LoadingCacheAdapter(
      dev.larder.LoadingCache<K, V> loading, Settings<K, V> settings, LoaderAdapter<K, V> adapter) {
    super(loading, settings);
    this.loading = loading;
    this.adapter = adapter;
  }

  @Override
  public V get(K key) throws ExecutionException {
    try {
      return loading.get(key);
    } catch (RuntimeException failure) {
      throw LoadErrors.translate(failure);
    } catch (dev.larder.ExecutionError failure) {
      throw LoadErrors.translate(failure);
    }
  }

  @Override
  V getOrCall(K key, Callable<? extends V> loader) throws ExecutionException {
    return settings.refresh == null
        ? loading.get(key, loader)
        : adapter.getRefreshingWith(loader, key, loading);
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
  @SuppressWarnings("deprecation") // in Guava, only to steer callers to getUnchecked
  public V apply(K key) {
    return getUnchecked(key);
  }

  @Override
  public ImmutableMap<K, V> getAll(Iterable<? extends K> keys) throws ExecutionException {
    // Outside the try, as what a lazy iterable throws is no failure of a load.
    List<K> wanted = ImmutableList.copyOf(keys);
    try {
      return ImmutableMap.copyOf(loading.getAll(wanted));
    } catch (RuntimeException failure) {
      throw LoadErrors.translate(failure);
    } catch (dev.larder.ExecutionError failure) {
      throw LoadErrors.translate(failure);
    }
  }

  @Override
  public void refresh(K key) {
    loading.refresh(key);
  }

  @Override
  Object writeReplace() {
    return new SerialForms.OfLoadingCache<>(settings, adapter.loader);
  }
}
