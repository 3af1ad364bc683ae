package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.engine.segment.Clock;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.expiry.Jitter;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Errand;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Begins the reloads of entries in the background, while their old values are served.
 *
 * <p>A refresh is a {@link PendingLoad}, so there is one for a key at a time and any write ends it,
 * as does the departure of its entry. Nobody waits for one: a reader that misses starts a load of
 * its own in its place.
 */
public final class Refresher<K, V> {
  private final Heap<K, V> heap;
  private final LoadSteps<K, V> steps;
  private final Reloads<K, V> reloads;
  private final @Nullable RefreshBatches<K, V> batches;
  private final AtomicInteger gatherers = new AtomicInteger();
  private final Plan plan;
  private final long shortestInterval;
  private final Executor executor;
  private final CacheLog log;

  /**
   * When and how entries are refreshed.
   *
   * @param interval the age in nanoseconds beyond which a read starts a refresh
   * @param batchSize 0 to refresh each key alone
   */
  public record Plan(long interval, Jitter jitter, int batchSize) {}

  public Refresher(
      Heap<K, V> heap,
      LoadSteps<K, V> steps,
      @Nullable Reloader<K, V> reloader,
      Plan plan,
      Executor executor,
      CacheLog log) {
    this.heap = heap;
    this.steps = steps;
    this.plan = plan;
    this.executor = executor;
    this.log = log;
    shortestInterval = plan.jitter().shortest(plan.interval());
    reloads = new Reloads<>(steps, reloader, log);
    batches =
        plan.batchSize() == 0
            ? null
            : new RefreshBatches<>(plan.batchSize(), steps, reloads, executor);
  }

  /** Returns the new value if a refresh was due and is already done; otherwise null. */
  public @Nullable V refreshIfDue(FullNode node, K key, long now) {
    return isDue(node, now) && isFree(node, key) ? refresh(steps.newAttempt(key), node) : null;
  }

  /** Starts a refresh through a caller's function, if one is due. */
  public void refreshIfDue(
      FullNode node,
      K key,
      long now,
      Source<? super K, ? extends CompletionStage<? extends @Nullable V>> source) {
    if (isDue(node, now) && isFree(node, key)) {
      Attempt<K, V> attempt = steps.newAttempt(key);
      attempt.callersSource = source;
      refresh(attempt, node);
    }
  }

  public boolean hasReloader() {
    return reloads.hasReloader();
  }

  private boolean isDue(FullNode node, long now) {
    long age = now - node.writtenAtVolatile();
    return age > shortestInterval && age > plan.jitter().shortenFor(node, plan.interval());
  }

  private boolean isFree(FullNode node, K key) {
    return heap.segmentFor(node.hash).loads.find(node.hash, key) == null && !isPaused(node);
  }

  private boolean isPaused(FullNode node) {
    Retries retries = steps.calls.retries();
    return retries != null
        && retries.holdsBack(node.hash, node.writtenAtVolatile(), /* beingTried= */ false);
  }

  /** Starts a refresh unless the key is being loaded. */
  public void refresh(K key) {
    refresh(steps.newAttempt(key), null);
  }

  /** {@code due} is the node that was seen to be due, or null to refresh in any case. */
  private @Nullable V refresh(Attempt<K, V> attempt, @Nullable FullNode due) {
    try {
      begin(attempt, due);
      PendingLoad<V> load = attempt.load;
      if (load == null) {
        return null;
      }
      if (batches == null) {
        executor.execute(new Reload(attempt));
      } else {
        batches.add(attempt);
        sendUnlessGathering();
      }
      // Only a load that no write has beaten has a value.
      return load.isOpen() ? load.value() : null;
    } catch (Throwable failure) {
      log.warn("A refresh could not be started", failure);
      steps.abandon(attempt);
      return null;
    }
  }

  /**
   * Runs some reads, and only then sends the batches. Each such caller sends all that there are.
   */
  public void together(Runnable reads) {
    if (batches == null) {
      reads.run();
      return;
    }
    gatherers.incrementAndGet();
    try {
      reads.run();
    } finally {
      gatherers.decrementAndGet();
      sendBatches();
    }
  }

  private void sendUnlessGathering() {
    if (gatherers.get() == 0) {
      sendBatches();
    }
  }

  private void sendBatches() {
    try {
      if (batches != null) {
        batches.send();
      }
    } catch (Throwable failure) {
      log.warn("A refresh could not be started", failure);
    }
  }

  private void begin(Attempt<K, V> attempt, @Nullable FullNode due) {
    Segment<K, V> segment = heap.segmentFor(attempt.hash);
    segment.lock();
    try {
      // A put through an open latch could otherwise replace the value that is read here.
      segment.thicken(attempt.hash);
      Node node = segment.nodes.find(attempt.hash, attempt.key);
      attempt.refreshed = segment.liveValue(node);
      attempt.isRefresh = true;
      FullNode stamped = node instanceof FullNode full ? full : due;
      attempt.refreshedVersion = stamped == null ? Clock.UNREAD : stamped.writtenAtVolatile();
      // Another refresh may have come and gone since the caller looked.
      boolean wanted =
          due == null || (!due.isRetired() && isDue(due, segment.now()) && !isPaused(due));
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
      return attempt.hasEnded();
    }

    @Override
    public void run() {
      if (!isMoot()) {
        reloads.runAlone(attempt);
      }
    }
  }
}
