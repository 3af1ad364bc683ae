package dev.larder.internal.engine.tiering;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.Clearing;
import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.mutation.Pipeline;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.LookaheadIterator;
import dev.larder.internal.engine.segment.ReadDepth;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.engine.segment.Upkeep;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.stats.Metric;
import dev.larder.internal.threads.Relay;
import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.AsyncTier;
import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import dev.larder.internal.tier.TierFailure;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds in the tier what the heap lacks, and empties both. A tier that fails has nothing. */
public final class TierBacking<K, V> implements Backing<K, V> {
  private static final int KEYS_PER_BATCH = 1024;

  private final Heap<K, V> heap;
  private final Upkeep<K, V> upkeep;
  private final TierEntries<K, V> entries;
  private final TierWrites<K, V> writes;
  private final TierExpiry<K, V> expiry;
  private final Tier tier;
  private final BiConsumer<FullNode, K> afterHit;
  private final Consumer<Runnable> together;

  /**
   * @param afterHit is shown each entry that a read finds in the tier
   * @param together runs what shows it those of one read
   */
  public TierBacking(
      TierEntries<K, V> entries,
      TierWrites<K, V> writes,
      Pipeline<K, V> pipeline,
      Upkeep<K, V> upkeep,
      BiConsumer<FullNode, K> afterHit,
      Consumer<Runnable> together) {
    this.entries = entries;
    this.writes = writes;
    this.upkeep = upkeep;
    this.afterHit = afterHit;
    this.together = together;
    heap = entries.heap;
    tier = entries.tier;
    expiry = new TierExpiry<>(entries, pipeline);
    upkeep.takeOn(expiry);
  }

  @Override
  public Tier tier() {
    return tier;
  }

  @Override
  public @Nullable V read(K key, ReadDepth depth) {
    if ((depth == ReadDepth.VISIT && !entries.lifetimes.movesOnRead()) || isKnownAbsent(key)) {
      return null;
    }
    Mutation<K, V> look = new Inspection<>(key);
    read(List.of(look), depth);
    return look.previous;
  }

  private boolean isKnownAbsent(K key) {
    return entries.retention.absent() > 0 && heap.knowsAbsent(heap.format.hash(key), key);
  }

  @Override
  public void readMissing(List<K> keys, List<@Nullable V> values) {
    Map<Integer, Mutation<K, V>> looks = looksAt(keys, values);
    if (!looks.isEmpty()) {
      read(List.copyOf(looks.values()), ReadDepth.USE);
      looks.forEach((index, look) -> values.set(index, look.previous));
    }
  }

  @Override
  public CompletableFuture<?> readMissingLater(List<K> keys, List<@Nullable V> values) {
    Map<Integer, Mutation<K, V>> looks = looksAt(keys, values);
    if (looks.isEmpty()) {
      return Relay.DONE;
    }
    List<Mutation<K, V>> all = List.copyOf(looks.values());
    AsyncTier async = tier.async();
    CompletableFuture<?> read =
        async == null
            ? entries.relay.offload(() -> read(all, ReadDepth.USE))
            : entries
                .relay
                .after(async.read(entries.slotsOf(all)))
                .handle((result, logged) -> all)
                .thenRun(() -> absorb(all, ReadDepth.GLANCE));
    return read.thenRun(() -> looks.forEach((index, look) -> values.set(index, look.previous)));
  }

  private Map<Integer, Mutation<K, V>> looksAt(List<K> keys, List<@Nullable V> values) {
    Map<Integer, Mutation<K, V>> looks = new LinkedHashMap<>();
    for (int index = 0; index < keys.size(); index++) {
      if (values.get(index) == null && !isKnownAbsent(keys.get(index))) {
        looks.put(index, new Inspection<>(keys.get(index)));
      }
    }
    return looks;
  }

  private void read(List<Mutation<K, V>> looks, ReadDepth depth) {
    try {
      tier.read(entries.slotsOf(looks));
    } catch (RuntimeException logged) {
      // What has not been read is a miss.
    }
    absorb(looks, depth);
  }

  private void absorb(List<Mutation<K, V>> looks, ReadDepth depth) {
    together.accept(() -> looks.forEach(look -> absorb(look, depth)));
  }

  private void absorb(Mutation<K, V> look, ReadDepth depth) {
    look.hash = heap.format.hash(look.key);
    if (entries.absorb(look)) {
      use(look, depth);
    } else if (look.absentElsewhere && depth.isUse()) {
      entries.useAbsence(look);
      admit(look, depth);
    } else {
      expiry.reapIfExpired(look.key, TierWork.of(look).slot);
    }
  }

  private void use(Mutation<K, V> look, ReadDepth depth) {
    if (depth == ReadDepth.PEEK) {
      return;
    }
    FullNode found = (FullNode) requireNonNull(look.seen);
    long lifetime = entries.lifetimes.onRead(found, look.key, requireNonNull(look.previous));
    entries.use(look, lifetime, /* waits= */ depth != ReadDepth.GLANCE);
    if (depth.isUse()) {
      heap.counters.add(Metric.TIER_HITS, 1);
      if (TierWork.of(look).slot.copyable) {
        admit(look, depth);
      }
      afterHit.accept(found, look.key);
    }
  }

