package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.BulkCall;
import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.engine.mutation.Pipeline;
import dev.larder.internal.engine.mutation.Preparation;
import dev.larder.internal.engine.mutation.TierSteps;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.stats.LoadTimer;
import dev.larder.internal.threads.Backoff;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Gate;
import java.util.List;
import java.util.concurrent.TimeUnit;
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
  private static final long REMOTE_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final Heap<K, V> heap;
  private final Preparation<K, V> preparation;
  private final Pipeline<K, V> pipeline;
  private final TierSteps<K, V> tier;
  private final String cacheName;

  public LoadSteps(
      Heap<K, V> heap,
      Preparation<K, V> preparation,
      Pipeline<K, V> pipeline,
      TierSteps<K, V> tier,
      String cacheName) {
    this.heap = heap;
    this.preparation = preparation;
    this.pipeline = pipeline;
    this.tier = tier;
    this.cacheName = cacheName;
  }

  Attempt<K, V> newAttempt(K key) {
    Attempt<K, V> attempt = new Attempt<>(key);
    attempt.hash = heap.format.hash(key);
    attempt.storedKey = preparation.keyToStore(attempt.hash, key);
    return attempt;
  }

  /** Finds the value, or something to wait for, or makes the load this attempt's own. */
  void begin(Attempt<K, V> attempt, Outbox<K, V> outbox) {
    Segment<K, V> segment = heap.segmentFor(attempt.hash);
    attempt.load = null;
    attempt.obstacle = null;
    segment.lock();
    try {
      attempt.result = segment.liveValue(segment.nodes.find(attempt.hash, attempt.key));
      if (attempt.result != null) {
        return;
      }
      Gate claim = segment.claimOn(attempt.hash, attempt.key);
      attempt.obstacle = claim != null ? claim : attempt.expiryToAwait(segment);
      if (attempt.obstacle == null) {
        joinOrStart(segment, attempt, /* fresh= */ false);
        takeLocked(attempt);
        attempt.crowded = segment.isCrowded();
        if (attempt.missUnnoted) {
          attempt.missUnnoted = false;
          segment.policy.miss(attempt.hash, /* awaitsPut= */ false);
        }
      }
    } finally {
      segment.unlock(outbox);
    }
  }

  /** Gives the attempt a load that it need not run yet. Returns false if the key needs none. */
  boolean reserve(Attempt<K, V> attempt, boolean replace, Outbox<K, V> outbox) {
    Segment<K, V> segment = heap.segmentFor(attempt.hash);
    attempt.obstacle = null;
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
    } else if (load != null && (load.isRefresh || (fresh && load.keeper() != null))) {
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
    attempt.own = load.keeper() == null && !load.isOpen();
    if (attempt.own) {
      load.call = attempt.call;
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
  List<Attempt<K, V>> nextToRun(List<Attempt<K, V>> own, boolean replace) {
    List<Attempt<K, V>> free = tryToRun(own, replace);
    if (!free.isEmpty()) {
      return free;
    }
    Backoff backoff = new Backoff();
    for (var left = stillOwn(own); !left.isEmpty(); left = stillOwn(left)) {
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

  /** As {@link #nextToRun}, without waiting. */
  List<Attempt<K, V>> tryToRun(List<Attempt<K, V>> own, boolean replace) {
    tier.reserve(own);
    boolean all = true;
    for (int index = 0; index < own.size(); index++) {
      Attempt<K, V> attempt = own.get(index);
      if ((attempt.previous != null || attempt.absentElsewhere) && !replace) {
        attempt.result = attempt.previous;
        end(attempt, PendingLoad.Outcome.ANSWERED, null);
      }
      all &= attempt.own && !attempt.busyElsewhere;
    }
    return all ? own : own.stream().filter(each -> each.own && !each.busyElsewhere).toList();
  }

  static <K, V> List<Attempt<K, V>> stillOwn(List<Attempt<K, V>> attempts) {
    return attempts.stream().filter(attempt -> attempt.own).toList();
  }

  LoadTimer startTimer(int keys, boolean refresh) {
    return new LoadTimer(heap.counters, cacheName, keys, refresh);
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
    LoadTimer timer = startTimer(Math.max(1, own.size()), /* refresh= */ false);
    boolean tried = true;
    boolean succeeded = false;
    try {
      R result = source.load(request);
      succeeded = sound.test(result);
      return result;
    } catch (Source.Declined declined) {
      tried = false;
      throw new LoadFailure(declined);
    } catch (Throwable failure) {
      if (failure instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      own.forEach(attempt -> fail(attempt, failure));
      throw new LoadFailure(failure);
    } finally {
      if (tried) {
        long end = timer.stop(succeeded);
        if (own.size() == 1 && !own.get(0).inBulk) {
          own.get(0).time = heap.clock.fromNanoTime(end);
        }
      }
    }
  }

  /** Stores what the loader gave, if anything, and answers the waiters. */
  void complete(Attempt<K, V> attempt, @Nullable V value, Outbox<K, V> outbox) {
    if (value != null) {
      commit(attempt, value, outbox);
    } else {
      tier.foundNothing(attempt);
    }
    end(attempt, PendingLoad.Outcome.ANSWERED, null);
  }

  /** Stores the value, or for null removes the entry, unless a write has ended the load. */
  void commit(Attempt<K, V> attempt, @Nullable V value, Outbox<K, V> outbox) {
    attempt.value = value;
    pipeline.prepare(attempt);
    attempt.result = attempt.storedValue;
    pipeline.run(attempt, outbox);
  }

  /** Shares a failure with the waiters, unless it is an interrupt, which is one thread's alone. */
  private void fail(Attempt<K, V> attempt, Throwable failure) {
    if (!Failures.isInterruption(failure)) {
      end(attempt, PendingLoad.Outcome.ANSWERED, failure);
    }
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
    attempt.own = false;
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
    Throwable failure = load.failure();
    if (failure != null && call != null && attempt.call == null) {
      // It may have failed for another key.
      return false;
    } else if (failure != null) {
      throw new LoadFailure(failure);
    }
    attempt.result = load.value();
    return true;
  }
}
