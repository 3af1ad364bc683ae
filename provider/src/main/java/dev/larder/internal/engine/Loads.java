package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Headroom;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Loads missing keys, each on one thread at a time, and shares the result with all who ask
 * meanwhile. The values returned are the stored instances.
 *
 * <p>A bulk load runs its own keys to the end before it waits for anyone else's, so overlapping
 * loads cannot deadlock, whatever the order of their keys.
 */
public final class Loads<K, V> {
  /** The bulk loads that may bring extra entries. */
  private final List<Watch> watches = new CopyOnWriteArrayList<>();

  private final Engine<K, V> engine;
  private final Pipeline<K, V> pipeline;
  private final Fetcher<K, V> fetcher;
  private final boolean keepsExtras;

  Loads(
      Engine<K, V> engine, Pipeline<K, V> pipeline, Fetcher<K, V> fetcher, Options<K, V> options) {
    this.engine = engine;
    this.pipeline = pipeline;
    this.fetcher = fetcher;
    keepsExtras = options.keepsExtras;
  }

  /** Called before each commit, under the segment lock or the key's claim. */
  void noteWrite(int hash) {
    if (!watches.isEmpty()) {
      watches.forEach(watch -> watch.noteWrite(hash));
    }
  }

  /** Called before the cache is emptied. */
  void noteEmptied() {
    watches.forEach(Watch::noteEmptied);
  }

  /** Calls a source and counts the load, for a caller that has claimed the key. Stores nothing. */
  public @Nullable V call(K key, Source<? super K, ? extends V> source) throws LoadFailure {
    return fetcher.call(List.of(), () -> source.load(key), any -> true);
  }

  /** Returns the value of a key that the caller has just missed; null if the source has none. */
  public @Nullable V load(K key, Source<? super K, ? extends V> source) throws LoadFailure {
    Fetch<K, V> fetch = fetcher.newFetch(key);
    do {
      engine.segmentFor(fetch.hash).requireHeadroom();
      try (Outbox<K, V> outbox = new Outbox<>()) {
        try {
          fetcher.begin(fetch, outbox);
          if (fetch.own && !fetcher.nextToRun(List.of(fetch), /* replace= */ false).isEmpty()) {
            V value = fetcher.call(List.of(fetch), () -> source.load(key), any -> true);
            fetcher.complete(fetch, value, outbox);
          }
        } finally {
          fetcher.abandon(fetch);
        }
      }
    } while (!fetcher.awaitOthers(fetch));
    return fetch.result;
  }

  /** Lets a load of the key that another thread is running finish first, if that is possible. */
  public void awaitRunning(K key) {
    int hash = engine.hash(key);
    Load<V> load = engine.segmentFor(hash).loads.find(hash, key);
    if (load != null && load.keeper() != null) {
      load.awaitIfPossible();
    }
  }

