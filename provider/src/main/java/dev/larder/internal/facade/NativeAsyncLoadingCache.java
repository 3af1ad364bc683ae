package dev.larder.internal.facade;

import dev.larder.AsyncCacheLoader;
import dev.larder.AsyncLoadingCache;
import dev.larder.LoadingCache;
import dev.larder.RemovalListener;
import dev.larder.internal.engine.Options;
import dev.larder.internal.engine.loading.Source;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** An {@link AsyncLoadingCache} on the engine. */
public final class NativeAsyncLoadingCache<K, V> extends AsyncView<K, V>
    implements AsyncLoadingCache<K, V> {
  private final NativeLoadingCache<K, V> synchronous;
  private final AsyncCacheLoader<? super K, V> loader;
  private final Source<K, CompletionStage<? extends @Nullable V>> source;
  private final boolean loadsInBulk;

  private NativeAsyncLoadingCache(
      NativeLoadingCache<K, V> synchronous, AsyncCacheLoader<? super K, V> loader) {
    super(synchronous.engine, new Edge<>() {});
    this.synchronous = synchronous;
    this.loader = loader;
    source = loader::load;
    loadsInBulk = Loaders.hasAsyncLoadAll(loader);
  }

  public static <K, V> AsyncLoadingCache<K, V> of(
      Options<K, V> options,
      @Nullable RemovalListener<? super K, ? super V> listener,
      AsyncCacheLoader<? super K, V> loader) {
    var adapter = new AsyncLoaderAdapter<K, V>(loader, options.loadTimeout);
    options.reloader = adapter.reloader();
    var cache =
        new NativeAsyncLoadingCache<K, V>(
            new NativeLoadingCache<>(options, listener, adapter), loader);
    cache.synchronous.setAsync(cache);
    return cache;
  }

  @Override
  public CompletableFuture<@Nullable V> get(K key) {
    return load(key, source);
  }

  @Override
  public CompletableFuture<Map<K, V>> getAll(Iterable<? extends K> keys) {
    if (loadsInBulk) {
      return calls.loadAll(distinct(keys), loader::loadAll);
    }
    Map<K, CompletableFuture<@Nullable V>> each = new LinkedHashMap<>();
    distinct(keys).forEach(key -> each.put(key, get(key)));
    return calls.futureOf(
        CompletableFuture.allOf(each.values().toArray(CompletableFuture<?>[]::new)),
        () -> valuesOf(each));
  }

  private Map<K, V> valuesOf(Map<K, CompletableFuture<@Nullable V>> done) {
    Map<K, V> values = new LinkedHashMap<>();
    done.forEach((key, future) -> values.computeIfAbsent(key, same -> future.join()));
    return Collections.unmodifiableMap(values);
  }

  @Override
  public LoadingCache<K, V> synchronous() {
    return synchronous;
  }
}
