package dev.larder.internal.engine;

import dev.larder.internal.engine.Turns.Kind;
import dev.larder.internal.engine.claims.Clearing;
import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.engine.loading.AsyncLoad;
import dev.larder.internal.engine.loading.AsyncLoads;
import dev.larder.internal.engine.loading.LoadSteps;
import dev.larder.internal.engine.loading.Source;
import dev.larder.internal.engine.mutation.AsyncPipeline;
import dev.larder.internal.engine.mutation.Pipeline;
import dev.larder.internal.engine.mutation.Write;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.engine.tiering.Backing;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Relay;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The calls of the asynchronous view, but for a hit on the heap. None blocks. Each future is its
 * caller's alone, and is completed with no lock, claim or turn held.
 */
@SuppressWarnings("FutureReturnValueIgnored") // each outcome goes to the caller's future
public final class AsyncCalls<K, V> {
  private final Heap<K, V> heap;
  private final Backing<K, V> backing;
  private final Pipeline<K, V> pipeline;
  private final AsyncPipeline<K, V> mutations;
  private final AsyncLoads<K, V> loads;
  private final Relay relay;
  private final Turns turns;
  private final Function<List<K>, List<@Nullable V>> glanceAll;
  private final UnaryOperator<V> handOut;
  private final List<@Nullable V> oneMiss = Collections.singletonList(null);

  /**
   * @param glanceAll reads keys from the heap, into a list that can be changed
   * @param handOut gives a caller what it may have of a stored instance
   */
  AsyncCalls(
      Heap<K, V> heap,
      Backing<K, V> backing,
      Pipeline<K, V> pipeline,
      LoadSteps<K, V> steps,
      Function<List<K>, List<@Nullable V>> glanceAll,
      UnaryOperator<V> handOut) {
    this.heap = heap;
    this.backing = backing;
    this.pipeline = pipeline;
    this.glanceAll = glanceAll;
    this.handOut = handOut;
    relay = steps.relay;
    turns = new Turns(relay);
    mutations = new AsyncPipeline<>(pipeline, relay);
    loads = new AsyncLoads<>(steps, mutations, handOut);
  }

  /** Whether the heap may answer for a key at once, as no change of it is outstanding. */
  public boolean mayGlance(K key) {
    return turns.isQuiet() || turns.mayRead(heap.format.hash(key));
  }

  /** With {@code glanced}, the caller has just missed the key on the heap, and not counted that. */
  public CompletableFuture<@Nullable V> read(K key, boolean glanced) {
    int hash = heap.format.hash(key);
    if (glanced && backing.tier() == null) {
      heap.counters.lookup(false);
      heap.noteMiss(hash);
      return CompletableFuture.completedFuture(null);
    }
    List<@Nullable V> found = new ArrayList<>(1);
    return this.<@Nullable V>futureOf(
        turns.inTurn(Kind.READ, new int[] {hash}, () -> lookUp(List.of(key), found)),
        () -> {
          V value = found.get(0);
          if (value == null) {
            heap.noteMiss(hash);
          }
          return value == null ? null : handOut.apply(value);
        });
  }

  private CompletableFuture<?> lookUp(List<K> keys, List<@Nullable V> found) {
    found.addAll(glanceAll.apply(keys));
    return backing
        .readMissingLater(keys, found)
        .thenRun(() -> found.forEach(value -> heap.counters.lookup(value != null)));
  }

  /** As {@link #read}, and loads what is missing. */
  public CompletableFuture<@Nullable V> load(
      K key,
      Source<? super K, ? extends CompletionStage<? extends @Nullable V>> source,
      boolean glanced) {
    AsyncLoad<K, V, @Nullable V> load = loads.ofOne(source);
    if (!glanced || backing.tier() != null) {
      return this.<@Nullable V>lookUpAndLoad(List.of(key), load);
    }
    heap.counters.lookup(false);
    CompletableFuture<?> begun = load.begin(List.of(key), oneMiss);
    return load.endAfter(
        begun == Relay.DONE ? begun : turns.holdFor(Kind.READ, hashesOf(List.of(key)), begun));
  }

  /** Takes distinct keys. */
  public CompletableFuture<Map<K, V>> loadAll(
      List<K> keys,
      Source<? super Set<K>, ? extends CompletionStage<? extends Map<?, ? extends V>>> source) {
    return lookUpAndLoad(keys, loads.ofMany(source));
  }

  private <R extends @Nullable Object> CompletableFuture<R> lookUpAndLoad(
      List<K> keys, AsyncLoad<K, V, R> load) {
    int[] hashes = hashesOf(keys);
    PendingLoad<V> own = backing.tier() == null ? null : callersOwnLoad(keys, hashes);
    if (own != null) {
      return CompletableFuture.failedFuture(own.refusal());
    }
    List<@Nullable V> found = new ArrayList<>(keys.size());
    return load.endAfter(
        turns.inTurn(
            Kind.READ,
            hashes,
            () -> lookUp(keys, found).thenCompose(read -> load.begin(keys, found))));
  }

  /** After a tier's answer the call goes on on another thread, which would not see the cycle. */
  private @Nullable PendingLoad<V> callersOwnLoad(List<K> keys, int[] hashes) {
    for (int index = 0; index < hashes.length; index++) {
      Segment<K, V> segment = heap.existing(hashes[index]);
      PendingLoad<V> load =
          segment == null ? null : segment.loads.find(hashes[index], keys.get(index));
      if (load != null && load.call == null && !load.isRefresh && load.isKeptByCaller()) {
        return load;
      }
    }
    return null;
  }

  private int[] hashesOf(List<K> keys) {
    int[] hashes = new int[keys.size()];
    for (int index = 0; index < hashes.length; index++) {
      hashes[index] = heap.format.hash(keys.get(index));
    }
    return hashes;
  }

  /** The value is taken in before this returns. Listeners are told after the turn. */
  public CompletableFuture<@Nullable Void> write(Write<K, V> write) {
    try {
      pipeline.prepare(write);
    } catch (RuntimeException refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
    Outbox<K, V> outbox = new Outbox<>();
    CompletableFuture<?> made =
        turns.inTurn(Kind.WRITE, new int[] {write.hash}, () -> mutations.run(write, outbox));
    return voidOf(
        made == Relay.DONE
            ? outbox.closeOn(relay)
            : made.handle((none, failure) -> outbox.closeOn(relay))
                .thenCompose(heard -> heard.thenCompose(none -> made)));
  }

  public CompletableFuture<@Nullable Void> clear(Clearing clearing) {
    return voidOf(turns.inTurn(Kind.CLEAR, new int[0], () -> backing.clearLater(clearing, relay)));
  }

  /** Returns a caller's future for a step that has no result. */
  public CompletableFuture<@Nullable Void> voidOf(CompletableFuture<?> step) {
    return step == Relay.DONE
        ? CompletableFuture.completedFuture(null)
        : this.<@Nullable Void>futureOf(step, () -> null);
  }

  /** A failure reaches the caller as it was thrown, and not in a future's wrapping. */
  public <R extends @Nullable Object> CompletableFuture<R> futureOf(
      CompletableFuture<?> step, Supplier<R> result) {
    CompletableFuture<R> callers = new CompletableFuture<>();
    step.whenComplete(
        (none, failure) -> {
          try {
            Failures.rethrow(failure);
            callers.complete(result.get());
          } catch (Throwable thrown) {
            callers.completeExceptionally(Failures.unwrap(thrown));
          }
        });
    return callers;
  }
}
