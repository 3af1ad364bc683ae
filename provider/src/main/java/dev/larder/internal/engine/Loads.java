package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.threads.Failures;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Loads missing keys, each on one thread at a time, and shares the result with all who ask
 * meanwhile. The values returned are the stored instances.
 *
 * <p>A bulk load runs its own keys to the end before it waits for anyone else's, so overlapping
 * loads cannot deadlock, whatever the order of their keys.
 */
public final class Loads<K, V> {
  private final Engine<K, V> engine;
  private final Pipeline<K, V> pipeline;
  private final @Nullable Intake<K, V> intake;

  Loads(Engine<K, V> engine, Pipeline<K, V> pipeline, Options<K, V> options) {
    this.engine = engine;
    this.pipeline = pipeline;
    intake = options.intake;
  }

  /** Returns the value of a key that the caller has just missed; null if the source has none. */
  public @Nullable V load(K key, Source<? super K, ? extends V> source) throws LoadFailure {
    Fetch<K, V> fetch = newFetch(key);
    do {
      engine.upkeep.settleExpiry(fetch.hash, key);
      try (Outbox<K, V> outbox = new Outbox<>()) {
        try {
          begin(fetch, outbox);
          if (fetch.own) {
            complete(fetch, call(List.of(fetch), () -> source.load(key)), outbox);
          }
        } finally {
          abandon(fetch);
        }
      }
    } while (!awaitOthers(fetch));
    return fetch.result;
  }

  /** Calls a source and counts the load, for a caller that has claimed the key. Stores nothing. */
  public @Nullable V call(K key, Source<? super K, ? extends V> source) throws LoadFailure {
    return call(List.of(), () -> source.load(key));
  }

  /** Returns the values of keys that the caller has just missed, less those the source lacks. */
  public Map<K, V> loadAll(Collection<? extends K> keys, Source<Set<K>, Map<K, V>> source)
      throws LoadFailure {
    List<Fetch<K, V>> fetches = new ArrayList<>();
    for (K key : keys) {
      fetches.add(newFetch(key));
    }
    for (List<Fetch<K, V>> open = fetches; !open.isEmpty(); ) {
      for (Fetch<K, V> fetch : open) {
        engine.upkeep.settleExpiry(fetch.hash, fetch.key);
      }
      open = runRound(open, this::begin, source);
    }
    Map<K, V> values = new LinkedHashMap<>();
    for (Fetch<K, V> fetch : fetches) {
      if (fetch.result != null) {
        values.put(fetch.key, fetch.result);
      }
    }
    return values;
  }

  /**
   * Begins a load that another thread will run. From now on a write to one of the keys beats it.
   *
   * @param replace whether keys that are present are loaded too
   */
  public Reservation reserve(Collection<? extends K> keys, boolean replace) {
    Reservation reservation = new Reservation();
    try (Outbox<K, V> outbox = new Outbox<>()) {
      for (K key : keys) {
        Fetch<K, V> fetch = newFetch(key);
        if (reserve(fetch, replace, outbox)) {
          reservation.fetches.add(fetch);
        }
      }
    } catch (Throwable failure) {
      reservation.cancel();
      throw failure;
    }
    return reservation;
  }

  private boolean reserve(Fetch<K, V> fetch, boolean replace, Outbox<K, V> outbox) {
    Segment<K, V> segment = engine.segmentFor(fetch.hash);
    segment.lock();
    try {
      if (segment.liveValue(segment.nodes.find(fetch.hash, fetch.key)) != null && !replace) {
        return false;
      }
      Load<V> load = segment.loads.find(fetch.hash, fetch.key);
      // A load already under way may have read what the caller wants replaced.
      boolean shareable = load != null && (!replace || load.keeper() == null);
      fetch.load = shareable ? load : supersede(segment, load, fetch);
      return true;
    } finally {
      segment.unlock(outbox);
    }
  }

  /** Keys reserved for a load in the background. One of its two methods must be called. */
  public final class Reservation {
    private final List<Fetch<K, V>> fetches = new ArrayList<>();

    private Reservation() {}

    /** Loads the keys that no write has beaten, and waits for those that others are loading. */
    public void run(Source<Set<K>, Map<K, V>> source) throws LoadFailure {
      try {
        runRound(fetches, (fetch, outbox) -> underLock(fetch, Loads::take), source);
      } finally {
        cancel();
      }
    }

    /** Gives up the keys that nobody has begun to load. */
    public void cancel() {
      for (Fetch<K, V> fetch : fetches) {
        underLock(fetch, Loads::take);
        abandon(fetch);
      }
    }
  }

  private Fetch<K, V> newFetch(K key) {
    Fetch<K, V> fetch = new Fetch<>(key);
    fetch.hash = engine.hash(key);
    fetch.storedKey = intake == null ? key : intake.key(key);
    return fetch;
  }

