package dev.larder.redis.link;

import dev.larder.internal.threads.Backoff;
import dev.larder.internal.tier.Chains;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * How an operation waits, which is all that a blocking call and an asynchronous one differ in. This
 * one does so on the caller's thread, and returns futures that are done.
 */
public sealed class Waiter permits Dispatcher {
  public static final Waiter BLOCKING = new Waiter();

  Waiter() {}

  /** Answers yes, as a loop that is to go on does. */
  public CompletableFuture<Boolean> pause(Backoff backoff) {
    backoff.pause();
    return Chains.YES;
  }

  /**
   * Sends the commands of so many calls, and gives their replies to come. Callers that block need
   * no {@link Window}, being no more than there are threads.
   *
   * @param commands asked at the moment of sending; none if they are not to be sent after all
   */
  CompletableFuture<List<CompletableFuture<List<Object>>>> send(
      Connection connection, int calls, Supplier<List<Command>> commands) {
    return CompletableFuture.completedFuture(connection.send(commands.get()));
  }

  /** Ends, and never fails, once a reply has come or the time is up. */
  CompletableFuture<?> await(CompletableFuture<?> reply, long nanos) {
    try {
      Replies.await(reply, nanos);
    } catch (CompletionException leftInTheReply) {
      // Whoever reads the reply meets it.
    }
    return Chains.DONE;
  }

  /** Sends one command, and has its reply read once that has come or the time is up. */
  final <T> CompletableFuture<T> ask(
      Connection connection,
      Command command,
      long nanos,
      Function<CompletableFuture<List<Object>>, T> reader) {
    return send(connection, 1, () -> List.of(command))
        .thenCompose(
            replies ->
                await(replies.get(0), nanos).thenApply(done -> reader.apply(replies.get(0))));
  }
}
