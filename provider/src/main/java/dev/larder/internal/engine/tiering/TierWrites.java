package dev.larder.internal.engine.tiering;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.mutation.TierSteps;
import dev.larder.internal.engine.mutation.Write;
import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.stats.Metric;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.AsyncTier;
import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import dev.larder.internal.tier.TierFailure;
import java.io.NotSerializableException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/** Takes mutations and loads to the tier, and keeps the heap's copies in step with them. */
public final class TierWrites<K, V> implements TierSteps<K, V> {
  private final Heap<K, V> heap;
  private final TierEntries<K, V> entries;
  private final TierNotices<K, V> notices;
  private final CacheLog log;
  private final Tier tier;
  private final boolean writesThrough;

  /** Whether a put does the same whether or not the key is present, as long as nobody listens. */
  private final boolean putsAreBlind;

  /** Keeps a write that has found its claim intact from reaching a local tier after a clear. */
  private final ReadWriteLock emptying = new ReentrantReadWriteLock();

  private final AtomicBoolean warnedOfTwins = new AtomicBoolean();
  private final AtomicBoolean warnedOfOriginals = new AtomicBoolean();

  public TierWrites(TierEntries<K, V> entries, boolean writesThrough, CacheLog log) {
    this.entries = entries;
    this.log = log;
    this.writesThrough = writesThrough;
    heap = entries.heap;
    tier = entries.tier;
    notices = new TierNotices<>(entries);
    putsAreBlind = !writesThrough && entries.lifetimes.updatesLikeCreations();
  }

  @Override
  public @Nullable Remote<K, V> remote() {
    AsyncTier async = tier.async();
    return async == null ? null : new RemoteSteps<>(this, entries, async);
  }

  @Override
  public HeapRole heapRole() {
    return tier.isShared() ? HeapRole.NEAR_COPIES : HeapRole.TRUE_COPIES;
  }

  @Override
  public void encode(Mutation<K, V> m) {
    TierWork work = entries.begin(m);
    try {
      work.record =
          work.unaddressed
              ? null
              : entries.records.write(
                  requireNonNull(m.storedKey),
                  requireNonNull(m.storedValue),
                  entries.retention.stale());
    } catch (RuntimeException refusal) {
      if (!entries.keepsUnserializable
          || !(refusal.getCause() instanceof NotSerializableException)) {
        throw refusal;
      }
      work.record = null;
    }
    if (work.record == null && !warnedOfOriginals.getAndSet(true)) {
      log.warn(
          "An entry with a key of %s and a value of %s is not Serializable, so it is kept only while the heap has room for it; this is logged once"
              .formatted(m.key.getClass(), requireNonNull(m.storedValue).getClass()),
          null);
    }
  }

  /** The heap may have no key to show a listener. */
  @Override
  public void prepareRemoval(Mutation<K, V> m) {
    if (m.previous != null ? heap.audience.hears(Change.REMOVED) : m.stale != null) {
      m.storedKey = entries.preparation.keyToStore(m.hash, m.key);
    }
    TierWork work = entries.begin(m);
    if (m.lacked && entries.retention.absent() > 0 && !work.unaddressed) {
      work.record = entries.records.writeAbsence(requireNonNull(m.storedKey));
      work.absence = true;
    }
  }

  /** A key for which the tier fails is loaded, and not stored. */
  @Override
  public void reserve(List<? extends Mutation<K, V>> loads) {
    List<Slot> slots = slotsToReserve(loads);
    try {
      tier.reserve(slots);
    } catch (RuntimeException logged) {
      // Those that it did reach are filled in.
    }
    absorbReserved(loads);
  }

  List<Slot> slotsToReserve(List<? extends Mutation<K, V>> loads) {
    List<Slot> slots = entries.slotsOf(loads);
    for (Slot slot : slots) {
      slot.busy = false;
      slot.absent = false;
    }
    return slots;
  }

  void absorbReserved(List<? extends Mutation<K, V>> loads) {
    for (Mutation<K, V> m : loads) {
      entries.absorb(m);
      m.busyElsewhere = TierWork.of(m).slot.busy;
      m.absentElsewhere |= TierWork.of(m).slot.absent;
    }
  }

  @Override
  public void look(List<? extends Mutation<K, V>> loads) {
    List<Slot> slots = entries.slotsOf(loads);
    try {
      tier.read(slots);
    } catch (RuntimeException logged) {
      // What has not been read is a miss.
    }
    loads.forEach(entries::absorb);
  }

  @Override
  public void foundNothing(Mutation<K, V> load) {
    TierWork.of(load).slot.absent = true;
  }

  @Override
  public Object placeOf(Mutation<K, V> m) {
    return entries.begin(m).slot.address;
  }

