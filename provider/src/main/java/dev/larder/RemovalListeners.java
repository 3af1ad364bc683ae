package dev.larder;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.Executor;

/** Decorates {@link RemovalListener}s. */
public final class RemovalListeners {
  private RemovalListeners() {}

  /** Returns a listener that passes each notification to an executor, which decides their order. */
  public static <K, V> RemovalListener<K, V> asynchronous(
      RemovalListener<K, V> listener, Executor executor) {
    requireNonNull(listener, "listener");
    requireNonNull(executor, "executor");
    return notification -> executor.execute(() -> listener.onRemoval(notification));
  }
}
