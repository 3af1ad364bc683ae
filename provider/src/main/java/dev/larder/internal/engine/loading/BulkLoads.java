package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.BulkCall;
import dev.larder.internal.engine.claims.WriteWatchers;
import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.mutation.Pipeline;
import dev.larder.internal.engine.notices.Outbox;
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
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Loads many keys with one call of the loader. The values returned are the stored instances.
 *
 * <p>A bulk load runs its own keys to the end before it waits for anyone else's, so overlapping
 * loads cannot deadlock, whatever the order of their keys. A reader that cannot wait for it takes
 * its keys over; see {@link BulkCall}.
 */
public final class BulkLoads<K, V> {
  private final LoadSteps<K, V> steps;
  private final Pipeline<K, V> pipeline;

  /** Null unless a bulk load also stores the entries that it did not ask for. */
  private final @Nullable WriteWatchers extras;

  public BulkLoads(LoadSteps<K, V> steps, Pipeline<K, V> pipeline, @Nullable WriteWatchers extras) {
    this.steps = steps;
    this.pipeline = pipeline;
    this.extras = extras;
  }

  /** Returns the values of keys that the caller has just missed, less those the source lacks. */
  public Map<K, V> load(Collection<? extends K> keys, Source<Set<K>, Map<K, V>> source)
      throws LoadFailure {
    List<Attempt<K, V>> attempts = attemptsAt(keys);
    steps.holdBack(attempts);
    for (var open = Attempt.stillOpen(attempts); !open.isEmpty(); ) {
      try {
        open = runRound(open, steps::begin, /* replace= */ false, source);
      } catch (LoadFailure failure) {
        steps.cover(open, failure);
        open = Attempt.stillOpen(open);
      }
    }
    steps.count(attempts);
    Map<K, V> values = new LinkedHashMap<>();
    for (Attempt<K, V> attempt : attempts) {
      if (attempt.result != null) {
        values.put(attempt.key, attempt.result);
      }
    }
    return values;
  }

  /**
   * Begins a load that another thread will run. From now on a write to one of the keys beats it.
   *
   * @param replace whether keys that are present are loaded too
   */
  public Reservation<K, V> reserve(Collection<? extends K> keys, boolean replace) {
    Reservation<K, V> reservation = new Reservation<>(this, steps, replace);
    List<Attempt<K, V>> attempts = attemptsAt(keys);
    try {
      reservation.reserve(attempts);
    } catch (Throwable failure) {
      reservation.cancel();
      throw failure;
    }
    return reservation;
  }

  private List<Attempt<K, V>> attemptsAt(Collection<? extends K> keys) {
    List<Attempt<K, V>> attempts = new ArrayList<>(keys.size());
    keys.forEach(key -> attempts.add(steps.newAttempt(key)));
    return attempts;
  }

  /** Loads what falls to this thread, waits for the rest, and returns those still unanswered. */
  List<Attempt<K, V>> runRound(
      List<Attempt<K, V>> attempts,
      BiConsumer<Attempt<K, V>, Outbox<K, V>> begin,
      boolean replace,
      Source<Set<K>, Map<K, V>> source)
      throws LoadFailure {
    runOwn(attempts, BulkCall.first(), begin, replace, source);
    List<Attempt<K, V>> unanswered = new ArrayList<>();
    for (int index = 0; index < attempts.size(); index++) {
      Attempt<K, V> attempt = attempts.get(index);
      boolean answered = steps.awaitOthers(attempt);
      while (attempt.overdue != null) {
        BulkCall holder = requireNonNull(attempt.overdue.call);
        List<Attempt<K, V>> taken = overdueWith(holder, attempts.subList(index, attempts.size()));
        runOwn(taken, BulkCall.takingOver(taken.size()), steps::begin, replace, source);
        answered = steps.awaitOthers(attempt);
      }
      if (!answered) {
        unanswered.add(attempt);
      }
    }
    return unanswered;
  }

