package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.stats.Count;
import dev.larder.internal.threads.Backoff;
import dev.larder.internal.tier.Slot;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds in the tier what the heap lacks. A tier that fails has nothing. */
final class TierReads<K, V> {
  /** How long a load waits for another node's, which might in turn be waiting for this one. */
  private static final long LOAD_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final Engine<K, V> engine;
  private final Tiering<K, V> tiering;
  private final Lifetimes<K, V> lifetimes;

  TierReads(Engine<K, V> engine, Tiering<K, V> tiering, Lifetimes<K, V> lifetimes) {
    this.engine = engine;
    this.tiering = tiering;
    this.lifetimes = lifetimes;
  }

  @Nullable V read(K key, Lookup.Depth depth) {
    if (depth == Lookup.Depth.VISIT && !lifetimes.movesOnRead()) {
      return null;
    }
    Mutation<K, V> look = new Look<>(key);
    read(List.of(look), depth);
    return look.previous;
  }

  Map<K, V> readAll(Collection<K> keys) {
    Map<K, V> values = new HashMap<>();
    List<Mutation<K, V>> looks = new ArrayList<>();
    for (K key : keys) {
      V value = engine.readHeap(key);
      if (value != null) {
        values.put(key, value);
      } else {
        looks.add(new Look<>(key));
      }
    }
    if (!looks.isEmpty()) {
      read(looks, Lookup.Depth.USE);
    }
    for (Mutation<K, V> look : looks) {
      if (look.previous != null) {
        values.put(look.key, look.previous);
      }
    }
    return values;
  }

  private void read(List<Mutation<K, V>> looks, Lookup.Depth depth) {
    try {
      tiering.tier.read(tiering.slotsOf(looks));
    } catch (RuntimeException logged) {
      return;
    }
    for (Mutation<K, V> look : looks) {
      look.hash = engine.hash(look.key);
      if (!tiering.absorb(look)) {
        tiering.expiry.reapIfExpired(look.key, tiering.passageOf(look).slot);
      } else if (depth != Lookup.Depth.PEEK) {
        FullNode found = (FullNode) requireNonNull(look.seen);
        boolean moves = lifetimes.movesOnRead() && !found.hasOwnLifetime();
        tiering.use(
            look,
            moves ? lifetimes.onRead(look.key, requireNonNull(look.previous)) : Lifetimes.KEEP);
        if (depth == Lookup.Depth.USE) {
          engine.counters.add(Count.TIER_HITS, 1);
          admit(look);
          engine.refreshIfDue(found, look.key);
        }
      }
    }
  }

  /** A claim may be a write that has reached the tier, and has yet to disown earlier reads. */
  private void admit(Mutation<K, V> m) {
    Segment<K, V> segment = engine.segmentFor(m.hash);
    Node node = null;
    try (Outbox<K, V> outbox = new Outbox<>()) {
      segment.lock();
      try {
        if (segment.claimOn(m.hash, m.key) == null && segment.nodes.find(m.hash, m.key) == null) {
          node = tiering.admit(segment, m);
        }
      } finally {
        segment.unlock(outbox);
      }
      engine.evictor.enforceBound(node, outbox);
      engine.upkeep.afterWrite(node, outbox);
    }
  }

  /**
   * Of the loads that have fallen to this thread, returns some that no other node is running. It
   * waits only while it has none of those, so two nodes do not wait for each other.
   *
   * @param present called for a fetch that the tier can answer; null to load such keys too
   */
  List<Fetch<K, V>> reserve(List<Fetch<K, V>> own, @Nullable Consumer<Fetch<K, V>> present) {
    for (Backoff backoff = new Backoff(); ; backoff.pause()) {
      List<Fetch<K, V>> open = own.stream().filter(fetch -> fetch.own).toList();
      List<Fetch<K, V>> reserved = tryReserve(open, present);
      if (!reserved.isEmpty() || open.stream().noneMatch(fetch -> fetch.own)) {
        return reserved;
      }
      if (backoff.elapsed() > LOAD_PATIENCE_NANOS) {
        return open.stream().filter(fetch -> fetch.own).toList();
      }
    }
  }

  /** As {@link #reserve}, without waiting. If the tier fails, all are loaded and none is stored. */
  List<Fetch<K, V>> tryReserve(List<Fetch<K, V>> own, @Nullable Consumer<Fetch<K, V>> present) {
    List<Slot> slots = tiering.slotsOf(own);
    try {
      tiering.tier.reserve(slots);
    } catch (RuntimeException logged) {
      return own;
    }
    List<Fetch<K, V>> reserved = new ArrayList<>();
    for (Fetch<K, V> fetch : own) {
      if (tiering.absorb(fetch) && present != null) {
        fetch.result = fetch.previous;
        present.accept(fetch);
      } else if (!tiering.passageOf(fetch).slot.busy) {
        reserved.add(fetch);
      }
    }
    return reserved;
  }

  /** Walks the tier, passing over what has expired or cannot be read. */
  Iterator<Map.Entry<K, V>> iterator() {
    Iterator<Slot> slots = tiering.tier.scan();
    return new Iterator<>() {
      private Map.@Nullable Entry<K, V> ahead;

      @Override
      public boolean hasNext() {
        while (ahead == null && !engine.isClosed() && slots.hasNext()) {
          ahead = entryOf(slots.next());
        }
        return ahead != null;
      }

      @Override
      public Map.Entry<K, V> next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        Map.Entry<K, V> entry = requireNonNull(ahead);
        ahead = null;
        return entry;
      }
    };
  }

  private Map.@Nullable Entry<K, V> entryOf(Slot slot) {
    K key = tiering.records.keyOf(slot);
    V value =
        key == null || tiering.expiry.reapIfExpired(key, slot)
            ? null
            : tiering.records.valueOf(slot);
    return key == null || value == null ? null : Map.entry(key, value);
  }
}
