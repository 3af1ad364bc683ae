package dev.larder;

import org.jspecify.annotations.Nullable;

/** An unchecked counterpart of {@link java.util.concurrent.ExecutionException}. */
public final class UncheckedExecutionException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Wraps what a loader threw. */
  public UncheckedExecutionException(@Nullable Throwable cause) {
    super(cause);
  }

  /** Wraps what a loader threw, with a message. */
  public UncheckedExecutionException(@Nullable String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