  @Override
  public void examine(List<? extends Mutation<K, V>> claimed, Outbox<K, V> outbox) {
    List<Mutation<K, V>> unknown = toExamine(claimed);
    if (unknown.isEmpty()) {
      return;
    }
    try {
      tier.lock(entries.slotsOf(unknown));
      absorbLocked(unknown, outbox);
    } catch (RuntimeException failure) {
      throwUnlessLoaded(unknown, failure);
    }
  }

  /** The heap's copy will do only if no other node can write. */
  List<Mutation<K, V>> toExamine(List<? extends Mutation<K, V>> claimed) {
    List<Mutation<K, V>> unknown = new ArrayList<>();
    for (Mutation<K, V> m : claimed) {
      TierWork work = entries.begin(m);
      work.stamp = entries.copies.stamp(work.slot.address);
      if (m.load != null && tier.isShared()) {
        // Its reservation has seen the entry, and any write since has revoked that.
        m.seen = work.found;
        m.previous = m.seen == null ? null : heap.format.valueOf(m.seen);
      } else if ((m.seen == null || tier.isShared()) && !isBlind(m)) {
        unknown.add(m);
      }
    }
    return unknown;
  }

  void absorbLocked(List<Mutation<K, V>> locked, Outbox<K, V> outbox) {
    for (Mutation<K, V> m : locked) {
      if (entries.absorb(m) && m.lookup) {
        heap.counters.add(Metric.TIER_HITS, 1);
      }
      notices.discardIfExpired(m, outbox);
    }
  }

  private boolean isBlind(Mutation<K, V> m) {
    return putsAreBlind
        && m.isUnconditionalPut()
        && !m.asksForValue()
        && m.lifetime != 0
        && heap.audience.isEmpty();
  }

  /** A loaded value that cannot be stored is still its reader's. */
  void throwUnlessLoaded(List<? extends Mutation<K, V>> mutations, RuntimeException failure) {
    if (!mutations.stream().allMatch(m -> m.loaded)) {
      failed(mutations, failure);
      throw failure;
    }
  }

  /**
   * The system of record may have changed, so the old values must go. A change that was worked out
   * from one value, and told to no writer, outdates only that one.
   */
  @Override
  public void failed(List<? extends Mutation<K, V>> mutations, RuntimeException failure) {
    if (!(failure instanceof TierFailure)) {
      return;
    }
    for (Mutation<K, V> m : mutations) {
      Slot slot = TierWork.of(m).slot;
      if (m.loaded || slot.written || !(m.isChange() || m.mayReplace())) {
        continue;
      }
      if (!m.isChange() || !m.asksForValue() || writesThrough) {
        tier.distrust(slot.address, Slot.NO_VERSION);
      } else if (slot.version != Slot.NO_VERSION) {
        tier.distrust(slot.address, slot.version);
      }
    }
  }

  /** It ends their leases too. */
  @Override
  public void write(List<? extends Mutation<K, V>> decided) {
    for (Mutation<K, V> m : decided) {
      if (m.action == Mutation.Action.TOUCH && m.seen != null) {
        entries.use(m, m.lifetime, /* waits= */ true);
      }
    }
    emptying.readLock().lock();
    try {
      List<Slot> slots = slotsToWrite(decided);
      if (!slots.isEmpty()) {
        tier.write(slots);
        decided.forEach(this::yieldIfGone);
      }
    } catch (RuntimeException failure) {
      throwUnlessLoaded(decided, failure);
    } finally {
      emptying.readLock().unlock();
      decided.forEach(this::release);
    }
  }

  List<Slot> slotsToWrite(List<? extends Mutation<K, V>> decided) {
    List<Slot> slots = new ArrayList<>();
    for (Mutation<K, V> m : decided) {
      if (m.isChange() && clearTheWay(m)) {
        slots.add(fill(m));
        addTwin(m, slots);
      }
    }
    return slots;
  }

  /** A removal that has lost its lease and found the entry gone is not the one that removed it. */
  void yieldIfGone(Mutation<K, V> m) {
    if (m.action == Mutation.Action.REMOVE && TierWork.of(m).slot.absent) {
      if (!(m instanceof Write)) {
        throw new TierFailure(
            "A change to the cache '%s' was not made: its lease on the key was lost"
                .formatted(log.cache()));
      }
      m.action = Mutation.Action.NONE;
      m.previous = null;
      m.seen = null;
    }
  }

  /**
   * Ends any load and drops the heap's copy, so that neither outlasts a write that fails halfway.
   * Returns whether the tier is to be written.
   */
  private boolean clearTheWay(Mutation<K, V> m) {
    TierWork work = TierWork.of(m);
    Segment<K, V> segment = heap.segmentFor(m.hash);
    segment.lock();
    try {
      if (heap.isClosed()) {
        throw new IllegalStateException("The cache was closed before the write reached its tier");
      }
      if (m.load != null && (m.load.isOpen() || (tier.isShared() && work.slot.lease == null))) {
        m.action = Mutation.Action.NONE;
        return false;
      }
      beatRivalLoad(segment, m);
      work.twin = twinOf(segment, m);
      // In a shared tier the lease says so, since another node may have written since the clear.
      work.overtaken =
          !tier.isShared() && requireNonNull(segment.claimOn(m.hash, m.key)).overtakenBy != null;
      entries.dropCopy(segment, m);
    } finally {
      segment.unlock(null);
    }
    if (Addresses.isPlain(m.key)) {
      entries.copies.disownReads(work.slot.address);
    } else {
      // An unequal key's copy may be at the same address.
      entries.copies.invalidate(work.slot.address);
    }
    return !work.overtaken;
  }

