package dev.larder.internal.engine.loading;

import static dev.larder.internal.threads.Relay.DONE;
import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.BulkCall;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.stats.LoadTimer;
import dev.larder.internal.threads.Backoff;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Gate;
import dev.larder.internal.threads.Relay;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * One asynchronous call that loads what it has missed. It takes the same {@link LoadSteps} as a
 * blocking one, in rounds: begin each key, run its own, wait for the others', and begin again those
 * that are still open. Each step goes on where the last has ended, so one thread has it at a time.
 */
@SuppressWarnings("FutureReturnValueIgnored") // each failure reaches the caller's future
public abstract class AsyncLoad<K, V, R extends @Nullable Object> {
  private final AsyncLoads<K, V> parts;
  private final LoadSteps<K, V> steps;
  private final Relay relay;
  private final boolean bulk;
  private final CompletableFuture<R> result = new CompletableFuture<>();

  private List<K> keys = List.of();
  private List<@Nullable V> found = List.of();
  private List<Attempt<K, V>> attempts = List.of();

  // Of the round.
  private List<Attempt<K, V>> own = List.of();
  private List<CompletableFuture<?>> waits = List.of();
  private @Nullable Backoff polling;

  /** The first failure to store a value, or of a listener. It does not waste the other values. */
  private @Nullable Throwable refusal;

  AsyncLoad(AsyncLoads<K, V> parts, boolean bulk) {
    this.parts = parts;
    this.bulk = bulk;
    steps = parts.steps;
    relay = steps.relay;
  }

  abstract @Nullable CompletionStage<?> ask(List<Attempt<K, V>> batch) throws Exception;

  abstract @Nullable V valueIn(@Nullable Object answer, K key);

  abstract @Nullable R resultOf(
      List<K> keys, List<@Nullable V> found, List<Attempt<K, V>> attempts);

  /**
   * Begins to load the keys that were not found; the lists are in step. Once the future is done, a
   * write of any of them beats its load. No user's loader or callback has run by then.
   */
  public final CompletableFuture<?> begin(List<K> wanted, List<@Nullable V> values) {
    keys = wanted;
    found = values;
    try {
      attempts = steps.attemptsAtMissing(wanted, values);
      List<Attempt<K, V>> suspects = steps.suspects(attempts);
      if (suspects.isEmpty()) {
        return beginRound(attempts);
      }
      return parts
          .pipeline
          .look(suspects)
          .thenRun(() -> requireNonNull(steps.fallbacks).holdBack(suspects))
          .thenCompose(looked -> beginRound(Attempt.stillOpen(attempts)));
    } catch (Throwable failure) {
      return CompletableFuture.failedFuture(failure);
    }
  }

  /** Does the rest, and returns the caller's future. */
  public final CompletableFuture<R> endAfter(CompletableFuture<?> begun) {
    after(begun, this::runOwn);
    return result;
  }

  private void after(CompletableFuture<?> step, Runnable next) {
    if (step != DONE) {
      step.whenComplete(
          (value, failure) -> {
            if (failure != null) {
              fail(Failures.unwrap(failure));
            } else {
              after(DONE, next);
            }
          });
      return;
    }
    try {
      next.run();
    } catch (Throwable failure) {
      fail(failure);
    }
  }

  private CompletableFuture<?> beginRound(List<Attempt<K, V>> open) {
    BulkCall call = bulk ? BulkLoads.callFor(open) : null;
    waits = List.of();
    polling = null;
    boolean follows = false;
    Outbox<K, V> outbox = new Outbox<>();
    try {
      for (int index = 0; index < open.size(); index++) {
        Attempt<K, V> attempt = open.get(index);
        attempt.call = call;
        attempt.callersFuture = result;
        attempt.mayBeRefused = index == 0;
        steps.begin(attempt, outbox);
        follows |= attempt.follower != null;
        if (attempt.obstacle != null) {
          await(attempt, attempt.obstacle);
        }
      }
    } finally {
      // It can only have expiries, which no caller waits for.
      outbox.closeOn(relay);
    }
    own = Attempt.stillOwn(open);
    if (!own.isEmpty()) {
      return parts.pipeline.reserve(own);
    }
    return follows || waits.isEmpty()
        ? DONE
        : allOf(waits).thenCompose(free -> beginRound(Attempt.stillOpen(open)));
  }

  private void await(Attempt<K, V> attempt, Gate obstacle) {
    waits = waits.isEmpty() ? new ArrayList<>() : waits;
    if (attempt.follower != null) {
      attempt.follower.guard(parts.patience, relay);
      waits.add(attempt.follower);
    } else if (obstacle.isKeptByCaller() && attempt.metClaim) {
      throw obstacle.refusal();
    } else {
      waits.add(relay.whenOpen(obstacle));
    }
  }

  private static CompletableFuture<?> allOf(List<CompletableFuture<?>> futures) {
    if (futures.size() <= 1) {
      return futures.isEmpty() ? DONE : futures.get(0);
    }
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
  }

