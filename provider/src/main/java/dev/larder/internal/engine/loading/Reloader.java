package dev.larder.internal.engine.loading;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A user's code that gets a fresh value for a refresh. It is called on the executor. */
@FunctionalInterface
public interface Reloader<K, V> {
  /**
   * Starts the reload.
   *
   * @param current the stored instance, or null if the key is absent
   * @return the new value; null if the key no longer exists, and its entry should be removed
   */
  CompletableFuture<? extends @Nullable V> reload(K key, @Nullable V current) throws Exception;
}
