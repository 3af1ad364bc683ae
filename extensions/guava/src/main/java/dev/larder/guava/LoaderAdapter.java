package dev.larder.guava;

import com.google.common.cache.CacheLoader;
import com.google.common.util.concurrent.ListenableFuture;
import com.google.common.util.concurrent.Uninterruptibles;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** A Guava loader as Larder's. Nulls are passed on, for Larder to refuse and count. */
final class LoaderAdapter<K, V> implements dev.larder.CacheLoader<K, V> {
  /** The callable of the innermost {@code get(key, callable)} on this thread that may refresh. */
  private static final ThreadLocal<@Nullable StandIn> STAND_IN = new ThreadLocal<>();

  private record StandIn(LoaderAdapter<?, ?> owner, Object key, Callable<?> callable) {}

  final CacheLoader<? super K, V> loader;

  LoaderAdapter(CacheLoader<? super K, V> loader) {
    this.loader = loader;
  }

  @Override
  public V load(K key) throws Exception {
    return loader.load(key);
  }

  @Override
  @SuppressWarnings("unchecked") // a loader of a supertype answers with the keys it was given
  public Map<K, V> loadAll(Iterable<? extends K> keys) throws Exception {
    try {
      return (Map<K, V>) loader.loadAll(keys);
    } catch (CacheLoader.UnsupportedLoadingOperationException notOverridden) {
      return dev.larder.CacheLoader.super.loadAll(keys);
    } catch (dev.larder.CacheLoader.UnsupportedLoadingOperationException failure) {
      throw new LoadErrors.Masked(failure);
    }
  }

  /** Gets a key, and if that sets off its refresh, uses the callable for it as Guava does. */
  V getRefreshingWith(Callable<? extends V> callable, K key, dev.larder.Cache<K, V> cache)
      throws ExecutionException {
    StandIn outer = STAND_IN.get();
    STAND_IN.set(new StandIn(this, key, callable));
    try {
      return cache.get(key, callable);
    } finally {
      STAND_IN.set(outer);
    }
  }

  @Override
  public CompletableFuture<V> reload(K key, V oldValue) throws Exception {
    StandIn standIn = STAND_IN.get();
    if (standIn != null && standIn.owner() == this && standIn.key().equals(key)) {
      @SuppressWarnings("unchecked") // it was given to this adapter
      V value = (V) standIn.callable().call();
      return CompletableFuture.completedFuture(value);
    }
    ListenableFuture<V> reloading = loader.reload(key, oldValue);
    if (reloading == null) {
      return CompletableFuture.completedFuture(null);
    }
    CompletableFuture<V> reloaded = new CompletableFuture<>();
    reloading.addListener(() -> copyOutcome(reloading, reloaded), Runnable::run);
    return reloaded;
  }

  private static <V> void copyOutcome(ListenableFuture<V> done, CompletableFuture<V> target) {
    try {
      target.complete(Uninterruptibles.getUninterruptibly(done));
    } catch (ExecutionException failure) {
      target.completeExceptionally(failure.getCause() == null ? failure : failure.getCause());
    } catch (RuntimeException | Error failure) {
      target.completeExceptionally(failure);
    }
  }
}
