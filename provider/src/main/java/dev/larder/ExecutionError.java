package dev.larder;

import org.jspecify.annotations.Nullable;

/** Carries an {@link Error} that a loader threw, perhaps on another thread. */
public final class ExecutionError extends Error {
  private static final long serialVersionUID = 1;

  /** Wraps what a loader threw. */
  public ExecutionError(@Nullable Error cause) {
    super(cause);
  }

  /** Wraps what a loader threw, with a message. */
  public ExecutionError(@Nullable String message, @Nullable Error cause) {
    super(message, cause);
  }
}
