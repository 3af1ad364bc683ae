package dev.larder.internal.engine.tiering;

import dev.larder.internal.engine.claims.Clearing;
import dev.larder.internal.engine.mutation.TierSteps;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.ReadDepth;
import dev.larder.internal.node.Node;
import dev.larder.internal.threads.Relay;
import dev.larder.internal.tier.Tier;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What lies behind the heap, as reads and operations on the whole cache see it. A mutation or a
 * load sees it through {@link TierSteps}.
 */
public interface Backing<K, V> {
  /** Returns the value of a key that the heap lacks. */
  default @Nullable V read(K key, ReadDepth depth) {
    return null;
  }

  /** Fills in the values that the heap lacked, as a use of each. The lists are in step. */
  default void readMissing(List<K> keys, List<@Nullable V> values) {}

  /** As {@link #readMissing}, without blocking. */
  default CompletableFuture<?> readMissingLater(List<K> keys, List<@Nullable V> values) {
    return Relay.DONE;
  }

  /** Follows a hit that wants to move a deadline, and returns the one that the node may have. */
  default long moveDeadline(Node node, long seen, long wanted, ReadDepth depth) {
    return wanted;
  }

  /** Walks all entries, given a walk over those on the heap. */
  default Iterator<Map.Entry<K, V>> entries(Iterator<Map.Entry<K, V>> onHeap) {
    return onHeap;
  }

  /** Removes every entry without calling the writer, and without waiting for any claim or load. */
  void clear(Clearing clearing);

  /** As {@link #clear}, without blocking. */
  CompletableFuture<?> clearLater(Clearing clearing, Relay relay);

  /**
   * Removes each entry as a caller would. Keys that need a write each go to {@code remover}, in
   * batches. Returns the number of the others.
   */
  long removeAll(Consumer<Collection<K>> remover);

  /** Returns the tier, for its owner to watch, flush and close. */
  default @Nullable Tier tier() {
    return null;
  }

  /** Nothing: the heap has every entry. */
  record None<K, V>(Heap<K, V> heap, boolean writesThrough) implements Backing<K, V> {
    /** Emptying more than this takes too long for an event loop. */
    private static final int FEW_ENTRIES = 10_000;

    @Override
    public CompletableFuture<?> clearLater(Clearing clearing, Relay relay) {
      if (!heap.audience.isEmpty() || heap.size() > FEW_ENTRIES) {
        return relay.offload(() -> clear(clearing));
      }
      clear(clearing);
      return Relay.DONE;
    }

    @Override
    public void clear(Clearing clearing) {
      heap.clear(clearing);
    }

    @Override
    public long removeAll(Consumer<Collection<K>> remover) {
      if (writesThrough) {
        // One snapshot serves the writer and the cache, so neither drops a key the other keeps.
        remover.accept(heap.keysToRemove());
        heap.forgetRemnants();
        return 0;
      }
      long size = heap.size();
      heap.clear(Clearing.REPORTED);
      return size;
    }
  }
}
