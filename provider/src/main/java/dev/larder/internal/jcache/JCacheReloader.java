package dev.larder.internal.jcache;

import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.engine.loading.Reloader;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import javax.cache.integration.CacheLoader;
import org.jspecify.annotations.Nullable;

/** Refreshes through a {@link CacheLoader}, which is given copies of the stored keys. */
record JCacheReloader<K, V>(CacheLoader<K, V> loader, Copying copying) implements Reloader<K, V> {
  @Override
  public CompletionStage<? extends @Nullable V> reload(K key, @Nullable V current) {
    return CompletableFuture.completedFuture(loader.load(copying.copy(key)));
  }

  @Override
  public CompletionStage<Map<K, V>> reloadAll(Set<K> keys) {
    Map<K, V> values = loader.loadAll(keys.stream().map(copying::copy).toList());
    return CompletableFuture.completedFuture(requireNonNullElse(values, Map.of()));
  }
}
