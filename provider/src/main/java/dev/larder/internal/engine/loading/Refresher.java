package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.stats.LoadTimer;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Errand;
import dev.larder.internal.threads.Failures;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Reloads entries in the background while their old values are served.
 *
 * <p>A refresh is a {@link PendingLoad}, so there is one for a key at a time and any write ends it,
 * as does the departure of its entry. Nobody waits for one: a reader that misses starts a load of
 * its own in its place.
 */
public final class Refresher<K, V> {
  private final Heap<K, V> heap;
  private final LoadSteps<K, V> steps;
  private final Reloader<K, V> reloader;
  private final long interval;
  private final Executor executor;
  private final CacheLog log;

  /** A read starts a refresh of an entry that is older than {@code interval} nanoseconds. */
  public Refresher(
      Heap<K, V> heap,
      LoadSteps<K, V> steps,
      Reloader<K, V> reloader,
      long interval,
      Executor executor,
      CacheLog log) {
    this.heap = heap;
    this.steps = steps;
    this.reloader = reloader;
    this.interval = interval;
    this.executor = executor;
    this.log = log;
  }

  /** Returns the new value if a refresh was due and is already done; otherwise null. */
  public @Nullable V refreshIfDue(FullNode node, K key, long now) {
    if (!isDue(node, now) || heap.segmentFor(node.hash).loads.find(node.hash, key) != null) {
      return null;
    }
    return refresh(key, node);
  }

  private boolean isDue(FullNode node, long now) {
    return now - node.writtenAtVolatile() > interval;
  }

  /**
   * Starts a refresh unless the key is being loaded.
   *
   * @param stale the node that was seen to be due, or null to refresh in any case
   */
  public @Nullable V refresh(K key, @Nullable FullNode stale) {
    Attempt<K, V> attempt = steps.newAttempt(key);
    try {
      begin(attempt, stale);
      PendingLoad<V> load = attempt.load;
      if (load == null) {
        return null;
      }
      executor.execute(new Reload(attempt));
      // Only a load that no write has beaten has a value.
      return load.isOpen() ? load.value() : null;
    } catch (Throwable failure) {
      log.warn("A refresh could not be started", failure);
      steps.abandon(attempt);
      return null;
    }
  }

  private void begin(Attempt<K, V> attempt, @Nullable FullNode stale) {
    Segment<K, V> segment = heap.segmentFor(attempt.hash);
    segment.lock();
    try {
      // A put through an open latch could otherwise replace the value that is read here.
      segment.thicken(attempt.hash);
      Node node = segment.nodes.find(attempt.hash, attempt.key);
      attempt.refreshed = segment.liveValue(node);
      // Another refresh may have come and gone since the caller looked.
      boolean wanted = stale == null || (!stale.isRetired() && isDue(stale, segment.now()));
      if (wanted && segment.loads.find(attempt.hash, attempt.key) == null) {
        attempt.load =
            segment.loads.startRefresh(attempt.hash, requireNonNull(attempt.storedKey), node);
        attempt.own = true;
      }
    } finally {
      segment.unlock(null);
    }
  }

  /** Behind a stalled source, those whose entries have gone must not pile up. */
  private final class Reload implements Errand {
    private final Attempt<K, V> attempt;

    Reload(Attempt<K, V> attempt) {
      this.attempt = attempt;
    }

    @Override
    public boolean isMoot() {
      return requireNonNull(attempt.load).isOpen();
    }

    @Override
    public void run() {
      if (!isMoot()) {
        reload(attempt);
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // finish logs whatever goes wrong
  private void reload(Attempt<K, V> attempt) {
    if (steps.tryToRun(List.of(attempt), /* replace= */ true).isEmpty()) {
      steps.abandon(attempt);
      return;
    }
    LoadTimer timer = steps.startTimer(1, /* refresh= */ true);
    CompletableFuture<? extends @Nullable V> reloaded;
    try {
      reloaded = reloader.reload(requireNonNull(attempt.storedKey), attempt.refreshed);
    } catch (Throwable failure) {
      if (failure instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      reloaded = CompletableFuture.failedFuture(failure);
    }
    reloaded.whenComplete((value, failure) -> finish(attempt, value, failure, timer));
  }

  private void finish(
      Attempt<K, V> attempt, @Nullable V value, @Nullable Throwable failure, LoadTimer timer) {
    try (Outbox<K, V> outbox = new Outbox<>()) {
      boolean stored = false;
      try {
        Failures.rethrow(failure instanceof CompletionException ? failure.getCause() : failure);
        steps.commit(attempt, value, outbox);
        stored = true;
      } finally {
        timer.stop(stored);
        steps.abandon(attempt);
      }
    } catch (Throwable thrown) {
      log.warn("A refresh failed", thrown);
    }
  }
}
