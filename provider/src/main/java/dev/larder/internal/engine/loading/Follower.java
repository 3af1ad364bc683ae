package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.BulkCall;
import dev.larder.internal.engine.claims.Followers;
import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.threads.Deadlines;
import dev.larder.internal.threads.Relay;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** An asynchronous attempt's wait for another caller's load. It completes when the wait is over. */
final class Follower<K, V> extends CompletableFuture<Follower.Ending<V>>
    implements Followers.Follower<V> {

  /** With no answer the key is looked at again; and if it is overdue, taken over. */
  record Ending<V>(Followers.@Nullable Answer<V> answer, boolean overdue) {}

  private final Attempt<K, V> attempt;
  private final CompletableFuture<?> callers;

  /** {@code callers} is the future that the waiting caller has. */
  Follower(Attempt<K, V> attempt, CompletableFuture<?> callers) {
    this.attempt = attempt;
    this.callers = callers;
  }

  @Override
  public void hear(Followers.@Nullable Answer<V> answer) {
    complete(new Ending<>(answer, /* overdue= */ false));
  }

  @Override
  public boolean hasLeft() {
    return isDone() || callers.isDone();
  }

  /** Sees to it that the wait ends, though the caller may be working for that load. */
  @SuppressWarnings("FutureReturnValueIgnored") // meeting a deadline cannot fail
  void guard(Deadlines patience, Relay relay) {
    PendingLoad<V> load = requireNonNull(attempt.load);
    BulkCall call = load.call;
    Ending<V> overdue = new Ending<>(null, /* overdue= */ true);
    if (call == null || !call.yieldsTo(attempt.call)) {
      if (load.isKeptByCaller()) {
        throw load.refusal();
      }
    } else if (load.isKeptByCaller()) {
      complete(overdue);
    } else {
      Deadlines.Deadline deadline = patience.set(() -> relay.execute(() -> complete(overdue)));
      thenRun(deadline::meet);
    }
  }

  /** Gives the attempt what the wait has brought. */
  void conclude(LoadSteps<K, V> steps) {
    Ending<V> ending = join();
    Followers.Answer<V> answer = ending.answer();
    attempt.overdue = ending.overdue() ? attempt.load : null;
    if (answer != null) {
      steps.adopt(attempt, answer.value(), answer.failure());
    }
  }
}
