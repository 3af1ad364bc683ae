package dev.larder.internal.facade;

import static java.util.Objects.requireNonNull;

import dev.larder.AsyncCacheLoader;
import dev.larder.CacheLoader;
import dev.larder.internal.engine.loading.Reloader;
import dev.larder.internal.threads.Failures;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** An asynchronous loader as blocking callers and refreshes need it. */
final class AsyncLoaderAdapter<K, V> implements CacheLoader<K, V> {
  private final AsyncCacheLoader<? super K, V> loader;

  /** It outlasts the load's timeout, and then frees the thread of a future that never ends. */
  private final long patience;

  AsyncLoaderAdapter(AsyncCacheLoader<? super K, V> loader, long timeoutNanos) {
    this.loader = loader;
    patience = Math.max(timeoutNanos, timeoutNanos + TimeUnit.MILLISECONDS.toNanos(100));
  }

  @Override
  public V load(K key) throws Exception {
    return await(loader.load(key));
  }

  @Override
  @SuppressWarnings("unchecked") // a loader of a supertype answers with the keys it was given
  public Map<K, V> loadAll(Iterable<? extends K> keys) throws Exception {
    if (!Loaders.hasAsyncLoadAll(loader)) {
      return CacheLoader.super.loadAll(keys);
    }
    Set<K> wanted = new LinkedHashSet<>();
    keys.forEach(wanted::add);
    return (Map<K, V>) this.<Map<?, ?>>await(loader.loadAll(wanted));
  }

  @SuppressWarnings("NullAway") // a null is passed on, for the cache to report
  private <T> T await(CompletionStage<? extends @Nullable T> stage) throws Exception {
    CompletableFuture<T> done = new CompletableFuture<>();
    requireNonNull(stage, "The loader returned null in place of a future")
        .whenComplete(
            (result, failure) -> {
              if (failure != null) {
                done.completeExceptionally(new ExecutionException(Failures.unwrap(failure)));
              } else {
                done.complete(result);
              }
            });
    try {
      return done.get(patience, TimeUnit.NANOSECONDS);
    } catch (ExecutionException wrappedTwice) {
      Failures.<Exception>rethrow(wrappedTwice.getCause().getCause());
      throw wrappedTwice;
    }
  }

  Reloader<K, V> reloader() {
    return new Reloader<>() {
      @Override
      public CompletionStage<? extends @Nullable V> reload(K key, @Nullable V current)
          throws Exception {
        return current == null ? loader.load(key) : loader.reload(key, current);
      }

      @Override
      public CompletionStage<? extends Map<?, ? extends V>> reloadAll(Set<K> keys)
          throws Exception {
        return loader.loadAll(keys);
      }
    };
  }
}
