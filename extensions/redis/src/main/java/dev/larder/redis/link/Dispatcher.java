package dev.larder.redis.link;

import dev.larder.internal.threads.Background;
import dev.larder.internal.threads.Backoff;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Waits with no thread, and carries a link's asynchronous calls on with one that never waits for
 * Redis. That is not Lettuce's: heartbeats and blocking callers would queue behind the work, and
 * calls must still end once Lettuce's threads have.
 */
@SuppressWarnings("FutureReturnValueIgnored") // the tasks only complete futures
final class Dispatcher extends Waiter implements Executor {
  /** A pause is this much longer for each other, so that a crowd cannot take the whole thread. */
  private static final long NANOS_PER_PAUSE = TimeUnit.MICROSECONDS.toNanos(10);

  private final ScheduledThreadPoolExecutor thread = Background.newTimer("larder-redis-");
  private final AtomicInteger pausing = new AtomicInteger();

  Dispatcher() {
    thread.setRemoveOnCancelPolicy(true);
  }

  @Override
  public void execute(Runnable task) {
    thread.execute(task);
  }

  @Override
  public CompletableFuture<Boolean> pause(Backoff backoff) {
    CompletableFuture<Boolean> end = new CompletableFuture<>();
    thread.schedule(
        () -> {
          pausing.decrementAndGet();
          end.complete(true);
        },
        backoff.nextNanos() + pausing.getAndIncrement() * NANOS_PER_PAUSE,
        TimeUnit.NANOSECONDS);
    return end;
  }

  @Override
  CompletableFuture<List<CompletableFuture<List<Object>>>> send(
      Connection connection, int calls, Supplier<List<Command>> commands) {
    return connection.calls.send(calls, commands);
  }

  @Override
  CompletableFuture<?> await(CompletableFuture<?> reply, long nanos) {
    CompletableFuture<Boolean> end = new CompletableFuture<>();
    ScheduledFuture<?> timeout =
        thread.schedule(() -> end.complete(true), nanos, TimeUnit.NANOSECONDS);
    reply.handleAsync(
        (value, failure) -> {
          timeout.cancel(false);
          return end.complete(true);
        },
        thread);
    return end;
  }
}
