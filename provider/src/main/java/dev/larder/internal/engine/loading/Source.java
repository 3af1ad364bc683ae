package dev.larder.internal.engine.loading;

import org.jspecify.annotations.Nullable;

/** A user's code that loads something: one value from a key, or a map from many. */
@FunctionalInterface
public interface Source<T, R> {
  @Nullable R load(T request) throws Exception;

  /** Thrown by a source that has not even tried. It is not counted, and no waiter hears of it. */
  final class Declined extends Exception {
    public Declined() {
      super(null, null, /* enableSuppression= */ false, /* writableStackTrace= */ false);
    }
  }
}
