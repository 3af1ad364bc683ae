package dev.larder.internal.facade;

import dev.larder.AsyncCacheLoader;
import dev.larder.CacheLoader;
import dev.larder.internal.engine.loading.Reloader;
import dev.larder.internal.engine.loading.Source;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** What a native cache needs to know of its loader, and that loader's part in a refresh. */
public final class Loaders {
  private Loaders() {}

  public static boolean hasLoadAll(CacheLoader<?, ?> loader) {
    return overrides(loader, CacheLoader.class, Iterable.class);
  }

  public static boolean hasAsyncLoadAll(AsyncCacheLoader<?, ?> loader) {
    return overrides(loader, AsyncCacheLoader.class, Set.class);
  }

  private static boolean overrides(Object loader, Class<?> type, Class<?> parameter) {
    try {
      return loader.getClass().getMethod("loadAll", parameter).getDeclaringClass() != type;
    } catch (NoSuchMethodException e) {
      throw new LinkageError("Every loader has a loadAll", e);
    }
  }

  /** With {@code keepsAbsences}, null says that the key has gone. Otherwise it is a mistake. */
  static <K, V> Reloader<K, V> reloader(CacheLoader<? super K, V> loader, boolean keepsAbsences) {
    return new Reloader<>() {
      @Override
      public CompletionStage<V> reload(K key, @Nullable V current) throws Exception {
        return current == null
            ? CompletableFuture.completedFuture(loader.load(key))
            : loader.reload(key, current);
      }

      @Override
      public CompletionStage<Map<?, V>> reloadAll(Set<K> keys) throws Exception {
        try {
          return CompletableFuture.completedFuture(loader.loadAll(keys));
        } catch (CacheLoader.UnsupportedLoadingOperationException e) {
          throw new Source.Declined();
        }
      }

      @Override
      public void lacks(K key) {
        if (!keepsAbsences) {
          throw LoadErrors.nullResult(key);
        }
      }
    };
  }
}
