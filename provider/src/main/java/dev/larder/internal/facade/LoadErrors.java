package dev.larder.internal.facade;

import dev.larder.CacheLoader.InvalidCacheLoadException;
import dev.larder.ExecutionError;
import dev.larder.UncheckedExecutionException;
import java.util.concurrent.ExecutionException;

/** Reports what went wrong in a loader as the native API promises to. */
final class LoadErrors {
  private LoadErrors() {}

  static InvalidCacheLoadException nullResult(Object key) {
    return new InvalidCacheLoadException("The loader returned null for the key " + key);
  }

  /** Throws the unchecked kinds itself, and returns the checked one. */
  static ExecutionException translate(Throwable failure) {
    if (failure instanceof Error error) {
      throw new ExecutionError(error);
    }
    if (failure instanceof RuntimeException) {
      throw new UncheckedExecutionException(failure);
    }
    return new ExecutionException(failure);
  }

  /** Returns what a function's caller gets: the failure itself, unless that is checked. */
  static RuntimeException unchanged(Throwable failure) {
    if (failure instanceof Error error) {
      throw error;
    }
    return failure instanceof RuntimeException unchecked
        ? unchecked
        : new UncheckedExecutionException(failure);
  }
}
