package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.expiry.FixedLifetimes;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.stats.Count;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The tier's three steps on the mutation path, all under the key's claim: {@link #examine} before
 * the decision, {@link #write} after the writer, and {@link #apply} as the commit.
 */
final class TierWrites<K, V> {
  private static final int KEYS_PER_BATCH = 1024;

  private final Engine<K, V> engine;
  private final Tiering<K, V> tiering;
  private final Tier tier;

  /** Whether a put does the same whether or not the key is present, as long as nobody listens. */
  private final boolean putsAreBlind;

  /** Keeps a write that has found its claim intact from reaching a local tier after a clear. */
  private final ReadWriteLock emptying = new ReentrantReadWriteLock();

  private final AtomicBoolean warnedOfTwins = new AtomicBoolean();

  TierWrites(Engine<K, V> engine, Tiering<K, V> tiering, Options<K, V> options) {
    this.engine = engine;
    this.tiering = tiering;
    tier = tiering.tier;
    putsAreBlind =
        options.writer == null
            && options.lifetimes instanceof FixedLifetimes<K, V> fixed
            && (fixed.isEternal() || (fixed.create() == fixed.update() && fixed.create() > 0));
  }

  /** Shows each mutation the entry. The heap's copy will do only if no other node can write. */
  void examine(List<? extends Mutation<K, V>> claimed, Outbox<K, V> outbox) {
    List<Mutation<K, V>> unknown = new ArrayList<>();
    for (Mutation<K, V> m : claimed) {
      Passage passage = tiering.passageOf(m);
      passage.stamp = tiering.copies.stamp(passage.slot.address);
      if (m.load != null && tier.isShared()) {
        // Its reservation has seen the entry, and any write since has revoked that.
        m.seen = passage.found;
        m.previous = m.seen == null ? null : engine.valueOf(m.seen);
      } else if ((m.seen == null || tier.isShared()) && !isBlind(m)) {
        unknown.add(m);
      }
    }
    if (unknown.isEmpty()) {
      return;
    }
    try {
      tier.lock(tiering.slotsOf(unknown));
      for (Mutation<K, V> m : unknown) {
        if (tiering.absorb(m) && m.lookup) {
          engine.counters.add(Count.TIER_HITS, 1);
        }
        tiering.expiry.discardIfExpired(m, outbox);
      }
    } catch (RuntimeException failure) {
      throwUnlessLoaded(unknown, failure);
    }
  }

  private boolean isBlind(Mutation<K, V> m) {
    return putsAreBlind && m.isMerePut() && engine.listener() == null;
  }

  /** A loaded value that cannot be stored is still its reader's. */
  private void throwUnlessLoaded(
      List<? extends Mutation<K, V>> mutations, RuntimeException failure) {
    if (!mutations.stream().allMatch(m -> m.loaded)) {
      throw failure;
    }
  }

  /** Takes decided mutations to the tier, and ends their leases. */
  void write(List<? extends Mutation<K, V>> decided) {
    for (Mutation<K, V> m : decided) {
      if (m.action == Mutation.Action.TOUCH && m.seen != null) {
        tiering.use(m, m.lifetime);
      }
    }
    emptying.readLock().lock();
    try {
      List<Slot> slots = new ArrayList<>();
      for (Mutation<K, V> m : decided) {
        if (m.isChange() && clearTheWay(m)) {
          slots.add(fill(m));
          addTwin(m, slots);
        }
      }
      if (!slots.isEmpty()) {
        tier.write(slots);
      }
    } catch (RuntimeException failure) {
      throwUnlessLoaded(decided, failure);
    } finally {
      emptying.readLock().unlock();
      decided.forEach(tiering::release);
    }
  }

  /**
   * Ends any load and drops the heap's copy, so that neither outlasts a write that fails halfway.
   * Returns whether the tier is to be written.
   */
  private boolean clearTheWay(Mutation<K, V> m) {
    Passage passage = tiering.passageOf(m);
    Segment<K, V> segment = engine.segmentFor(m.hash);
    segment.lock();
    try {
      if (engine.isClosed()) {
        throw new IllegalStateException("The cache was closed before the write reached its tier");
      }
      if (m.load != null && (m.load.isOpen() || (tier.isShared() && passage.slot.lease == null))) {
        m.action = Mutation.Action.NONE;
        return false;
      }
      beatRivalLoad(segment, m);
      passage.twin = twinOf(segment, m);
      // In a shared tier the lease says so, since another node may have written since the clear.
      passage.overtaken =
          !tier.isShared() && requireNonNull(segment.claimOn(m.hash, m.key)).overtakenBy != null;
      tiering.dropCopy(segment, m);
    } finally {
      segment.unlockAndDeliver();
    }
    tiering.copies.invalidate(passage.slot.address);
    return !passage.overtaken;
  }

  private void beatRivalLoad(Segment<K, V> segment, Mutation<K, V> m) {
    Load<V> rival = segment.loads.find(m.hash, m.key);
    if (rival != null && rival != m.load) {
      rival.beaten = true;
      segment.endLoad(rival);
    }
  }

  private @Nullable String twinOf(Segment<K, V> segment, Mutation<K, V> m) {
    Node node = segment.nodes.find(m.hash, m.key);
    String address = node == null ? null : tiering.copies.addressOf(node);
    return tiering.passageOf(m).slot.address.equals(address) ? null : address;
  }

  /** Deletes an equal key's entry at another address. Only the heap can show that there is one. */
  private void addTwin(Mutation<K, V> m, List<Slot> slots) {
    String twin = tiering.passageOf(m).twin;
    if (twin != null) {
      slots.add(new Slot(twin));
      if (!warnedOfTwins.getAndSet(true)) {
        Failures.log(
            "Two equal keys of %s differ in their fields, so a tier can take them for different keys; make the fields that equals ignores transient"
                .formatted(m.key.getClass()),
            null);
      }
    }
  }

  private Slot fill(Mutation<K, V> m) {
    Passage passage = tiering.passageOf(m);
    Slot slot = passage.slot;
    slot.record = null;
    if (m.action == Mutation.Action.STORE) {
      passage.writtenAt = engine.now();
      passage.deadline =
          m.lifetime == Lifetimes.KEEP
              ? TimedNode.deadlineOf(requireNonNull(m.seen))
              : Lifetimes.deadline(passage.writtenAt, m.lifetime);
      passage.admit = passage.deadline > passage.writtenAt;
    }
    if (passage.admit) {
      slot.record = requireNonNull(passage.record);
      slot.deadline = tiering.toWallClock(passage.deadline);
      Records.seal(
          slot.record, slot.address, tiering.toWallClock(passage.writtenAt), m.ownLifetime);
    }
    passage.stamp = tiering.copies.stamp(slot.address);
    return slot;
  }

  /** Brings the heap, the counters and the listeners up to date. Runs under the segment lock. */
  @Nullable Node apply(Segment<K, V> segment, Mutation<K, V> m) {
    Passage passage = tiering.passageOf(m);
    if (!m.isChange()) {
      if (passage.admit && (passage.found != null || !requireNonNull(m.seen).isRetired())) {
        return tiering.admit(segment, m);
      }
      if (m.action == Mutation.Action.TOUCH && m.seen != null && !m.seen.isRetired()) {
        segment.use(m.seen);
      }
      return null;
    }
    boolean written = passage.slot.written;
    if (m.load == null) {
      // A background load does not wait for a claim, and so may have begun since the way was
      // cleared.
      beatRivalLoad(segment, m);
    }
    if (m.load != null && !m.load.isOpen() && (written || tier.isShared())) {
      if (written) {
        m.load.answer(m.storedValue, null);
      }
      // Otherwise a write on another node has beaten it, and its waiters look again.
      m.load.beaten = !written;
      segment.endLoad(m.load);
    }
    if (written || (passage.overtaken && m.action == Mutation.Action.STORE)) {
      report(segment, m, passage);
    }
    Node stored = written && passage.admit ? tiering.admit(segment, m) : null;
    tiering.copies.disownReads(passage.slot.address);
    return stored;
  }

  private void report(Segment<K, V> segment, Mutation<K, V> m, Passage passage) {
    boolean storing = m.action == Mutation.Action.STORE;
    boolean expired = storing && !passage.admit && !passage.overtaken;
    if (m.previous == null && (expired || !storing)) {
      if (expired) {
        segment.report(Change.LAPSED, m.hash, m.storedKey, m.storedValue);
      }
      return;
    }
    if (!m.loaded) {
      engine.counters.add(storing ? Count.PUTS : Count.REMOVALS, 1);
    }
    Change change =
        !storing ? Change.REMOVED : m.previous == null ? Change.CREATED : Change.REPLACED;
    segment.post(
        change, m.hash, m.storedKey != null ? m.storedKey : m.key, m.previous, m.storedValue);
    if (expired) {
      segment.report(Change.EXPIRED, m.hash, m.storedKey, m.storedValue);
    }
  }

  /** Empties the tier, and then the heap; a claim from before that has nothing left to go on. */
  void clear(Runnable clearHeap) {
    if (tier.isShared()) {
      empty(clearHeap);
      return;
    }
    emptying.writeLock().lock();
    try {
      empty(clearHeap);
    } finally {
      emptying.writeLock().unlock();
    }
  }

  private void empty(Runnable clearHeap) {
    try {
      tier.clear();
    } catch (RuntimeException | Error failure) {
      // The claims stand, for the entries that they are to replace may still be there.
      tiering.copies.invalidateAll();
      throw failure;
    }
    tiering.copies.disownAllReads();
    clearHeap.run();
  }

  void removeAll(Consumer<List<K>> remover) {
    tier.revokeLoads();
    Set<K> keys = new LinkedHashSet<>(engine.keysToRemove());
    for (Iterator<Slot> slots = tier.scan(); slots.hasNext(); ) {
      Slot slot = slots.next();
      K key = tiering.records.keyOf(slot);
      if (key == null
          || tiering.records.valueOf(slot) == null
          || !Addresses.of(key).equals(slot.address)) {
        tier.write(List.of(new Slot(slot.address)));
        tiering.copies.invalidate(slot.address);
      } else if (keys.add(key) && keys.size() >= KEYS_PER_BATCH) {
        remover.accept(List.copyOf(keys));
        keys.clear();
      }
    }
    remover.accept(List.copyOf(keys));
  }
}
