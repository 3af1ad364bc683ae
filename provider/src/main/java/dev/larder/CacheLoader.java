package dev.larder;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gets the values for a {@link LoadingCache}. It runs with no lock held, and may block. */
@FunctionalInterface
public interface CacheLoader<K, V> {
  /** Returns a key's value, which must not be null. */
  V load(K key) throws Exception;

  /**
   * Returns the values of several keys, for {@link LoadingCache#getAll}. Further entries are cached
   * too. Unless this is overridden, the keys are loaded one at a time.
   */
  default Map<K, V> loadAll(Iterable<? extends K> keys) throws Exception {
    throw new UnsupportedLoadingOperationException();
  }

  /**
   * Returns the replacement for a value that is being refreshed; by default, what {@link #load}
   * gives. It is called on the cache's executor.
   */
  default CompletableFuture<V> reload(K key, V oldValue) throws Exception {
    return CompletableFuture.completedFuture(load(key));
  }

  /** Returns a loader that applies a function to the key. */
  static <K, V> CacheLoader<K, V> from(Function<K, V> function) {
    return requireNonNull(function, "function")::apply;
  }

  /** Returns a loader that ignores the key. */
  static <V> CacheLoader<Object, V> from(Supplier<V> supplier) {
    requireNonNull(supplier, "supplier");
    return key -> supplier.get();
  }

  /** Returns a loader whose reloads run on the given executor. */
  static <K, V> CacheLoader<K, V> asyncReloading(CacheLoader<K, V> loader, Executor executor) {
    requireNonNull(loader, "loader");
    requireNonNull(executor, "executor");
    return new CacheLoader<>() {
      @Override
      public V load(K key) throws Exception {
        return loader.load(key);
      }

      @Override
      public Map<K, V> loadAll(Iterable<? extends K> keys) throws Exception {
        return loader.loadAll(keys);
      }

      @Override
      public CompletableFuture<V> reload(K key, V oldValue) {
        return CompletableFuture.completedFuture(oldValue)
            .thenComposeAsync(old -> start(key, old), executor);
      }

      private CompletableFuture<V> start(K key, V oldValue) {
        try {
          return loader.reload(key, oldValue);
        } catch (Exception failure) {
          return CompletableFuture.failedFuture(failure);
        }
      }
    };
  }

  /** A loader returned null, or left out a key that it was asked for. */
  final class InvalidCacheLoadException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Creates an exception with a message. */
    public InvalidCacheLoadException(@Nullable String message) {
      super(message);
    }
  }

  /** What the default {@link CacheLoader#loadAll} throws, to have the keys loaded one by one. */
  final class UnsupportedLoadingOperationException extends UnsupportedOperationException {
    private static final long serialVersionUID = 1;

    private UnsupportedLoadingOperationException() {
      super("This loader does not implement loadAll");
    }
  }
}
