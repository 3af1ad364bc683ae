package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.stats.LoadTimer;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Gate;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The steps in the life of one key's load, from which single, bulk and background loads are made.
 */
final class Fetcher<K, V> {
  private final Engine<K, V> engine;
  private final Pipeline<K, V> pipeline;

  Fetcher(Engine<K, V> engine, Pipeline<K, V> pipeline) {
    this.engine = engine;
    this.pipeline = pipeline;
  }

  Fetch<K, V> newFetch(K key) {
    Fetch<K, V> fetch = new Fetch<>(key);
    fetch.hash = engine.hash(key);
    fetch.storedKey = pipeline.keyToStore(fetch.hash, key);
    return fetch;
  }

  /** Finds the value, or something to wait for, or makes this thread the key's loader. */
  void begin(Fetch<K, V> fetch, Outbox<K, V> outbox) {
    Segment<K, V> segment = engine.segmentFor(fetch.hash);
    fetch.load = null;
    fetch.obstacle = null;
    segment.lock();
    try {
      fetch.result = segment.liveValue(segment.nodes.find(fetch.hash, fetch.key));
      if (fetch.result != null) {
        return;
      }
      Gate claim = segment.claimOn(fetch.hash, fetch.key);
      fetch.obstacle = claim != null ? claim : segment.expiryToAwait(fetch);
      if (fetch.obstacle == null) {
        joinOrStart(segment, fetch, /* fresh= */ false);
        takeLocked(fetch);
      }
    } finally {
      segment.unlock(outbox);
    }
  }

  /** Gives the fetch a load that it need not run yet. Returns false if the key needs none. */
  boolean reserve(Fetch<K, V> fetch, boolean replace, Outbox<K, V> outbox) {
    Segment<K, V> segment = engine.segmentFor(fetch.hash);
    fetch.obstacle = null;
    segment.lock();
    try {
      if (segment.liveValue(segment.nodes.find(fetch.hash, fetch.key)) != null && !replace) {
        return false;
      }
      joinOrStart(segment, fetch, replace);
      return true;
    } finally {
      segment.unlock(outbox);
    }
  }

  /** With {@code fresh}, a load already under way will not do: it may have read stale data. */
  private void joinOrStart(Segment<K, V> segment, Fetch<K, V> fetch, boolean fresh) {
    Load<V> load = segment.loads.find(fetch.hash, fetch.key);
    boolean joinable = load != null && !load.isRefresh && !(fresh && load.keeper() != null);
    fetch.load = joinable ? load : startLoad(segment, load, fetch, /* refresh= */ false);
  }

  /** Needs the segment lock. */
  Load<V> startLoad(
      Segment<K, V> segment, @Nullable Load<V> superseded, Fetch<K, V> fetch, boolean refresh) {
    if (superseded != null) {
      segment.endLoad(superseded);
    }
    Load<V> load = new Load<>(fetch.hash, requireNonNull(fetch.storedKey), refresh);
    // A write through an open latch would not end the load.
    segment.thicken(fetch.hash);
    segment.loads.add(load);
    return load;
  }

  /** Takes a reserved load if nobody has; else it is what to wait for. */
  void take(Fetch<K, V> fetch) {
    underLock(fetch, segment -> takeLocked(fetch));
  }

  private static void takeLocked(Fetch<?, ?> fetch) {
    Load<?> load = requireNonNull(fetch.load);
    fetch.own = load.keeper() == null && !load.isOpen();
    if (fetch.own) {
      load.keep();
    } else {
      fetch.obstacle = load;
    }
  }

  /**
   * Of this thread's loads, returns those to run next. With a tier, some may be answered from
   * there, unless they are to {@code replace} what it has; and some are left while another node
   * loads them.
   */
  List<Fetch<K, V>> nextToRun(List<Fetch<K, V>> own, boolean replace) {
    return engine.tiering == null
        ? own
        : engine.tiering.reads.reserve(
            own, replace ? null : fetch -> end(fetch, load -> load.answer(fetch.result, null)));
  }

  /**
   * Runs a user's loader. Its failure is shared with the waiters, unless it was an interrupt.
   *
   * @param sound whether a result counts as a success
   */
  <R> @Nullable R call(
      List<Fetch<K, V>> own, Callable<@Nullable R> loader, Predicate<@Nullable R> sound)
      throws LoadFailure {
    LoadTimer timer = engine.timeLoad(Math.max(1, own.size()), /* refresh= */ false);
    boolean tried = true;
    boolean succeeded = false;
    try {
      R result = loader.call();
      succeeded = sound.test(result);
      return result;
    } catch (Source.Declined declined) {
      tried = false;
      throw new LoadFailure(declined);
    } catch (Throwable failure) {
      if (failure instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      if (!Failures.isInterruption(failure)) {
        own.forEach(fetch -> end(fetch, load -> load.answer(null, failure)));
      }
      throw new LoadFailure(failure);
    } finally {
      if (tried) {
        timer.stop(succeeded);
      }
    }
  }

  /** Stores what the loader gave, if anything, and answers the waiters. */
  void complete(Fetch<K, V> fetch, @Nullable V value, Outbox<K, V> outbox) {
    if (value != null) {
      commit(fetch, value, outbox);
    }
    end(fetch, load -> load.answer(fetch.result, null));
  }

  /** Stores the value, or for null removes the entry, unless a write has ended the load. */
  void commit(Fetch<K, V> fetch, @Nullable V value, Outbox<K, V> outbox) {
    fetch.value = value;
    pipeline.prepare(fetch);
    fetch.result = fetch.storedValue;
    pipeline.run(fetch, outbox);
  }

  /** Ends this thread's load with no answer, if it has not ended: a waiter will take it over. */
  void abandon(Fetch<K, V> fetch) {
    end(fetch, load -> {});
  }

  private void end(Fetch<K, V> fetch, Consumer<Load<V>> answer) {
    if (engine.tiering != null) {
      engine.tiering.release(fetch);
    }
    Load<V> load = fetch.load;
    if (fetch.own && load != null && !load.isOpen()) {
      underLock(
          fetch,
          segment -> {
            if (!load.isOpen()) {
              answer.accept(load);
              segment.endLoad(load);
            }
          });
    }
    fetch.own = false;
  }

  /** Waits for what was in the way. Returns false if the key has to be looked at again. */
  boolean awaitOthers(Fetch<K, V> fetch) throws LoadFailure {
    if (fetch.obstacle == null) {
      return true;
    }
    fetch.obstacle.await();
    Load<V> load = fetch.load;
    if (load == null || !load.answered) {
      return false;
    }
    if (load.failure != null) {
      throw new LoadFailure(load.failure);
    }
    fetch.result = load.value;
    return true;
  }

  private void underLock(Fetch<K, V> fetch, Consumer<Segment<K, V>> action) {
    Segment<K, V> segment = engine.segmentFor(fetch.hash);
    segment.lock();
    try {
      action.accept(segment);
    } finally {
      segment.unlock();
    }
  }
}
