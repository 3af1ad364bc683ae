package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.engine.segment.Clock;
import dev.larder.internal.stats.LoadTimer;
import dev.larder.internal.stats.Metric;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Failures;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Runs refreshes that have been begun, and ends each on the thread that completes its future. */
final class Reloads<K, V> {
  private final LoadSteps<K, V> steps;
  private final SourceCalls calls;
  private final @Nullable Reloader<K, V> reloader;
  private final CacheLog log;
  private volatile boolean declinesBatches;

  Reloads(LoadSteps<K, V> steps, @Nullable Reloader<K, V> reloader, CacheLog log) {
    this.steps = steps;
    this.reloader = reloader;
    this.log = log;
    calls = steps.calls;
  }

  boolean hasReloader() {
    return reloader != null;
  }

  void runAlone(Attempt<K, V> attempt) {
    takeFree(List.of(attempt)).forEach(this::reload);
  }

  private void reload(Attempt<K, V> attempt) {
    V current = attempt.refreshed;
    LoadTimer timer = calls.startTimer(1, /* refresh= */ true);
    var callers = attempt.callersSource;
    CompletionStage<@Nullable V> reloaded =
        this.<K, V>start(
            key ->
                callers != null ? callers.load(key) : requireNonNull(reloader).reload(key, current),
            requireNonNull(attempt.storedKey));
    if (callers != null && !SourceCalls.isDone(reloaded)) {
      // An event loop may complete it, and must not wait for a tier or a listener.
      reloaded = reloaded.whenCompleteAsync((value, failure) -> {}, steps.relay.blocking());
    }
    finishAfter(reloaded, List.of(attempt), (value, key) -> value, timer);
  }

  void runTogether(List<Attempt<K, V>> batch) {
    List<Attempt<K, V>> free = takeFree(batch);
    if (!free.isEmpty() && (declinesBatches || !reloadAll(free))) {
      free.forEach(this::reload);
    }
  }

  /** Returns false if the loader takes only one key at a time. */
  private boolean reloadAll(List<Attempt<K, V>> batch) {
    Set<K> keys = new LinkedHashSet<>();
    batch.forEach(attempt -> keys.add(requireNonNull(attempt.storedKey)));
    LoadTimer timer = calls.startTimer(batch.size(), /* refresh= */ true);
    CompletionStage<@Nullable Map<?, ? extends V>> reloaded =
        this.<Set<K>, Map<?, ? extends V>>start(this::askForAll, Collections.unmodifiableSet(keys));
    if (!declinesBatches) {
      finishAfter(
          reloaded,
          batch,
          (values, key) -> requireNonNull(values, "loadAll returned null").get(key),
          timer);
    }
    return !declinesBatches;
  }

  private @Nullable CompletionStage<? extends @Nullable Map<?, ? extends V>> askForAll(Set<K> keys)
      throws Exception {
    try {
      return requireNonNull(reloader).reloadAll(keys);
    } catch (Source.Declined declined) {
      log.warn("Its loader has no loadAll, so its keys are refreshed one at a time", null);
      declinesBatches = true;
      throw declined;
    }
  }

  /** Gives up those that another node is loading, and returns the rest. */
  private List<Attempt<K, V>> takeFree(List<Attempt<K, V>> attempts) {
    List<Attempt<K, V>> free = List.of();
    try {
      free = steps.tryToRun(attempts, /* replace= */ true);
      return free;
    } finally {
      for (Attempt<K, V> attempt : attempts) {
        if (free.isEmpty() || attempt.busyElsewhere) {
          steps.abandon(attempt);
        }
      }
    }
  }

  private <T, R> CompletionStage<@Nullable R> start(
      Source<T, CompletionStage<? extends @Nullable R>> source, T request) {
    try {
      return calls.<R>limit(calls.<T, CompletionStage<? extends @Nullable R>>call(source, request));
    } catch (Throwable failure) {
      if (failure instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      return CompletableFuture.failedFuture(failure);
    }
  }

  private <R> void finishAfter(
      CompletionStage<@Nullable R> reloaded,
      List<Attempt<K, V>> attempts,
      BiFunction<@Nullable R, K, @Nullable V> valueIn,
      LoadTimer timer) {
    reloaded.whenComplete(
        (result, failure) -> {
          Throwable first = null;
          try (Outbox<K, V> outbox = new Outbox<>()) {
            for (Attempt<K, V> attempt : attempts) {
              try {
                Failures.rethrow(failure == null ? null : Failures.unwrap(failure));
                store(attempt, valueIn.apply(result, attempt.key), outbox);
              } catch (Throwable thrown) {
                first = fail(attempt, thrown) || first != null ? first : thrown;
              } finally {
                steps.abandon(attempt);
              }
            }
            timer.stop(attempts.stream().allMatch(attempt -> attempt.failure == null));
          } catch (Throwable ofListener) {
            first = ofListener;
          }
          if (first != null) {
            log.warn("A refresh failed", first);
          }
        });
  }

  private void store(Attempt<K, V> attempt, @Nullable V value, Outbox<K, V> outbox) {
    if (value == null && reloader != null) {
      reloader.lacks(attempt.key);
    }
    steps.commit(attempt, value, outbox);
    calls.counters().addRare(Metric.REFRESHES, 1);
  }

  /** Returns whether the failure is logged as part of an outage. */
  private boolean fail(Attempt<K, V> attempt, Throwable failure) {
    attempt.failure = failure;
    calls.counters().addRare(Metric.REFRESH_FAILURES, 1);
    Retries retries = calls.retries();
    if (retries == null || attempt.refreshedVersion == Clock.UNREAD) {
      return false;
    }
    retries.failed(attempt.hash, attempt.refreshedVersion, failure);
    return true;
  }
}