  /** Finds the value, or something to wait for, or makes this thread the key's loader. */
  private void begin(Fetch<K, V> fetch, Outbox<K, V> outbox) {
    Segment<K, V> segment = engine.segmentFor(fetch.hash);
    fetch.load = null;
    fetch.obstacle = null;
    segment.lock();
    try {
      fetch.result = segment.liveValue(segment.nodes.find(fetch.hash, fetch.key));
      if (fetch.result != null) {
        return;
      }
      fetch.obstacle = segment.claims.find(fetch.hash, fetch.key);
      if (fetch.obstacle == null) {
        Load<V> load = segment.loads.find(fetch.hash, fetch.key);
        fetch.load = load != null ? load : supersede(segment, null, fetch);
        take(fetch);
      }
    } finally {
      segment.unlock(outbox);
    }
  }

  private Load<V> supersede(Segment<K, V> segment, @Nullable Load<V> old, Fetch<K, V> fetch) {
    if (old != null) {
      segment.endLoad(old);
    }
    Load<V> load = new Load<>(fetch.hash, requireNonNull(fetch.storedKey));
    segment.loads.add(load);
    return load;
  }

  /** Takes the load if nobody has; else it is what to wait for. Needs the segment lock. */
  private static void take(Fetch<?, ?> fetch) {
    Load<?> load = requireNonNull(fetch.load);
    fetch.own = load.keeper() == null && !load.isOpen();
    if (fetch.own) {
      load.keep();
    } else {
      fetch.obstacle = load;
    }
  }

  /** Loads what falls to this thread, waits for the rest, and returns those still unanswered. */
  private List<Fetch<K, V>> runRound(
      List<Fetch<K, V>> fetches,
      BiConsumer<Fetch<K, V>, Outbox<K, V>> begin,
      Source<Set<K>, Map<K, V>> source)
      throws LoadFailure {
    List<Fetch<K, V>> own = new ArrayList<>();
    try (Outbox<K, V> outbox = new Outbox<>()) {
      try {
        for (Fetch<K, V> fetch : fetches) {
          begin.accept(fetch, outbox);
          if (fetch.own) {
            own.add(fetch);
          }
        }
        if (!own.isEmpty()) {
          loadTogether(own, source, outbox);
        }
      } finally {
        own.forEach(this::abandon);
      }
    }
    List<Fetch<K, V>> unanswered = new ArrayList<>();
    for (Fetch<K, V> fetch : fetches) {
      if (!awaitOthers(fetch)) {
        unanswered.add(fetch);
      }
    }
    return unanswered;
  }

  private void loadTogether(
      List<Fetch<K, V>> own, Source<Set<K>, Map<K, V>> source, Outbox<K, V> outbox)
      throws LoadFailure {
    Set<K> keys = new LinkedHashSet<>();
    own.forEach(fetch -> keys.add(fetch.key));
    Map<K, V> values = call(own, () -> source.load(Collections.unmodifiableSet(keys)));
    Throwable failure = null;
    for (Fetch<K, V> fetch : own) {
      try {
        complete(fetch, values == null ? null : values.get(fetch.key), outbox);
      } catch (RuntimeException refusal) {
        failure = Failures.first(failure, refusal);
      }
    }
    Failures.rethrow(failure);
  }

  /** Runs a user's loader. Its failure is shared with the waiters, unless it was an interrupt. */
  private <R> @Nullable R call(List<Fetch<K, V>> own, Callable<@Nullable R> loader)
      throws LoadFailure {
    boolean timed = engine.counters.isEnabled();
    long start = timed ? System.nanoTime() : 0;
    boolean succeeded = false;
    try {
      R result = loader.call();
      succeeded = true;
      return result;
    } catch (Throwable failure) {
      if (failure instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      if (!Failures.isInterruption(failure)) {
        own.forEach(fetch -> end(fetch, load -> load.answer(null, failure)));
      }
      throw new LoadFailure(failure);
    } finally {
      if (timed) {
        engine.counters.load(succeeded, System.nanoTime() - start);
      }
    }
  }

  private void complete(Fetch<K, V> fetch, @Nullable V value, Outbox<K, V> outbox) {
    if (value != null) {
      fetch.value = value;
      pipeline.prepare(fetch);
      fetch.result = fetch.storedValue;
      pipeline.run(fetch, outbox);
    }
    end(fetch, load -> load.answer(fetch.result, null));
  }

  /** Ends this thread's load with no answer, if it is still open: a waiter will take it over. */
  private void abandon(Fetch<K, V> fetch) {
    end(fetch, load -> {});
  }

  private void end(Fetch<K, V> fetch, Consumer<Load<V>> answer) {
    Load<V> load = fetch.load;
    if (fetch.own && load != null && !load.isOpen()) {
      underLock(
          fetch,
          unused -> {
            if (!load.isOpen()) {
              answer.accept(load);
              engine.segmentFor(fetch.hash).endLoad(load);
            }
          });
    }
    fetch.own = false;
  }

  private void underLock(Fetch<K, V> fetch, Consumer<Fetch<K, V>> action) {
    Segment<K, V> segment = engine.segmentFor(fetch.hash);
    segment.lock();
    try {
      action.accept(fetch);
    } finally {
      segment.unlock();
    }
  }

  /** Waits for what was in the way. Returns false if the key has to be looked at again. */
  private boolean awaitOthers(Fetch<K, V> fetch) throws LoadFailure {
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
}
