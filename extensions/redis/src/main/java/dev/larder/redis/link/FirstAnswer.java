package dev.larder.redis.link;

import dev.larder.internal.threads.Background;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;

/** Asks several servers in order, without letting a silent one hold up the next for long. */
final class FirstAnswer {
  private static final long HEAD_START_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

  private FirstAnswer() {}

  /**
   * Returns the first answer, and gives any later one to {@code discard}. If there is none, it
   * throws the most telling failure.
   *
   * @param ask ends within a limited time
   */
  @SuppressWarnings("FutureReturnValueIgnored") // each failure is collected
  static <T> T of(Collection<Address> servers, Function<Address, T> ask, Consumer<T> discard) {
    CompletableFuture<T> first = new CompletableFuture<>();
    List<RuntimeException> failures = new CopyOnWriteArrayList<>();
    List<CompletableFuture<?>> attempts = new ArrayList<>();
    for (Address server : servers) {
      Runnable attempt =
          () -> {
            try {
              T answer = ask.apply(server);
              if (!first.complete(answer)) {
                discard.accept(answer);
              }
            } catch (RuntimeException failure) {
              failures.add(failure);
            }
          };
      var running = CompletableFuture.runAsync(attempt, Background.executor());
      attempts.add(running);
      try {
        Replies.await(CompletableFuture.anyOf(first, running), HEAD_START_NANOS);
      } catch (CompletionException slow) {
        // It goes on beside the next.
      }
      if (first.isDone()) {
        return first.join();
      }
    }
    var all = CompletableFuture.allOf(attempts.toArray(CompletableFuture<?>[]::new));
    CompletableFuture.anyOf(first, all).join();
    if (first.isDone()) {
      return first.join();
    }
    throw Collections.max(failures, Comparator.comparingInt(FirstAnswer::weight));
  }

  /** A server that has answered says more than one that could not be reached. */
  private static int weight(RuntimeException failure) {
    if (Errors.isLasting(failure)) {
      return 2;
    }
    return failure instanceof CompletionException && Errors.replyOf(failure).isEmpty() ? 0 : 1;
  }
}
