package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.stats.LoadTimer;
import dev.larder.internal.threads.Failures;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * Reloads entries in the background while their old values are served.
 *
 * <p>A refresh is a {@link Load}, so there is one for a key at a time and any write ends it, as
 * does the departure of its entry. Nobody waits for one: a reader that misses starts a load of its
 * own in its place.
 */
final class Refresher<K, V> {
  private final Engine<K, V> engine;
  private final Fetcher<K, V> fetcher;
  private final Reloader<K, V> reloader;
  private final long interval;

  Refresher(Engine<K, V> engine, Fetcher<K, V> fetcher, Reloader<K, V> reloader, long interval) {
    this.engine = engine;
    this.fetcher = fetcher;
    this.reloader = reloader;
    this.interval = interval;
  }

  boolean isAutomatic() {
    return interval != Lifetimes.FOREVER;
  }

  /** Returns the new value if a refresh was due and is already done; otherwise null. */
  @Nullable V refreshIfDue(FullNode node, K key, long now) {
    if (!isDue(node, now) || engine.segmentFor(node.hash).loads.find(node.hash, key) != null) {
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
  @Nullable V refresh(K key, @Nullable FullNode stale) {
    Fetch<K, V> fetch = fetcher.newFetch(key);
    try {
      begin(fetch, stale);
      if (!fetch.own) {
        return null;
      }
      CompletableFuture<@Nullable V> done = new CompletableFuture<>();
      engine.executor.execute(() -> reload(fetch, done));
      return done.getNow(null);
    } catch (Throwable failure) {
      Failures.log("A refresh could not be started", failure);
      fetcher.abandon(fetch);
      return null;
    }
  }

  private void begin(Fetch<K, V> fetch, @Nullable FullNode stale) {
    Segment<K, V> segment = engine.segmentFor(fetch.hash);
    try (Outbox<K, V> outbox = new Outbox<>()) {
      segment.lock();
      try {
        Node node = segment.nodes.find(fetch.hash, fetch.key);
        fetch.refreshed = segment.liveValue(node);
        // Another refresh may have come and gone since the caller looked.
        boolean wanted = stale == null || (!stale.isRetired() && isDue(stale, segment.now()));
        if (wanted && segment.loads.find(fetch.hash, fetch.key) == null) {
          fetch.load = fetcher.startLoad(segment, null, fetch, /* refresh= */ true);
          fetch.load.refreshes = node;
          fetch.own = true;
        }
      } finally {
        segment.unlock(outbox);
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // finish logs whatever goes wrong
  private void reload(Fetch<K, V> fetch, CompletableFuture<@Nullable V> done) {
    if (requireNonNull(fetch.load).isOpen()) {
      return;
    }
    if (engine.tiering != null && engine.tiering.reads.tryReserve(List.of(fetch), null).isEmpty()) {
      fetcher.abandon(fetch);
      return;
    }
    LoadTimer timer = engine.timeLoad(1, /* refresh= */ true);
    CompletableFuture<? extends @Nullable V> reloaded;
    try {
      reloaded = reloader.reload(requireNonNull(fetch.storedKey), fetch.refreshed);
    } catch (Throwable failure) {
      if (failure instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      reloaded = CompletableFuture.failedFuture(failure);
    }
    reloaded.whenComplete((value, failure) -> done.complete(finish(fetch, value, failure, timer)));
  }

  private @Nullable V finish(
      Fetch<K, V> fetch, @Nullable V value, @Nullable Throwable failure, LoadTimer timer) {
    try (Outbox<K, V> outbox = new Outbox<>()) {
      boolean stored = false;
      try {
        Failures.rethrow(failure instanceof CompletionException ? failure.getCause() : failure);
        fetcher.commit(fetch, value, outbox);
        stored = true;
      } finally {
        timer.stop(stored);
        fetcher.abandon(fetch);
      }
    } catch (Throwable thrown) {
      Failures.log("A refresh failed", thrown);
    }
    // Only a load that was not beaten by a write has an answer.
    return requireNonNull(fetch.load).value;
  }
}
