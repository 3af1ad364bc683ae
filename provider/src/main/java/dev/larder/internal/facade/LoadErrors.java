package dev.larder.internal.facade;

import dev.larder.CacheLoader.InvalidCacheLoadException;
import dev.larder.ExecutionError;
import dev.larder.UncheckedExecutionException;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** Reports what went wrong in a loader as the native API promises to. */
final class LoadErrors {
  private LoadErrors() {}

  /** Tells a null result apart from an {@link InvalidCacheLoadException} that a loader threw. */
  private static final class NullResult extends RuntimeException {
    NullResult(Object key) {
      super("The loader returned null for the key " + key);
    }
  }

  static <T> T nonNull(@Nullable T result, Object key) {
    if (result == null) {
      throw new NullResult(key);
    }
    return result;
  }

  /** Throws the unchecked kinds itself, and returns the checked one. */
  static ExecutionException translate(Throwable failure) {
    if (failure instanceof NullResult) {
      throw new InvalidCacheLoadException(failure.getMessage());
    }
    if (failure instanceof Error error) {
      throw new ExecutionError(error);
    }
    if (failure instanceof RuntimeException) {
      throw new UncheckedExecutionException(failure);
    }
    return new ExecutionException(failure);
  }
}
