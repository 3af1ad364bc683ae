package dev.larder.internal.engine.tiering;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.mutation.Preparation;
import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.segment.Departures;
import dev.larder.internal.engine.segment.Evictor;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.tier.HomedTier;
import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A cache's tier, and the steps that its reads, writes and loads share. The tier has every entry. A
 * node on the heap is a copy, with the same deadline, and may be dropped at any time. The one
 * exception is an <em>original</em>: an entry that is not {@code Serializable}, in a cache that
 * keeps such. The tier then has no record of its key.
 */
public final class TierEntries<K, V> implements Departures {
  /** A read tells the tier of a later deadline only if that gains a hundredth of the lifetime. */
  private static final int TOUCHES_PER_LIFETIME = 100;

  final Tier tier;
  final Records<K, V> records;
  final HeapCopies<K, V> copies;
  final Heap<K, V> heap;
  final Evictor<K, V> evictor;
  final Preparation<K, V> preparation;
  final Lifetimes<K, V> lifetimes;
  final boolean keepsUnserializable;
  private final AtomicLong unaddressed = new AtomicLong();

  /** Opens the tier, which the caller closes after the heap. */
  public TierEntries(
      Heap<K, V> heap,
      Evictor<K, V> evictor,
      Preparation<K, V> preparation,
      Lifetimes<K, V> lifetimes,
      Records<K, V> records,
      boolean keepsUnserializable,
      Function<Tier.Owner, Tier> opener) {
    this.heap = heap;
    this.evictor = evictor;
    this.preparation = preparation;
    this.lifetimes = lifetimes;
    this.records = records;
    this.keepsUnserializable = keepsUnserializable;
    copies = new HeapCopies<>(heap);
    tier = new HomedTier(opener, records, copies);
    heap.setDepartures(this);
  }

  @Override
  public void retired(Node node) {
    copies.retired(node);
  }

  /** A shared tier expires entries unseen, so a copy's expiry has to stand for it. */
  @Override
  public boolean endsEntry(Node node, Change change) {
    return (change == Change.EXPIRED && tier.isShared()) || copies.isOriginal(node);
  }

  /** As {@link TierWork#of}, for a mutation that may be meeting the tier for the first time. */
  TierWork begin(Mutation<K, V> m) {
    try {
      return TierWork.of(m);
    } catch (RuntimeException noAddress) {
      if (!keepsUnserializable) {
        throw noAddress;
      }
      TierWork work = new TierWork(new Slot("heap:" + unaddressed.incrementAndGet()));
      work.unaddressed = true;
      m.tierWork = work;
      return work;
    }
  }

  /** Returns the slots of mutations, ready to be read. */
  List<Slot> slotsOf(List<? extends Mutation<K, V>> mutations) {
    List<Slot> slots = new ArrayList<>(mutations.size());
    for (Mutation<K, V> m : mutations) {
      TierWork work = begin(m);
      work.stamp = copies.stamp(work.slot.address);
      work.slot.record = null;
      work.slot.waited += m.waited;
      m.waited = 0;
      slots.add(work.slot);
    }
    return slots;
  }

  boolean isExpired(Slot slot) {
    return slot.record != null && slot.deadline != Slot.NEVER && slot.deadline <= copies.now();
  }

  /** Shows a mutation the entry that was read for it, and returns whether there is a live one. */
  boolean absorb(Mutation<K, V> m) {
    TierWork work = TierWork.of(m);
    Slot slot = work.slot;
    boolean live = slot.record != null && !isExpired(slot);
    m.previous = live ? records.valueOf(slot) : null;
    m.unreadable = live && m.previous == null && tier.isShared();
    slot.version = slot.record == null ? Slot.NO_VERSION : Records.versionOf(slot.record);
    work.found = null;
    if (m.previous != null) {
      byte[] record = requireNonNull(slot.record);
      FullNode found = new FullNode(m.hash, m.key, m.previous);
      found.setDeadlineRelease(
          slot.deadline == Slot.NEVER ? TimedNode.NEVER : slot.deadline - copies.origin);
      found.setWrittenAtRelease(Records.writtenAt(record) - copies.origin);
      found.setOwnLifetime(Records.hasOwnLifetime(record));
      work.found = found;
    }
    m.seen = work.found;
    return m.seen != null;
  }

  long toWallClock(long deadline) {
    return deadline >= Slot.NEVER - copies.origin ? Slot.NEVER : copies.origin + deadline;
  }

  /** Moves the tier's deadline for a read, and returns the one that now holds there. */
  long touch(String address, Node node, long seen, long wanted) {
    if (copies.isOriginal(node)) {
      return wanted;
    }
    boolean slight =
        wanted >= seen && (wanted - seen) <= (wanted - heap.clock.now()) / TOUCHES_PER_LIFETIME;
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

  /** Applies a read to the entry that a mutation has seen, and readies its copy for the heap. */
  void use(Mutation<K, V> m, long lifetime) {
    TierWork work = TierWork.of(m);
    Node seen = requireNonNull(m.seen);
    work.epoch = copies.epoch();
    work.heapOnly = copies.isOriginal(seen);
    work.deadline = TimedNode.deadlineOf(seen);
    if (lifetime != Lifetimes.KEEP && seen instanceof FullNode full) {
      work.deadline =
          touch(
              work.slot.address,
              full,
              work.deadline,
              lifetimes.afterRead(full, heap.clock.now(), lifetime));
    }
    work.writtenAt = seen instanceof FullNode full ? full.writtenAtVolatile() : 0;
    work.admit = work.found != null || work.deadline != TimedNode.deadlineOf(seen);
    if (work.admit) {
      m.ownLifetime = seen.hasOwnLifetime();
      m.storedValue = m.previous;
      preparation.complete(m, requireNonNull(m.previous));
    }
  }

  /** Gives a locked segment a copy of the entry, in place of any that it has. */
  @Nullable Node admit(Segment<K, V> segment, Mutation<K, V> m) {
    TierWork work = TierWork.of(m);
    dropCopy(segment, m);
    boolean dead = work.deadline != TimedNode.NEVER && work.deadline <= segment.now();
    if (dead || !work.slot.copyable || m.weight > heap.budget.maximum() || heap.isClosed()) {
      return null;
    }
    Node node =
        segment.newNode(
            m.hash,
            requireNonNull(m.storedKey),
            requireNonNull(m.storedValue),
            m.weight,
            work.deadline);
    node.setOwnLifetime(m.ownLifetime);
    if (node instanceof FullNode full) {
      full.setWrittenAtRelease(work.writtenAt);
    }
    if (!copies.admit(segment, node, work, m.loaded)) {
      return null;
    }
    if (node instanceof TimedNode timed) {
      segment.file(timed, /* fixed= */ false);
    }
    evictor.makeRoomIn(segment, node);
    return node;
  }

  void dropCopy(Segment<K, V> segment, Mutation<K, V> m) {
    Node node = segment.nodes.find(m.hash, m.key);
    if (node != null) {
      segment.unlink(node, /* evicted= */ false);
    }
  }
}
