package dev.larder.guava;

import com.google.common.cache.CacheLoader.InvalidCacheLoadException;
import com.google.common.util.concurrent.ExecutionError;
import com.google.common.util.concurrent.UncheckedExecutionException;

/**
 * Turns Larder's unchecked reports of a failed load into Guava's. Larder wraps whatever a loader
 * throws exactly once, so the outermost exception is its own and the cause is left as it is.
 */
final class LoadErrors {
  private LoadErrors() {}

  /** Carries a loader's failure that Larder would take for a request to load keys one by one. */
  static final class Masked extends RuntimeException {
    private static final long serialVersionUID = 1;

    Masked(RuntimeException failure) {
      super(failure);
    }
  }

  /** Returns what to throw in place of an exception, which is itself if no load caused it. */
  static RuntimeException translate(RuntimeException thrown) {
    if (thrown instanceof dev.larder.UncheckedExecutionException) {
      Throwable cause = thrown.getCause();
      return new UncheckedExecutionException(cause instanceof Masked ? cause.getCause() : cause);
    }
    if (thrown instanceof dev.larder.CacheLoader.InvalidCacheLoadException) {
      return new InvalidCacheLoadException(String.valueOf(thrown.getMessage()));
    }
    return thrown;
  }

  static ExecutionError translate(dev.larder.ExecutionError thrown) {
    return new ExecutionError((Error) thrown.getCause());
  }
}
