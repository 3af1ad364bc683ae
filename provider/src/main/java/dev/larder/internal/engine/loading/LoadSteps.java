package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.BulkCall;
import dev.larder.internal.engine.claims.Followers;
import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.engine.mutation.Pipeline;
import dev.larder.internal.engine.mutation.Preparation;
import dev.larder.internal.engine.mutation.TierSteps;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.stats.LoadTimer;
import dev.larder.internal.stats.Metric;
import dev.larder.internal.threads.Backoff;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Gate;
import dev.larder.internal.threads.Relay;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The steps in the life of one key's load, from which single, bulk and background loads and
 * refreshes are made. A load is begun, and then ended by {@link #complete}, {@link #fail} or {@link
 * #abandon}. Those run on any thread, and do nothing to a load that has ended, so a late result is
 * dropped just as one that a write has beaten.
 */
public final class LoadSteps<K, V> {
  /** How long a load waits for another node's, which might in turn be waiting for this one. */
  static final long REMOTE_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(30);

  /** Bounds what asynchronous loads that never end can hold, since they hold no thread. */
  private static final int MOST_IN_FLIGHT = 500_000;

  public final Relay relay;

  /** How many asynchronous callers wait for the cache's loads. */
  private final AtomicInteger following = new AtomicInteger();

  final SourceCalls calls;

  /** Null unless stale values are served. */
  final @Nullable Fallbacks<K, V> fallbacks;

  private final Heap<K, V> heap;
  private final Preparation<K, V> preparation;
  private final Pipeline<K, V> pipeline;
  private final TierSteps<K, V> tier;

  public LoadSteps(
      Heap<K, V> heap,
      Preparation<K, V> preparation,
      Pipeline<K, V> pipeline,
      TierSteps<K, V> tier,
      SourceCalls calls,
      @Nullable Fallbacks<K, V> fallbacks,
      Relay relay) {
    this.heap = heap;
    this.preparation = preparation;
    this.pipeline = pipeline;
    this.tier = tier;
    this.calls = calls;
    this.fallbacks = fallbacks;
    this.relay = relay;
  }

  Attempt<K, V> newAttempt(K key) {
    Attempt<K, V> attempt = new Attempt<>(key);
    attempt.hash = heap.format.hash(key);
    attempt.storedKey = preparation.keyToStore(attempt.hash, key);
    return attempt;
  }

  /** The lists are in step. It is left to the attempts to tell the policy of their misses. */
  List<Attempt<K, V>> attemptsAtMissing(List<K> keys, List<@Nullable V> found) {
    if (keys.size() == 1) {
      return found.get(0) == null ? List.of(newAttempt(keys.get(0), false)) : List.of();
    }
    List<Attempt<K, V>> attempts = new ArrayList<>(keys.size());
    for (int index = 0; index < keys.size(); index++) {
      if (found.get(index) == null) {
        attempts.add(newAttempt(keys.get(index), /* missNoted= */ false));
      }
    }
    return attempts;
  }

  Attempt<K, V> newAttempt(K key, boolean missNoted) {
    Attempt<K, V> attempt = newAttempt(key);
    attempt.missUnnoted = !missNoted;
    return attempt;
  }

  /** Finds the value, or something to wait for, or makes the load this attempt's own. */
  void begin(Attempt<K, V> attempt, Outbox<K, V> outbox) {
    Segment<K, V> segment = heap.segmentFor(attempt.hash);
    attempt.load = null;
    attempt.obstacle = null;
    if (heap.knowsAbsent(attempt.hash, attempt.key)) {
      attempt.answerWithAbsence();
      return;
    }
    segment.lock();
    try {
      attempt.result = segment.liveValue(segment.nodes.find(attempt.hash, attempt.key));
      if (attempt.result != null) {
        return;
      }
      // A load may have found nothing since the look above.
      if (segment.remnants != null && segment.remnants.hasAbsence(attempt.hash, attempt.key)) {
        attempt.answerWithAbsence();
        return;
      }
      Gate claim = segment.claimOn(attempt.hash, attempt.key);
      attempt.metClaim = claim != null;
      attempt.obstacle = claim != null ? claim : attempt.expiryToAwait(segment);
      if (attempt.obstacle == null) {
        joinOrStart(segment, attempt, /* fresh= */ false);
        takeLocked(attempt);
        attempt.crowded = segment.isCrowded();
        if (attempt.callersFuture != null) {
          followOrLead(segment, attempt, attempt.callersFuture);
        }
        if (attempt.missUnnoted) {
          attempt.missUnnoted = false;
          segment.policy.miss(attempt.hash, /* awaitsPut= */ false);
        }
      }
    } finally {
      segment.unlock(outbox);
    }
  }

  private void followOrLead(
      Segment<K, V> segment, Attempt<K, V> attempt, CompletableFuture<?> callers) {
    PendingLoad<V> load = requireNonNull(attempt.load);
    if (attempt.own) {
      load.dropKeeper();
      if (attempt.mayBeRefused && segment.loads.size() > MOST_IN_FLIGHT / heap.segmentCount()) {
        throw tooMany("loads are in flight");
      }
    } else {
      attempt.follower = new Follower<>(attempt, callers);
      if (!load.follow(attempt.follower, following)) {
        throw tooMany("callers wait for loads");
      }
    }
  }

  private RejectedExecutionException tooMany(String what) {
    return new RejectedExecutionException(
        "Too many %s%s; a load timeout would end those that hang"
            .formatted(
                what, calls.cache().isEmpty() ? "" : " in the cache '" + calls.cache() + "'"));
  }

  /** Gives the attempt a load that it need not run yet. Returns false if the key needs none. */
  boolean reserve(Attempt<K, V> attempt, boolean replace, Outbox<K, V> outbox) {
    Segment<K, V> segment = heap.segmentFor(attempt.hash);
    attempt.obstacle = null;
    attempt.ignoresAbsence = true;
    segment.lock();
    try {
      if (segment.liveValue(segment.nodes.find(attempt.hash, attempt.key)) != null && !replace) {
        return false;
      }
      joinOrStart(segment, attempt, replace);
      return true;
    } finally {
      segment.unlock(outbox);
    }
  }

  /** With {@code fresh}, a load already under way will not do: it may have read stale data. */
  private void joinOrStart(Segment<K, V> segment, Attempt<K, V> attempt, boolean fresh) {
    PendingLoad<V> load = segment.loads.find(attempt.hash, attempt.key);
    if (load != null && load == attempt.overdue) {
      segment.loads.end(load, PendingLoad.Outcome.TAKEN_OVER);
      load = null;
    } else if (load != null && (load.isRefresh || (fresh && load.taken))) {
      segment.loads.end(load, PendingLoad.Outcome.ABANDONED);
      load = null;
    }
    attempt.load =
        load != null ? load : segment.loads.start(attempt.hash, requireNonNull(attempt.storedKey));
  }

  /** Takes a reserved load if nobody has; else it is what to wait for. */
  void take(Attempt<K, V> attempt) {
    Segment<K, V> segment = heap.segmentFor(attempt.hash);
    segment.lock();
    try {
      takeLocked(attempt);
    } finally {
      segment.unlock();
    }
  }

  private static void takeLocked(Attempt<?, ?> attempt) {
    PendingLoad<?> load = requireNonNull(attempt.load);
    attempt.own = !load.taken && !load.isOpen();
    if (attempt.own) {
      load.call = attempt.call;
      load.taken = true;
      load.keep();
    } else {
      attempt.obstacle = load;
    }
  }

  /**
   * Of a thread's own loads, returns those to run next. Others are answered from the tier, unless
   * they are to {@code replace} what it has, or left while another node loads them. It waits only
   * while it has none to run, so two nodes do not wait for each other.
   */
  List<Attempt<K, V>> nextToRun(List<Attempt<K, V>> own, boolean replace) throws LoadFailure {
    List<Attempt<K, V>> free = tryToRun(own, replace);
    if (!free.isEmpty()) {
      return free;
    }
    Backoff backoff = new Backoff();
    for (var left = Attempt.stillOwn(own); !left.isEmpty(); left = Attempt.stillOwn(left)) {
      if (hasTimedOut(left, backoff)) {
        throw new LoadFailure(requireNonNull(left.get(0).failure));
      }
      if (backoff.elapsed() > REMOTE_PATIENCE_NANOS) {
        return left;
      }
      backoff.pause();
      free = tryToRun(left, replace);
      if (!free.isEmpty()) {
        break;
      }
    }
    return free;
  }

  /** Fails loads that have waited for another node's for as long as they may take. */
  boolean hasTimedOut(List<Attempt<K, V>> own, Backoff waiting) {
    Timeouts timeouts = calls.timeouts();
    if (timeouts == null || waiting.elapsed() <= timeouts.nanos) {
      return false;
    }
    Throwable timeout = timeouts.timeout();
    own.forEach(attempt -> fail(attempt, timeout));
    return true;
  }

  /** As {@link #nextToRun}, without waiting. */
  List<Attempt<K, V>> tryToRun(List<Attempt<K, V>> own, boolean replace) {
    tier.reserve(own);
    return sortOut(own, replace);
  }

  /** Does the rest of {@link #tryToRun}, for loads that have been shown the tier. */
  List<Attempt<K, V>> sortOut(List<Attempt<K, V>> own, boolean replace) {
    boolean all = true;
    for (int index = 0; index < own.size(); index++) {
      Attempt<K, V> attempt = own.get(index);
      boolean absent = attempt.absentElsewhere && !attempt.ignoresAbsence;
      if ((attempt.previous != null || absent) && !replace) {
        attempt.result = attempt.previous;
        attempt.absent = attempt.previous == null;
        attempt.servedAbsence = attempt.absent && heap.retention.absent() > 0;
        end(attempt, PendingLoad.Outcome.ANSWERED, null);
      }
      all &= attempt.own && !attempt.busyElsewhere;
    }
    return all ? own : own.stream().filter(each -> each.own && !each.busyElsewhere).toList();
  }

  /**
   * Runs a user's loader for some attempts, which fail if it does.
   *
   * @param sound whether a result counts as a success
   */
  <T, R> @Nullable R call(
      List<Attempt<K, V>> own,
      Source<? super T, ? extends R> source,
      T request,
      Predicate<@Nullable R> sound)
      throws LoadFailure {
    LoadTimer timer = calls.startTimer(Math.max(1, own.size()), /* refresh= */ false);
    boolean tried = true;
    boolean succeeded = false;
    try {
      R result = calls.<T, R>call(source, request);
      succeeded = sound.test(result);
      return result;
    } catch (Source.Declined declined) {
      tried = false;
      throw new LoadFailure(declined);
    } catch (Throwable failure) {
      if (failure instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      // An interrupt is one thread's alone, so the waiters do not share it.
      if (!Failures.isInterruption(failure)) {
        own.forEach(attempt -> fail(attempt, failure));
      }
      throw new LoadFailure(failure);
    } finally {
      if (tried) {
        stop(timer, succeeded, own);
      }
    }
  }

  void stop(LoadTimer timer, boolean succeeded, List<Attempt<K, V>> own) {
    long end = timer.stop(succeeded);
    if (own.size() == 1 && !own.get(0).inBulk) {
      own.get(0).time = heap.clock.fromNanoTime(end);
    }
  }

  /** Stores what the loader gave, if anything, and answers the waiters. */
  void complete(Attempt<K, V> attempt, @Nullable V value, Outbox<K, V> outbox) {
    commit(attempt, value, outbox);
    answer(attempt);
  }

  /** Stores the value, or what follows from there being none, unless a write has ended the load. */
  void commit(Attempt<K, V> attempt, @Nullable V value, Outbox<K, V> outbox) {
    if (prepare(attempt, value)) {
      pipeline.run(attempt, outbox);
    }
  }

  /** Takes in what the source gave, and returns whether the cache has to change. */
  boolean prepare(Attempt<K, V> attempt, @Nullable V value) {
    attempt.value = value;
    pipeline.prepare(attempt);
    attempt.result = attempt.storedValue;
    attempt.absent = value == null;
    calls.succeeded(attempt.hash);
    // A stale value must not come back after the source has said that there is none.
    return value != null
        || attempt.isRefresh
        || (!attempt.inconclusive && (attempt.stale != null || !heap.retention.isNone()));
  }

  /** Ends a load whose source has answered. */
  void answer(Attempt<K, V> attempt) {
    if (attempt.absent) {
      tier.foundNothing(attempt);
    }
    end(attempt, PendingLoad.Outcome.ANSWERED, null);
  }

  /** Ends a load with a failure, which its waiters share. */
  void fail(Attempt<K, V> attempt, Throwable failure) {
    attempt.failure = failure;
    end(attempt, PendingLoad.Outcome.ANSWERED, failure);
  }

  /** Ends the load with no answer, if it has not ended: a waiter will take it over. */
  void abandon(Attempt<K, V> attempt) {
    end(attempt, PendingLoad.Outcome.ABANDONED, null);
  }

  private void end(
      Attempt<K, V> attempt, PendingLoad.Outcome outcome, @Nullable Throwable failure) {
    tier.release(attempt);
    PendingLoad<V> load = attempt.load;
    if (attempt.own && load != null && !load.isOpen()) {
      Segment<K, V> segment = heap.segmentFor(attempt.hash);
      segment.lock();
      try {
        if (outcome == PendingLoad.Outcome.ANSWERED) {
          segment.loads.answer(load, attempt.result, failure);
        } else {
          segment.loads.end(load, outcome);
        }
      } finally {
        segment.unlock();
      }
    }
    Followers<V> followers = attempt.own && load != null ? load.followers() : null;
    if (followers != null) {
      tell(followers, attempt, outcome == PendingLoad.Outcome.ANSWERED, failure);
    }
    attempt.own = false;
  }

  /**
   * Followers joined before any write that has beaten the load, so they may have its answer. That
   * is not known of a write on another node. A blocking caller may hold claims of its own, and so
   * runs no callback.
   */
  private void tell(
      Followers<V> followers, Attempt<K, V> owner, boolean answered, @Nullable Throwable failure) {
    boolean outdated =
        tier.heapRole() == TierSteps.HeapRole.NEAR_COPIES
            && requireNonNull(owner.load).outcome() == PendingLoad.Outcome.BEATEN;
    var answer = answered && !outdated ? new Followers.Answer<>(owner.result, failure) : null;
    if (owner.callersFuture != null) {
      owner.news = () -> followers.tell(answer);
    } else {
      relay.execute(() -> followers.tell(answer));
    }
  }

  /** Lets a load of the key that another thread is running finish first, if that is possible. */
  void awaitRunning(K key) {
    int hash = heap.format.hash(key);
    Segment<K, V> segment = heap.existing(hash);
    PendingLoad<V> load = segment == null ? null : segment.loads.find(hash, key);
    if (load == null || load.keeper() == null) {
      return;
    }
    if (load.call != null) {
      load.call.await(load);
    } else {
      load.awaitIfPossible();
    }
  }

  /** Answers an attempt with the instance that the heap has by now, if it has one. */
  void preferStored(Attempt<K, V> attempt, Outbox<K, V> outbox) {
    Segment<K, V> segment = heap.segmentFor(attempt.hash);
    segment.lock();
    try {
      V stored = segment.liveValue(segment.nodes.find(attempt.hash, attempt.key));
      attempt.result = stored != null ? stored : attempt.result;
    } finally {
      segment.unlock(outbox);
    }
  }

  /** Waits for what was in the way. Returns false if the key has to be looked at again. */
  boolean awaitOthers(Attempt<K, V> attempt) throws LoadFailure {
    attempt.overdue = null;
    if (attempt.obstacle == null) {
      return true;
    }
    PendingLoad<V> load = attempt.load;
    BulkCall call = load == null ? null : load.call;
    if (load == null || call == null || !call.yieldsTo(attempt.call)) {
      attempt.obstacle.await();
    } else if (!call.await(load)) {
      attempt.overdue = load;
      return false;
    }
    if (load == null || load.outcome() != PendingLoad.Outcome.ANSWERED) {
      return false;
    }
    adopt(attempt, load.value(), load.failure());
    if (attempt.failure != null) {
      throw new LoadFailure(attempt.failure);
    }
    return !attempt.isOpen();
  }

  /** Gives an attempt the answer of the load that it has waited for, if that holds for it too. */
  void adopt(Attempt<K, V> attempt, @Nullable V value, @Nullable Throwable failure) {
    // A batch may have failed for another key, and may leave out one that a single load finds.
    boolean ofOthersBatch = requireNonNull(attempt.load).call != null && attempt.call == null;
    if (value != null || !ofOthersBatch || (failure == null && !calls.expectsValues())) {
      attempt.result = value;
      attempt.failure = failure;
      attempt.absent = value == null && failure == null;
    }
  }

  /** Returns those whose source may be in a pause after a failure. */
  List<Attempt<K, V>> suspects(List<Attempt<K, V>> attempts) {
    return fallbacks == null ? List.of() : fallbacks.suspects(attempts);
  }

  /** Answers with stale values those whose source is in such a pause. */
  void holdBack(List<Attempt<K, V>> attempts) {
    List<Attempt<K, V>> suspects = suspects(attempts);
    if (!suspects.isEmpty()) {
      tier.look(suspects);
      requireNonNull(fallbacks).holdBack(suspects);
    }
  }

  boolean mayCover(List<Attempt<K, V>> failed) {
    return fallbacks != null
        && !failed.isEmpty()
        && failed.stream().allMatch(each -> Fallbacks.covers(requireNonNull(each.failure)));
  }

  /** Answers with stale values those that have failed, or else throws their failure. */
  void cover(List<Attempt<K, V>> attempts, LoadFailure failure) throws LoadFailure {
    List<Attempt<K, V>> failed = Attempt.failed(attempts);
    if (!mayCover(failed)) {
      throw failure;
    }
    tier.look(failed);
    if (!requireNonNull(fallbacks).cover(failed)) {
      throw failure;
    }
  }

  /** Counts how a call that has succeeded was answered. */
  void count(List<Attempt<K, V>> attempts) {
    for (int index = 0; index < attempts.size(); index++) {
      Attempt<K, V> attempt = attempts.get(index);
      if (attempt.servedStale || attempt.servedAbsence) {
        heap.counters.addRare(attempt.servedStale ? Metric.STALE_HITS : Metric.ABSENT_HITS, 1);
      }
    }
  }
}
