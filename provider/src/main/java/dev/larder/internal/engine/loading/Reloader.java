package dev.larder.internal.engine.loading;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** A user's code that gets fresh values for refreshes. It is called on the executor. */
public interface Reloader<K, V> {
  /**
   * Starts the reload.
   *
   * @param current the stored instance, or null if the key is absent
   * @return the new value, or null if there is none
   */
  @Nullable CompletionStage<? extends @Nullable V> reload(K key, @Nullable V current)
      throws Exception;

  /**
   * Starts the reload of a batch, whose result leaves out the keys that have no value.
   *
   * @throws Source.Declined if it can only reload one key at a time
   */
  @Nullable CompletionStage<? extends @Nullable Map<?, ? extends V>> reloadAll(Set<K> keys)
      throws Exception;

  /** Hears that a key has no value. Unless this throws, which fails the refresh, the entry goes. */
  default void lacks(K key) {}
}