  /** A claim may be a write that has reached the tier, and has yet to disown earlier reads. */
  @SuppressWarnings("FutureReturnValueIgnored") // no read waits for another entry's listener
  private void admit(Mutation<K, V> m, ReadDepth depth) {
    Segment<K, V> segment = heap.segmentFor(m.hash);
    Node node = null;
    Outbox<K, V> outbox = new Outbox<>();
    try {
      segment.lock();
      try {
        if (segment.claimOn(m.hash, m.key) == null
            && segment.liveValue(segment.nodes.find(m.hash, m.key)) == null) {
          segment.policy.miss(m.hash, /* awaitsPut= */ false);
          node = entries.admit(segment, m);
        }
      } finally {
        segment.unlock(outbox);
      }
      entries.evictor.enforceBound(node, outbox);
      upkeep.afterWrite(node, outbox);
    } finally {
      if (depth == ReadDepth.GLANCE) {
        outbox.closeOn(entries.relay);
      } else {
        outbox.close();
      }
    }
  }

  @Override
  public long moveDeadline(Node node, long seen, long wanted, ReadDepth depth) {
    if (entries.touches.isSlight(seen, wanted) && !entries.copies.isOriginal(node)) {
      return seen;
    }
    String address = entries.copies.addressOf(node);
    if (address == null) {
      return seen;
    }
    var touch = new Touches.Touch(address, node, entries.copies.graceOf(node), seen, wanted);
    return entries.touches.touch(touch, /* waits= */ depth != ReadDepth.GLANCE);
  }

  /** Walks the originals and then the tier, passing over what has expired or cannot be read. */
  @Override
  public Iterator<Map.Entry<K, V>> entries(Iterator<Map.Entry<K, V>> onHeap) {
    Iterator<Slot> slots = tier.scan();
    boolean anyOriginals = entries.copies.hasOriginals();
    Set<K> met = new HashSet<>();
    return new LookaheadIterator<>() {
      @Override
      protected Map.@Nullable Entry<K, V> findNext() {
        while (anyOriginals && onHeap.hasNext()) {
          Map.Entry<K, V> held = onHeap.next();
          K key = held.getKey();
          if (entries.copies.isOriginal(heap.find(heap.format.hash(key), key)) && met.add(key)) {
            return held;
          }
        }
        Map.Entry<K, V> entry = null;
        while (entry == null && !heap.isClosed() && slots.hasNext()) {
          entry = entryOf(slots.next());
          entry = entry != null && met.contains(entry.getKey()) ? null : entry;
        }
        return entry;
      }
    };
  }

  private Map.@Nullable Entry<K, V> entryOf(Slot slot) {
    K key = entries.records.keyOf(slot);
    V value = key == null || expiry.reapIfExpired(key, slot) ? null : entries.records.valueOf(slot);
    return key == null || value == null ? null : Map.entry(key, value);
  }

  /** The heap has only copies, so their leaving is never reported. */
  @Override
  public void clear(Clearing clearing) {
    writes.excludeWhile(
        () -> {
          try {
            tier.clear();
          } catch (RuntimeException | Error failure) {
            afterClear(/* failed= */ true);
            throw failure;
          }
          afterClear(/* failed= */ false);
        });
  }

  @Override
  public CompletableFuture<?> clearLater(Clearing clearing, Relay relay) {
    AsyncTier async = tier.async();
    return async == null
        ? relay.offload(() -> clear(clearing))
        : async.clear().whenCompleteAsync((none, failure) -> afterClear(failure != null), relay);
  }

  private void afterClear(boolean failed) {
    if (failed) {
      // The claims stand, for the entries that they are to replace may still be there.
      entries.copies.invalidateAll();
      tier.distrustAll();
    } else {
      entries.copies.disownAllReads();
      heap.clear(Clearing.SILENT);
    }
  }

  @Override
  public long removeAll(Consumer<Collection<K>> remover) {
    try {
      if (removeEach(remover) || !entries.retention.isNone()) {
        deleteRemnants();
      }
      return 0;
    } catch (TierFailure failure) {
      tier.distrustAll();
      throw failure;
    }
  }

  /** Returns whether it has met a record that is kept past its expiry, by whoever's settings. */
  private boolean removeEach(Consumer<Collection<K>> remover) {
    boolean metGrace = false;
    tier.revokeLoads();
    Set<K> keys = heap.keysToRemove();
    for (Iterator<Slot> slots = tier.scan(); slots.hasNext(); ) {
      Slot slot = slots.next();
      K key = entries.records.keyOf(slot);
      if (key == null
          || entries.records.valueOf(slot) == null
          || !Addresses.of(key).equals(slot.address)) {
        delete(slot);
        continue;
      }
      metGrace |= Records.graceOf(requireNonNull(slot.record)) > 0;
      if (keys.add(key) && keys.size() >= KEYS_PER_BATCH) {
        remover.accept(List.copyOf(keys));
        keys.clear();
      }
    }
    remover.accept(List.copyOf(keys));
    return metGrace;
  }

  /**
   * A removal passes over stale values and absences. Since the first scan an entry may have
   * expired, and an absence that was on its way may have arrived.
   */
  private void deleteRemnants() {
    for (Iterator<Slot> slots = tier.scan(); slots.hasNext(); ) {
      Slot slot = slots.next();
      if (entries.isExpired(slot) || (slot.record != null && entries.records.isAbsence(slot))) {
        delete(slot);
      }
    }
  }

  private void delete(Slot slot) {
    tier.write(List.of(new Slot(slot.address)));
    entries.copies.invalidate(slot.address);
  }
}