  private void beatRivalLoad(Segment<K, V> segment, Mutation<K, V> m) {
    PendingLoad<V> rival = segment.loads.find(m.hash, m.key);
    if (rival != m.load) {
      segment.loads.beat(rival);
    }
  }

  private @Nullable String twinOf(Segment<K, V> segment, Mutation<K, V> m) {
    Node node = Addresses.isPlain(m.key) ? null : segment.nodes.find(m.hash, m.key);
    String address =
        node == null || entries.copies.isOriginal(node) ? null : entries.copies.addressOf(node);
    return TierWork.of(m).slot.address.equals(address) ? null : address;
  }

  /** Deletes an equal key's entry at another address. Only the heap can show that there is one. */
  private void addTwin(Mutation<K, V> m, List<Slot> slots) {
    String twin = TierWork.of(m).twin;
    if (twin != null) {
      slots.add(new Slot(twin));
      if (!warnedOfTwins.getAndSet(true)) {
        log.warn(
            "Two equal keys of %s differ in their fields, so a tier can take them for different keys; make the fields that equals ignores transient"
                .formatted(m.key.getClass()),
            null);
      }
    }
  }

  private Slot fill(Mutation<K, V> m) {
    TierWork work = TierWork.of(m);
    Slot slot = work.slot;
    slot.record = null;
    slot.waited += m.waited;
    m.waited = 0;
    if (m.action == Mutation.Action.STORE) {
      work.writtenAt = heap.clock.now();
      work.deadline =
          m.lifetime == Lifetimes.KEEP
              ? TimedNode.deadlineOf(requireNonNull(m.seen))
              : Lifetimes.deadline(work.writtenAt, m.lifetime);
      work.admit = work.deadline > work.writtenAt;
      work.grace = entries.retention.stale();
    } else if (work.absence) {
      work.writtenAt = heap.clock.now();
      work.deadline = Lifetimes.deadline(work.writtenAt, entries.retention.absent());
      work.admit = true;
      work.grace = 0;
    }
    // For an original the slot stays empty, which deletes any older record of the key.
    work.heapOnly = work.record == null;
    work.epoch = entries.copies.epoch();
    if (work.admit && !work.heapOnly) {
      slot.record = requireNonNull(work.record);
      slot.deadline = entries.copies.toWallClock(Lifetimes.deadline(work.deadline, work.grace));
      Records.seal(
          slot.record, slot.address, entries.copies.toWallClock(work.writtenAt), m.ownLifetime);
    }
    work.stamp = entries.copies.stamp(slot.address);
    return slot;
  }

  /** Brings the heap, the counters and the listeners up to date. */
  @Override
  public @Nullable Node apply(Segment<K, V> segment, Mutation<K, V> m) {
    TierWork work = TierWork.of(m);
    if (!m.isChange()) {
      if (work.admit && (work.found != null || !requireNonNull(m.seen).isRetired())) {
        return entries.admit(segment, m);
      }
      if (m.isUse() && m.seen != null && !m.seen.isRetired()) {
        segment.use(m.seen);
      }
      return null;
    }
    boolean written = work.slot.written;
    if (m.load == null) {
      // A background load does not wait for a claim, and so may have begun since the way was
      // cleared.
      beatRivalLoad(segment, m);
    }
    if (m.load != null && written) {
      segment.loads.answer(m.load, m.storedValue, null);
    } else if (tier.isShared()) {
      // A write on another node has beaten any load, and its waiters look again.
      segment.loads.beat(m.load);
    }
    if (written || (work.overtaken && m.action == Mutation.Action.STORE)) {
      notices.report(segment, m, work);
    }
    Node stored = written && work.admit ? entries.admit(segment, m) : null;
    entries.copies.disownReads(work.slot.address);
    return stored;
  }

  @Override
  public void release(Mutation<K, V> m) {
    if (m.tierWork != null) {
      tier.release(TierWork.of(m).slot);
    }
  }

  /**
   * Empties the cache with no write on its way to a local tier. A shared one has leases for that.
   */
  void excludeWhile(Runnable emptier) {
    if (tier.isShared()) {
      emptier.run();
      return;
    }
    emptying.writeLock().lock();
    try {
      emptier.run();
    } finally {
      emptying.writeLock().unlock();
    }
  }
}
