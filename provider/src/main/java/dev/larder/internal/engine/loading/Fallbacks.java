package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.engine.mutation.Stale;
import dev.larder.internal.engine.mutation.TierSteps;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.Remnant;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.threads.Failures;
import java.util.List;

/**
 * Answers loads with stale values: after a failure, and during the pause that follows it.
 *
 * <p>The value is looked up at that moment, and is not carried along from the start of the load. So
 * none is served that a write on any node has dropped meanwhile. Each decision here follows a
 * {@link TierSteps#look}, which the caller makes in its own way.
 */
public final class Fallbacks<K, V> {
  private final Heap<K, V> heap;
  private final Retries retries;

  public Fallbacks(Heap<K, V> heap, Retries retries) {
    this.heap = heap;
    this.retries = retries;
  }

  /** Returns those whose keys may be in a pause. */
  List<Attempt<K, V>> suspects(List<Attempt<K, V>> attempts) {
    return Attempt.select(attempts, attempt -> retries.knows(attempt.hash));
  }

  /** Answers those whose source is not to be asked yet. */
  void holdBack(List<Attempt<K, V>> suspects) {
    for (Attempt<K, V> attempt : suspects) {
      lookOnHeap(attempt);
      Stale<V> stale = attempt.stale;
      if (attempt.previous == null
          && stale != null
          && retries.holdsBack(attempt.hash, stale.version(), isBeingLoaded(attempt))) {
        serve(attempt, stale);
      }
      forgetLook(attempt);
    }
  }

  /** A refresh does not count: it ends with the expired entry, as soon as that is reclaimed. */
  private boolean isBeingLoaded(Attempt<K, V> attempt) {
    PendingLoad<V> load = heap.segmentFor(attempt.hash).loads.find(attempt.hash, attempt.key);
    return load != null && !load.isRefresh;
  }

  /** Whether a failure is the source's, and not the JVM's or the calling thread's. */
  static boolean covers(Throwable failure) {
    return !(failure instanceof Error || failure instanceof Source.Declined)
        && !Failures.hasInterruptAsCause(failure);
  }

  /** Answers those whose loads have failed, and returns whether each had a value to get. */
  boolean cover(List<Attempt<K, V>> failed) {
    boolean all = true;
    for (Attempt<K, V> attempt : failed) {
      lookOnHeap(attempt);
      if (attempt.previous != null) {
        // A write has beaten the load.
        attempt.result = attempt.previous;
      } else if (attempt.stale != null) {
        retries.failed(attempt.hash, attempt.stale.version(), requireNonNull(attempt.failure));
        serve(attempt, attempt.stale);
      }
      all &= attempt.result != null;
      attempt.failure = attempt.result != null ? null : attempt.failure;
      forgetLook(attempt);
    }
    return all;
  }

  private void serve(Attempt<K, V> attempt, Stale<V> stale) {
    attempt.result = stale.value();
    attempt.servedStale = true;
  }

  private void lookOnHeap(Attempt<K, V> attempt) {
    look(attempt);
    if (attempt.previous != null || attempt.stale != null || heap.retention.stale() == 0) {
      return;
    }
    // A write drops the stale value before it adds its own, and a look in between finds neither.
    Segment<K, V> segment = heap.segmentFor(attempt.hash);
    segment.lock();
    try {
      look(attempt);
      lookAtExpired(attempt, segment);
    } finally {
      segment.unlock();
    }
  }

  /** An entry is stale from its deadline on, though nothing may have made it a remnant yet. */
  private void lookAtExpired(Attempt<K, V> attempt, Segment<K, V> segment) {
    Node node = segment.nodes.find(attempt.hash, attempt.key);
    if (node == null || attempt.previous != null) {
      return;
    }
    long deadline = TimedNode.deadlineOf(node);
    V value = heap.format.valueOf(node);
    if (value != null && segment.now() - heap.retention.stale() < deadline) {
      attempt.stale = new Stale<>(value, ~deadline);
    }
  }

  private void look(Attempt<K, V> attempt) {
    Node node = heap.find(attempt.hash, attempt.key);
    if (node != null && TimedNode.deadlineOf(node) > heap.clock.now()) {
      attempt.previous = heap.format.valueOf(node);
    }
    Remnant remnant = heap.findRemnant(attempt.hash, attempt.key);
    V value = remnant == null || remnant.isAbsence ? null : heap.format.valueOf(remnant);
    if (remnant != null && value != null) {
      attempt.stale = new Stale<>(value, ~remnant.writtenAtVolatile());
    }
  }

  private void forgetLook(Attempt<K, V> attempt) {
    attempt.previous = null;
    attempt.stale = null;
  }
}
