package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

/** Carries whatever a loader threw to the API, which reports it in its own terms. */
public final class LoadFailure extends Exception {
  LoadFailure(Throwable cause) {
    super(null, cause, /* enableSuppression= */ true, /* writableStackTrace= */ false);
  }

  /** Returns what the loader threw. */
  public Throwable reason() {
    return requireNonNull(getCause());
  }
}