  /** Returns the call for a round of asynchronous attempts, which may be taking keys over. */
  static <K, V> BulkCall callFor(List<Attempt<K, V>> attempts) {
    int most = Integer.MAX_VALUE;
    for (Attempt<K, V> attempt : attempts) {
      if (attempt.overdue != null) {
        most = Math.min(most, requireNonNull(attempt.overdue.call).mostTaken);
        most = Math.min(most, attempts.size());
      }
    }
    return most == Integer.MAX_VALUE ? BulkCall.first() : BulkCall.takingOver(most);
  }

  /** Gives up on a call for as many of the attempts that wait for it as it will let go. */
  private static <K, V> List<Attempt<K, V>> overdueWith(
      BulkCall holder, List<Attempt<K, V>> attempts) {
    List<Attempt<K, V>> overdue =
        attempts.stream()
            .filter(each -> each.obstacle != null && each.load != null && each.load.call == holder)
            .limit(holder.mostTaken)
            .toList();
    overdue.forEach(each -> each.overdue = each.load);
    return overdue;
  }

  private void runOwn(
      List<Attempt<K, V>> attempts,
      BulkCall call,
      BiConsumer<Attempt<K, V>, Outbox<K, V>> begin,
      boolean replace,
      Source<Set<K>, Map<K, V>> source)
      throws LoadFailure {
    Headroom.require();
    try (Outbox<K, V> outbox = new Outbox<>()) {
      try {
        for (Attempt<K, V> attempt : attempts) {
          attempt.call = call;
          begin.accept(attempt, outbox);
        }
        for (var own = Attempt.stillOwn(attempts); !own.isEmpty(); own = Attempt.stillOwn(own)) {
          List<Attempt<K, V>> next = steps.nextToRun(own, replace);
          if (!next.isEmpty()) {
            loadTogether(next, source, outbox);
          }
        }
      } finally {
        attempts.forEach(steps::abandon);
      }
    }
  }

  private void loadTogether(
      List<Attempt<K, V>> own, Source<Set<K>, Map<K, V>> source, Outbox<K, V> outbox)
      throws LoadFailure {
    Map<K, Attempt<K, V>> asked = new LinkedHashMap<>();
    for (Attempt<K, V> attempt : own) {
      asked.put(attempt.key, attempt);
      attempt.inBulk = own.size() > 1 || extras != null;
    }
    Set<K> keys = Collections.unmodifiableSet(asked.keySet());
    List<Runnable> commits = new ArrayList<>();
    try (WriteWatchers.Watch watch = extras == null ? null : extras.start()) {
      Map<K, V> given =
          steps.<Set<K>, Map<K, V>>call(own, source, keys, map -> watch == null || !hasNulls(map));
      Map<K, V> values = Objects.requireNonNullElse(given, Map.of());
      own.forEach(attempt -> attempt.inconclusive = given == null);
      if (watch != null) {
        watch.startStoring();
        values.forEach((key, value) -> commits.add(() -> keep(key, value, asked, watch, outbox)));
      }
      for (Attempt<K, V> attempt : own) {
        commits.add(() -> completeIfOwn(attempt, values.get(attempt.key), outbox));
      }
      runAll(commits);
    }
  }

  private void keep(
      @Nullable K key,
      @Nullable V value,
      Map<K, Attempt<K, V>> asked,
      WriteWatchers.Watch watch,
      Outbox<K, V> outbox) {
    Attempt<K, V> attempt = asked.get(key);
    if (attempt != null) {
      completeIfOwn(attempt, value, outbox);
    } else if (key != null && value != null) {
      Mutation<K, V> extra = new ExtraEntry<>(key, value, watch);
      pipeline.prepare(extra);
      pipeline.run(extra, outbox);
    }
  }

  private void completeIfOwn(Attempt<K, V> attempt, @Nullable V value, Outbox<K, V> outbox) {
    try {
      if (attempt.own) {
        steps.complete(attempt, value, outbox);
        if (attempt.wasTakenOver()) {
          steps.preferStored(attempt, outbox);
        }
      }
    } finally {
      steps.abandon(attempt);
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
