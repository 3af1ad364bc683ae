package dev.larder.internal.engine.tiering;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.mutation.Preparation;
import dev.larder.internal.engine.mutation.Stale;
import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.segment.Departures;
import dev.larder.internal.engine.segment.Evictor;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Retention;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.threads.Relay;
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
  final Tier tier;
  final Records<K, V> records;
  final HeapCopies<K, V> copies;
  final Heap<K, V> heap;
  final Evictor<K, V> evictor;
  final Preparation<K, V> preparation;
  final Lifetimes<K, V> lifetimes;
  final boolean keepsUnserializable;
  final Retention retention;
  final Relay relay;
  final Touches touches;
  private final AtomicLong unaddressed = new AtomicLong();

  /**
   * What a cache's tier is made from.
   *
   * @param keepsUnserializable whether the heap alone keeps what is not {@code Serializable}
   */
  public record Setup<K, V>(
      Function<Tier.Owner, Tier> opener,
      Records<K, V> records,
      boolean keepsUnserializable,
      Retention retention) {}

  /** Opens the tier, which the caller closes after the heap. */
  public TierEntries(
      Heap<K, V> heap,
      Evictor<K, V> evictor,
      Preparation<K, V> preparation,
      Lifetimes<K, V> lifetimes,
      Relay relay,
      Setup<K, V> setup) {
    this.heap = heap;
    this.evictor = evictor;
    this.preparation = preparation;
    this.lifetimes = lifetimes;
    this.relay = relay;
    records = setup.records();
    keepsUnserializable = setup.keepsUnserializable();
    retention = setup.retention();
    copies = new HeapCopies<>(heap, retention.stale());
    tier = new HomedTier(setup.opener(), records, copies);
    touches = new Touches(tier, copies, heap.clock, relay);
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

  /** Returns when the entry of a slot's record expires, which may be before the record goes. */
  private static long expiryOf(Slot slot) {
    return slot.deadline == Slot.NEVER || slot.record == null
        ? Slot.NEVER
        : slot.deadline - Records.graceOf(slot.record);
  }

  boolean isExpired(Slot slot) {
    return expiryOf(slot) != Slot.NEVER && expiryOf(slot) <= copies.now();
  }

  /** Whether a record's time is up, as a stale value too. */
  boolean isDue(Slot slot) {
    return slot.record != null && slot.deadline != Slot.NEVER && slot.deadline <= copies.now();
  }

  /** Shows a mutation the entry that was read for it, and returns whether there is a live one. */
  boolean absorb(Mutation<K, V> m) {
    TierWork work = TierWork.of(m);
    Slot slot = work.slot;
    boolean live = slot.record != null && !isExpired(slot);
    m.previous = live ? records.valueOf(slot) : null;
    boolean absence = live && m.previous == null && records.isAbsence(slot);
    m.absentElsewhere = absence && retention.absent() > 0;
    m.unreadable = live && m.previous == null && !absence && tier.isShared();
    m.stale = live ? null : staleIn(slot);
    slot.version = slot.record == null ? Slot.NO_VERSION : Records.versionOf(slot.record);
    work.found = null;
    if (m.previous != null) {
      byte[] record = requireNonNull(slot.record);
      FullNode found = new FullNode(m.hash, m.key, m.previous);
      found.setDeadlineRelease(deadlineOf(slot));
      found.setWrittenAtRelease(Records.writtenAt(record) - copies.origin);
      found.setOwnLifetime(Records.hasOwnLifetime(record));
      work.found = found;
      work.grace = Records.graceOf(record);
    }
    m.seen = work.found;
    return m.seen != null;
  }

  private long deadlineOf(Slot slot) {
    return expiryOf(slot) == Slot.NEVER ? TimedNode.NEVER : expiryOf(slot) - copies.origin;
  }

  /** The shorter of the writer's and this node's times holds. */
  private @Nullable Stale<V> staleIn(Slot slot) {
    byte[] record = slot.record;
    if (record == null || isDue(slot) || copies.now() - expiryOf(slot) >= retention.stale()) {
      return null;
    }
    V value = records.valueOf(slot);
    return value == null ? null : new Stale<>(value, ~Records.writtenAt(record));
  }

  /** Readies the heap's copy of an absence that a mutation has found. */
  void useAbsence(Mutation<K, V> m) {
    TierWork work = TierWork.of(m);
    work.absence = true;
    work.deadline = deadlineOf(work.slot);
    preparation.completeAbsence(m);
  }

  /** Applies a read to the entry that a mutation has seen, and readies its copy for the heap. */
  void use(Mutation<K, V> m, long lifetime, boolean waits) {
    TierWork work = TierWork.of(m);
    Node seen = requireNonNull(m.seen);
    work.epoch = copies.epoch();
    work.heapOnly = copies.isOriginal(seen);
    work.deadline = TimedNode.deadlineOf(seen);
    work.grace = work.found != null ? work.grace : copies.graceOf(seen);
    if (lifetime != Lifetimes.KEEP && seen instanceof FullNode full) {
      long wanted = lifetimes.afterRead(full, heap.clock.now(), lifetime);
      var touch = new Touches.Touch(work.slot.address, full, work.grace, work.deadline, wanted);
      work.deadline = touches.touch(touch, waits);
    }
    work.writtenAt = seen instanceof FullNode full ? full.writtenAtVolatile() : 0;
    work.admit = work.found != null || work.deadline != TimedNode.deadlineOf(seen);
    if (work.admit) {
      m.ownLifetime = seen.hasOwnLifetime();
      m.storedValue = m.previous;
      if (work.slot.copyable) {
        preparation.complete(m, requireNonNull(m.previous));
      }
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
    Node node = work.absence ? newAbsence(segment, m) : newCopy(segment, m);
    if (node == null || !copies.admit(segment, node, work, m.loaded)) {
      return null;
    }
    if (node instanceof TimedNode timed) {
      segment.file(timed, /* fixed= */ false);
    }
    evictor.makeRoomIn(segment, node);
    return node;
  }

  private @Nullable Node newAbsence(Segment<K, V> segment, Mutation<K, V> m) {
    return requireNonNull(segment.remnants)
        .newAbsence(m.hash, requireNonNull(m.storedKey), m.weight, TierWork.of(m).deadline);
  }

  private Node newCopy(Segment<K, V> segment, Mutation<K, V> m) {
    TierWork work = TierWork.of(m);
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
    return node;
  }

  void dropCopy(Segment<K, V> segment, Mutation<K, V> m) {
    segment.forget(m.hash, m.key);
    Node node = segment.nodes.find(m.hash, m.key);
    if (node != null) {
      segment.unlink(node, /* evicted= */ false);
    }
  }
}