  /** Returns the values of keys that the caller has just missed, less those the source lacks. */
  public Map<K, V> loadAll(Collection<? extends K> keys, Source<Set<K>, Map<K, V>> source)
      throws LoadFailure {
    List<Fetch<K, V>> fetches = new ArrayList<>();
    for (K key : keys) {
      fetches.add(fetcher.newFetch(key));
    }
    for (List<Fetch<K, V>> open = fetches; !open.isEmpty(); ) {

      open = runRound(open, fetcher::begin, /* replace= */ false, source);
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
    Reservation reservation = new Reservation(replace);
    List<Fetch<K, V>> fetches = new ArrayList<>();
    keys.forEach(key -> fetches.add(fetcher.newFetch(key)));
    try {
      reservation.reserve(fetches);
    } catch (Throwable failure) {
      reservation.cancel();
      throw failure;
    }
    return reservation;
  }

  /** Keys reserved for a load in the background. {@link #cancel} must be called in the end. */
  public final class Reservation {
    private final boolean replace;
    private final List<Fetch<K, V>> fetches = new ArrayList<>();

    private Reservation(boolean replace) {
      this.replace = replace;
    }

    private void reserve(List<Fetch<K, V>> wanted) {
      fetches.clear();
      try (Outbox<K, V> outbox = new Outbox<>()) {
        for (Fetch<K, V> fetch : wanted) {
          if (fetcher.reserve(fetch, replace, outbox)) {
            fetches.add(fetch);
          }
        }
      }
    }

    /** Loads the keys that no write has beaten, or sees to it that another thread does. */
    public void run(Source<Set<K>, Map<K, V>> source) throws LoadFailure {
      while (!fetches.isEmpty()) {
        runRound(fetches, (fetch, outbox) -> fetcher.take(fetch), replace, source);
        reserve(fetches.stream().filter(this::wasLetDown).toList());
      }
    }

    /** Whether another thread had the load, and gave up or found nothing with its own loader. */
    private boolean wasLetDown(Fetch<K, V> fetch) {
      return fetch.obstacle != null && fetch.result == null && !requireNonNull(fetch.load).beaten;
    }

    /** Gives up the keys that nobody has begun to load. */
    public void cancel() {
      for (Fetch<K, V> fetch : fetches) {
        fetcher.take(fetch);
        fetcher.abandon(fetch);
      }
    }
  }

  /** Loads what falls to this thread, waits for the rest, and returns those still unanswered. */
  private List<Fetch<K, V>> runRound(
      List<Fetch<K, V>> fetches,
      BiConsumer<Fetch<K, V>, Outbox<K, V>> begin,
      boolean replace,
      Source<Set<K>, Map<K, V>> source)
      throws LoadFailure {
    List<Fetch<K, V>> own = new ArrayList<>();
    Headroom.require();
    try (Outbox<K, V> outbox = new Outbox<>()) {
      try {
        for (Fetch<K, V> fetch : fetches) {
          begin.accept(fetch, outbox);
          if (fetch.own) {
            own.add(fetch);
          }
        }
        for (List<Fetch<K, V>> left = own;
            !left.isEmpty();
            left = left.stream().filter(fetch -> fetch.own).toList()) {
          List<Fetch<K, V>> next = fetcher.nextToRun(left, replace);
          if (!next.isEmpty()) {
            loadTogether(next, source, outbox);
          }
        }
      } finally {
        own.forEach(fetcher::abandon);
      }
    }
    List<Fetch<K, V>> unanswered = new ArrayList<>();
    for (Fetch<K, V> fetch : fetches) {
      if (!fetcher.awaitOthers(fetch)) {
        unanswered.add(fetch);
      }
    }
    return unanswered;
  }

  private void loadTogether(
      List<Fetch<K, V>> own, Source<Set<K>, Map<K, V>> source, Outbox<K, V> outbox)
      throws LoadFailure {
    Map<K, Fetch<K, V>> asked = new LinkedHashMap<>();
    for (Fetch<K, V> fetch : own) {
      asked.put(fetch.key, fetch);
      fetch.inBulk = own.size() > 1 || keepsExtras;
    }
    Set<K> keys = Collections.unmodifiableSet(asked.keySet());
    List<Runnable> commits = new ArrayList<>();
    Watch watch = keepsExtras ? new Watch() : null;
    if (watch != null) {
      watches.add(watch);
    }
    try {
      Map<K, V> values =
          Objects.requireNonNullElse(
              fetcher.call(own, () -> source.load(keys), map -> !keepsExtras || !hasNulls(map)),
              Map.of());
      if (watch != null) {
        watch.startStoring();
        values.forEach((key, value) -> commits.add(() -> keep(key, value, asked, watch, outbox)));
      }
      for (Fetch<K, V> fetch : own) {
        commits.add(() -> completeIfOwn(fetch, values.get(fetch.key), outbox));
      }
      runAll(commits);
    } finally {
      watches.remove(watch);
    }
  }

  private void keep(
      @Nullable K key,
      @Nullable V value,
      Map<K, Fetch<K, V>> asked,
      Watch watch,
      Outbox<K, V> out) {
    Fetch<K, V> fetch = asked.get(key);
    if (fetch != null) {
      completeIfOwn(fetch, value, out);
    } else if (key != null && value != null) {
      Mutation<K, V> extra = watch.extra(key, value);
      pipeline.prepare(extra);
      pipeline.run(extra, out);
    }
  }

  private void completeIfOwn(Fetch<K, V> fetch, @Nullable V value, Outbox<K, V> outbox) {
    try {
      if (fetch.own) {
        fetcher.complete(fetch, value, outbox);
      }
    } finally {
      fetcher.abandon(fetch);
    }
  }

  /** One value that cannot be stored does not waste the others. */
  private static void runAll(List<Runnable> commits) {
    Throwable failure = null;
    for (Runnable commit : commits) {
      try {
        commit.run();
      } catch (RuntimeException refusal) {
        failure = Failures.first(failure, refusal);
      }
    }
    Failures.rethrow(failure);
  }

  /** Whether a bulk result is null or holds one, which fails a load that keeps its extras. */
  public static boolean hasNulls(@Nullable Map<?, ?> values) {
    return values == null
        || values.entrySet().stream().anyMatch(e -> e.getKey() == null || e.getValue() == null);
  }
}
