package dev.larder.spring;

import java.util.concurrent.CompletionException;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * Carries what a cached method has thrown through a load, so that each caller who shares the load
 * can tell it from a fault of the cache.
 */
final class MethodFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Throwable thrown;

  private MethodFailure(Throwable thrown) {
    super(original(thrown).toString(), original(thrown), false, false);
    this.thrown = thrown;
  }

  /** Returns what a load is to throw. An error stays one, so that no stale value hides it. */
  static RuntimeException of(Throwable thrown) {
    if (original(thrown) instanceof Error error) {
      throw error;
    }
    return new MethodFailure(thrown);
  }

  /** Returns the value loader's own exception, which from a method is in Spring's wrapper. */
  Throwable thrown() {
    return thrown;
  }

  /** Returns the failure as the method itself gave it. */
  static Throwable original(Throwable failure) {
    if (failure instanceof ThrowableWrapper wrapper) {
      return wrapper.getOriginal();
    }
    Throwable cause = failure.getCause();
    return cause != null
            && (failure instanceof CompletionException || failure instanceof MethodFailure)
        ? original(cause)
        : failure;
  }
}
