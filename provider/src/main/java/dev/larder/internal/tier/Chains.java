package dev.larder.internal.tier;

import dev.larder.internal.threads.Failures;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Sequence, loop and {@code finally} for futures, so that an operation is written once for callers
 * that block and for those that do not. If each step returns a future that is done, the whole runs
 * on the calling thread.
 */
public final class Chains {
  public static final CompletableFuture<Boolean> YES = CompletableFuture.completedFuture(true);
  public static final CompletableFuture<Boolean> NO = CompletableFuture.completedFuture(false);
  public static final CompletableFuture<?> DONE = YES;

  /** It may throw, or return a future that fails, to the same effect. */
  public interface Step {
    CompletableFuture<?> start();
  }

  private Chains() {}

  static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> step) {
    try {
      return step.get();
    } catch (RuntimeException | Error failure) {
      return CompletableFuture.failedFuture(failure);
    }
  }

  /** Turns what a step throws into a failed future. */
  @SuppressWarnings("unchecked") // nothing is put into it
  public static CompletableFuture<Object> start(Step step) {
    return attempt(() -> (CompletableFuture<Object>) step.start());
  }

  public static CompletableFuture<?> then(CompletableFuture<?> first, Step next) {
    return first.thenCompose(done -> start(next));
  }

  /** Runs the second step however the first ends. If both fail, the second's failure counts. */
  public static CompletableFuture<?> thenAlways(Step first, Step last) {
    CompletableFuture<?> outcome = start(first);
    return then(then(outcome.handle((done, failure) -> true), last), () -> outcome);
  }

  public static CompletableFuture<?> withCleanup(Step step, Runnable cleanup) {
    return start(step).whenComplete((done, failure) -> cleanup.run());
  }

  /** Takes the items in turn, up to the first failure. */
  public static <T> CompletableFuture<?> each(
      List<T> items, Function<T, CompletableFuture<?>> step) {
    if (items.isEmpty()) {
      return DONE;
    }
    Iterator<T> left = items.iterator();
    return repeat(() -> step.apply(left.next()).thenApply(done -> left.hasNext()));
  }

  /** Runs a round, and another for as long as that answers yes. The stack does not grow. */
  public static CompletableFuture<?> repeat(Supplier<CompletableFuture<Boolean>> round) {
    CompletableFuture<Boolean> end = new CompletableFuture<>();
    spin(round, end);
    return end;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // a failure goes to the end
  private static void spin(
      Supplier<CompletableFuture<Boolean>> round, CompletableFuture<Boolean> end) {
    while (true) {
      CompletableFuture<Boolean> answer = attempt(round);
      if (!answer.isDone()) {
        // Of this thread and the one that answers, whichever comes second carries on.
        AtomicBoolean met = new AtomicBoolean();
        answer.whenComplete(
            (again, failure) -> {
              if (met.getAndSet(true) && goesOn(answer, end)) {
                spin(round, end);
              }
            });
        if (!met.getAndSet(true)) {
          return;
        }
      }
      if (!goesOn(answer, end)) {
        return;
      }
    }
  }

  private static boolean goesOn(CompletableFuture<Boolean> answer, CompletableFuture<Boolean> end) {
    try {
      if (answer.join()) {
        return true;
      }
      end.complete(true);
    } catch (RuntimeException failure) {
      end.completeExceptionally(failure);
    }
    return false;
  }

  /** Returns a failure as it was thrown. */
  public static Throwable causeOf(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }

  /** Waits for a future if it has to, and returns its value or throws what was thrown in it. */
  public static <T> T result(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException failure) {
      Failures.rethrow(causeOf(failure));
      throw failure;
    }
  }
}