  /** The loads in {@link #own} have just been shown the tier. */
  private void runOwn() {
    List<Attempt<K, V>> free = steps.sortOut(own, /* replace= */ false);
    if (!free.isEmpty()) {
      call(free);
      return;
    }
    own = Attempt.stillOwn(own);
    tellFollowers();
    if (own.isEmpty()) {
      after(allOf(waits), this::conclude);
      return;
    }
    polling = polling != null ? polling : new Backoff();
    if (steps.hasTimedOut(own, polling)) {
      goOn();
    } else if (polling.elapsed() > LoadSteps.REMOTE_PATIENCE_NANOS) {
      call(own);
    } else {
      // Any number of loads may be asking, since none holds a thread.
      after(relay.delay(Math.max(polling.nextNanos(), polling.elapsed() / 20)), this::goOn);
    }
  }

  private void call(List<Attempt<K, V>> batch) {
    LoadTimer timer = steps.calls.startTimer(batch.size(), /* refresh= */ false);
    CompletionStage<?> stage;
    // While the source is being asked, a cycle through this thread can be seen.
    batch.forEach(attempt -> requireNonNull(attempt.load).keep());
    try {
      stage = steps.calls.limit(ask(batch));
    } catch (Throwable failure) {
      if (failure instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      stage = CompletableFuture.failedFuture(failure);
    } finally {
      batch.forEach(attempt -> requireNonNull(attempt.load).dropKeeper());
    }
    if (SourceCalls.isDone(stage) && !stage.toCompletableFuture().isCompletedExceptionally()) {
      settle(batch, timer, stage.toCompletableFuture().join(), null);
    } else {
      stage.whenComplete(
          (answer, failure) -> after(DONE, () -> settle(batch, timer, answer, failure)));
    }
  }

  private void settle(
      List<Attempt<K, V>> batch,
      LoadTimer timer,
      @Nullable Object answer,
      @Nullable Throwable thrown) {
    Throwable failure =
        thrown == null && bulk && answer == null
            ? new NullPointerException("The loader's future gave null in place of a map")
            : thrown;
    steps.stop(timer, failure == null && steps.calls.isSound(answer), batch);
    if (failure != null) {
      batch.forEach(attempt -> steps.fail(attempt, Failures.unwrap(failure)));
      goOn();
    } else if (batch.size() == 1) {
      after(store(batch.get(0), answer), this::goOn);
    } else {
      List<CompletableFuture<?>> commits = new ArrayList<>(batch.size());
      batch.forEach(attempt -> commits.add(store(attempt, answer)));
      after(allOf(commits), this::goOn);
    }
  }

  /** The future does not fail. It is done once the load has ended and listeners have heard. */
  private CompletableFuture<?> store(Attempt<K, V> attempt, @Nullable Object answer) {
    Outbox<K, V> outbox = new Outbox<>();
    CompletableFuture<?> commit;
    try {
      commit =
          steps.prepare(attempt, valueIn(answer, attempt.key))
              ? parts.pipeline.run(attempt, outbox)
              : DONE;
    } catch (Throwable failure) {
      commit = CompletableFuture.failedFuture(failure);
    }
    return commit == DONE
        ? end(attempt, null, outbox)
        : commit.handle((none, failure) -> end(attempt, failure, outbox)).thenCompose(end -> end);
  }

  private CompletableFuture<?> end(
      Attempt<K, V> attempt, @Nullable Throwable failure, Outbox<K, V> outbox) {
    if (failure == null) {
      steps.answer(attempt);
    } else {
      refuse(failure);
      steps.abandon(attempt);
    }
    CompletableFuture<?> heard = outbox.closeOn(relay);
    return heard == DONE ? DONE : heard.handle((none, ofListener) -> refuse(ofListener));
  }

  /** The commits of a batch end on several threads. */
  private synchronized boolean refuse(@Nullable Throwable failure) {
    if (failure != null) {
      refusal = Failures.first(refusal, Failures.unwrap(failure));
    }
    return failure != null;
  }

  private void goOn() {
    own = Attempt.stillOwn(own);
    if (own.isEmpty()) {
      runOwn();
    } else {
      tellFollowers();
      after(parts.pipeline.reserve(own), this::runOwn);
    }
  }

  private void tellFollowers() {
    for (int index = 0; index < attempts.size(); index++) {
      attempts.get(index).tellFollowers();
    }
  }

  private void conclude() {
    Failures.rethrow(refusal);
    boolean anyFailed = false;
    for (int index = 0; index < attempts.size(); index++) {
      Attempt<K, V> attempt = attempts.get(index);
      if (attempt.follower != null) {
        attempt.follower.conclude(steps);
        attempt.follower = null;
      }
      anyFailed |= attempt.failure != null;
    }
    if (!anyFailed) {
      finishOrRepeat();
      return;
    }
    List<Attempt<K, V>> failed = Attempt.failed(attempts);
    Throwable first = requireNonNull(failed.get(0).failure);
    if (!steps.mayCover(failed)) {
      fail(first);
      return;
    }
    after(
        parts.pipeline.look(failed),
        () -> {
          Failures.rethrow(requireNonNull(steps.fallbacks).cover(failed) ? null : first);
          finishOrRepeat();
        });
  }

  private void finishOrRepeat() {
    List<Attempt<K, V>> open = Attempt.stillOpen(attempts);
    if (open.isEmpty()) {
      steps.count(attempts);
      result.complete(resultOf(keys, found, attempts));
    } else if (!result.isDone()) {
      after(beginRound(open), this::runOwn);
    }
  }

  private void fail(Throwable failure) {
    try {
      attempts.forEach(steps::abandon);
      tellFollowers();
    } finally {
      result.completeExceptionally(failure);
    }
  }
}
