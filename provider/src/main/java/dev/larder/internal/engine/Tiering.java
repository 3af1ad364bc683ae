package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A cache's tier, and the steps that its reads, writes and loads share. The tier has every entry. A
 * node on the heap is a copy, with the same deadline, and may be dropped at any time.
 */
public final class Tiering<K, V> {
  /** A read tells the tier of a later deadline only if that gains a hundredth of the lifetime. */
  private static final int TOUCHES_PER_LIFETIME = 100;

  final Tier tier;
  final Records<K, V> records;
  final HeapCopies<K, V> copies;
  final TierReads<K, V> reads;
  final TierWrites<K, V> writes;
  final TierExpiry<K, V> expiry;

  private final Engine<K, V> engine;
  private final Pipeline<K, V> pipeline;
  private final Commit<K, V> commit;
  private final Lifetimes<K, V> lifetimes;

  Tiering(Engine<K, V> engine, Pipeline<K, V> pipeline, Options<K, V> options) {
    this.engine = engine;
    this.pipeline = pipeline;
    commit = new Commit<>(engine, options);
    lifetimes = options.lifetimes;
    records = requireNonNull(options.records);
    copies = new HeapCopies<>(engine);
    tier = requireNonNull(options.tier).apply(copies);
    reads = new TierReads<>(engine, this, lifetimes);
    writes = new TierWrites<>(engine, this, options);
    expiry = new TierExpiry<>(engine, this);
  }

  public Tier tier() {
    return tier;
  }

  /** Returns the live values of some keys, asking the tier once for all that the heap lacks. */
  public Map<K, V> readAll(Collection<K> keys) {
    return reads.readAll(keys);
  }

  /** Removes each entry as a caller would, in batches, so that the heap need not hold them all. */
  public void removeAll(Consumer<List<K>> remover) {
    writes.removeAll(remover);
  }

  /** Whether a node's leaving the heap is the end of its entry, and so is counted and heard. */
  boolean isFinal(Change change) {
    // A shared tier expires entries unseen, so a copy's expiry has to stand for it.
    return change == Change.EXPIRED && tier.isShared();
  }

  Passage passageOf(Mutation<K, V> m) {
    if (m.passage == null) {
      m.passage = new Passage(new Slot(Addresses.of(m.key)));
    }
    return m.passage;
  }

  /** Returns the slots of mutations, ready to be read. */
  List<Slot> slotsOf(List<? extends Mutation<K, V>> mutations) {
    List<Slot> slots = new ArrayList<>(mutations.size());
    for (Mutation<K, V> m : mutations) {
      Passage passage = passageOf(m);
      passage.stamp = copies.stamp(passage.slot.address);
      passage.slot.record = null;
      slots.add(passage.slot);
    }
    return slots;
  }

  boolean isExpired(Slot slot) {
    return slot.record != null && slot.deadline != Slot.NEVER && slot.deadline <= copies.now();
  }

  /** Shows a mutation the entry that was read for it, and returns whether there is a live one. */
  boolean absorb(Mutation<K, V> m) {
    Passage passage = passageOf(m);
    Slot slot = passage.slot;
    m.previous = isExpired(slot) ? null : records.valueOf(slot);
    passage.found = null;
    if (m.previous != null) {
      byte[] record = requireNonNull(slot.record);
      FullNode found = new FullNode(m.hash, m.key, m.previous);
      found.setDeadlineRelease(
          slot.deadline == Slot.NEVER ? TimedNode.NEVER : slot.deadline - copies.origin);
      found.setWrittenAtVolatile(Records.writtenAt(record) - copies.origin);
      found.setOwnLifetime(Records.hasOwnLifetime(record));
      passage.found = found;
    }
    m.seen = passage.found;
    return m.seen != null;
  }

  long toWallClock(long deadline) {
    return deadline >= Slot.NEVER - copies.origin ? Slot.NEVER : copies.origin + deadline;
  }

  /** Moves the tier's deadline for a read, and returns the one that now holds there. */
  long touch(String address, Node node, long seen, long wanted) {
    boolean slight =
        wanted >= seen && (wanted - seen) <= (wanted - engine.now()) / TOUCHES_PER_LIFETIME;
    if (wanted == seen || (slight && wanted != TimedNode.NEVER)) {
      return seen;
    }
    try {
      if (!tier.touch(
          address, toWallClock(((FullNode) node).writtenAtVolatile()), toWallClock(wanted))) {
        copies.invalidate(address);
        return seen;
      }
    } catch (RuntimeException logged) {
      return Math.min(seen, wanted);
    }
    if (wanted < seen) {
      copies.disownReads(address);
    }
    return wanted;
  }

  /** As {@link #touch(String, Node, long, long)}, for a hit on the heap. */
  long touch(Node node, long seen, long wanted) {
    String address = copies.addressOf(node);
    return address == null ? seen : touch(address, node, seen, wanted);
  }

  /** Applies a read to the entry that a mutation has seen, and readies its copy for the heap. */
  void use(Mutation<K, V> m, long lifetime) {
    Passage passage = passageOf(m);
    Node seen = requireNonNull(m.seen);
    passage.deadline = TimedNode.deadlineOf(seen);
    if (lifetime != Lifetimes.KEEP && seen instanceof FullNode full) {
      passage.deadline =
          touch(
              passage.slot.address,
              full,
              passage.deadline,
              lifetimes.afterRead(full, engine.now(), lifetime));
    }
    passage.writtenAt = seen instanceof FullNode full ? full.writtenAtVolatile() : 0;
    passage.admit = passage.found != null || passage.deadline != TimedNode.deadlineOf(seen);
    if (passage.admit) {
      m.ownLifetime = seen.hasOwnLifetime();
      m.storedValue = m.previous;
      pipeline.keyAndWeigh(m, requireNonNull(m.previous));
    }
  }

  /** Gives a locked segment a copy of the entry, in place of any that it has. */
  @Nullable Node admit(Segment<K, V> segment, Mutation<K, V> m) {
    Passage passage = passageOf(m);
    dropCopy(segment, m);
    boolean dead = passage.deadline != TimedNode.NEVER && passage.deadline <= segment.now();
    if (dead || m.weight > engine.maximum() || engine.isClosed()) {
      return null;
    }
    Node node = commit.newNode(segment, m, passage.deadline, m.weight);
    if (node instanceof FullNode full) {
      full.setWrittenAtVolatile(passage.writtenAt);
    }
    if (!copies.admit(segment, node, passage, m.loaded)) {
      return null;
    }
    if (node instanceof TimedNode timed) {
      segment.file(timed, /* fixed= */ false);
    }
    engine.evictor.makeRoomIn(segment, node);
    return node;
  }

  void dropCopy(Segment<K, V> segment, Mutation<K, V> m) {
    Node node = segment.nodes.find(m.hash, m.key);
    if (node != null) {
      segment.unlink(node, /* evicted= */ false);
    }
  }

  /** Gives up a mutation's lease, if it has one. */
  void release(Mutation<K, V> m) {
    if (m.passage != null) {
      tier.release(m.passage.slot);
    }
  }
}
