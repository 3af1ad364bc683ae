package dev.larder.internal.threads;

import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** What to do with a failure of a user's code that cannot simply propagate. */
public final class Failures {
  private static final int LONGEST_CHAIN = 32;

  private Failures() {}

  /** Logs a failure that has no caller to go to. */
  public static void log(String what, @Nullable Throwable failure) {
    System.getLogger("dev.larder").log(System.Logger.Level.WARNING, what, failure);
  }

  /** Returns the first of two failures, with the second suppressed in it. */
  public static Throwable first(@Nullable Throwable first, Throwable second) {
    if (first == null) {
      return second;
    }
    // A listener that fails on every entry of a large batch must not fill the heap.
    if (first != second && first.getSuppressed().length < LONGEST_CHAIN) {
      first.addSuppressed(second);
    }
    return first;
  }

  /** Throws a failure that was put aside, if there is one, exactly as it was caught. */
  @SuppressWarnings("unchecked")
  public static <T extends Throwable> void rethrow(@Nullable Throwable failure) throws T {
    if (failure != null) {
      throw (T) failure;
    }
  }

  /** Whether the calling thread failed because it was interrupted. */
  public static boolean isInterruption(Throwable failure) {
    return hasInterruptAsCause(failure) || Thread.currentThread().isInterrupted();
  }

  public static boolean hasInterruptAsCause(Throwable failure) {
    Throwable cause = failure;
    for (int depth = 0; cause != null && depth < LONGEST_CHAIN; depth++) {
      if (cause instanceof InterruptedException) {
        return true;
      }
      cause = cause.getCause();
    }
    return false;
  }

  /** Returns what a stage of a future has failed with, less the future's own wrapping. */
  public static Throwable unwrap(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : null;
    return cause != null ? cause : failure;
  }
}
