package dev.larder.internal.threads;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The threads on which one cache's asynchronous calls go on after a wait. They are Larder's own,
 * since an application's executor may run a task on the spot: under a lock, or on an event loop.
 *
 * <p>As an executor it is for steps that do not block. Those that do have a share of their own, so
 * that a stalled writer or disk holds up no other call.
 */
public final class Relay implements Executor {
  /** For a step that was done at once. */
  public static final CompletableFuture<?> DONE = CompletableFuture.completedFuture(null);

  private final Workers workers;
  private volatile @Nullable Shares shares;

  private record Shares(Executor brief, Executor blocking) {}

  public Relay(Workers workers) {
    this.workers = workers;
  }

  private Shares shares() {
    Shares made = shares;
    return made != null ? made : makeShares();
  }

  private synchronized Shares makeShares() {
    Shares made = shares;
    if (made == null) {
      made =
          new Shares(
              workers.newOwnShare(/* takesSpares= */ true),
              workers.newOwnShare(/* takesSpares= */ false));
      shares = made;
    }
    return made;
  }

  @Override
  public void execute(Runnable step) {
    shares().brief().execute(step);
  }

  /** Returns the executor for steps that may block. */
  public Executor blocking() {
    return shares().blocking();
  }

  /** Runs a step that may block. What follows it, such as a user's callback, leaves that share. */
  public CompletableFuture<?> offload(Runnable step) {
    return after(CompletableFuture.runAsync(step, blocking()));
  }

  /** Keeps what follows a future off the thread that completes it. */
  public CompletableFuture<?> after(CompletableFuture<?> future) {
    return future.isDone() ? future : future.whenCompleteAsync((result, failure) -> {}, this);
  }

  public CompletableFuture<?> whenOpen(Gate gate) {
    CompletableFuture<@Nullable Void> opened = new CompletableFuture<>();
    gate.onOpening(() -> execute(() -> opened.complete(null)));
    return opened;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the task cannot fail
  public CompletableFuture<?> delay(long nanos) {
    CompletableFuture<@Nullable Void> over = new CompletableFuture<>();
    Background.alarms()
        .schedule(() -> execute(() -> over.complete(null)), nanos, TimeUnit.NANOSECONDS);
    return over;
  }
}
