package dev.larder.internal.engine.mutation;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.LatchHolders;
import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.engine.segment.Upkeep;
import dev.larder.internal.eviction.Marks;
import dev.larder.internal.eviction.Order;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.expiry.Schedule;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Latch;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.stats.Metric;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Claims and updates a present entry through its {@link Latch}, as a rule without the segment lock.
 * A caller can claim before it knows whether it will change anything, and so put off making a
 * {@link Mutation}; most processors only read. A claim that {@link #take} gives must be ended by
 * one call of {@link #release} or {@link Pipeline#runLatched}.
 */
public final class LatchRoute<K, V> {
  private final Heap<K, V> heap;
  private final Upkeep<K, V> upkeep;
  private final Commit<K, V> commit;
  private final Lifetimes<K, V> lifetimes;
  private final boolean claims;
  private final boolean stores;

  /** Whether a read of an entry is only a mark in its node, and so needs no lock. */
  private final boolean readsAreMarks;

  /** Made by the first claim. */
  private final AtomicReference<@Nullable LatchHolders> holders = new AtomicReference<>();

  /**
   * Creates the route, which takes no claims where the cache's settings rule that out.
   *
   * @param refreshes whether a read can start a refresh
   * @param writesThrough whether a change has to go to a system of record first
   */
  public LatchRoute(
      Heap<K, V> heap,
      Upkeep<K, V> upkeep,
      Commit<K, V> commit,
      TierSteps.HeapRole role,
      boolean refreshes,
      boolean writesThrough) {
    this.heap = heap;
    this.upkeep = upkeep;
    this.commit = commit;
    lifetimes = commit.lifetimes;
    boolean whole = role == TierSteps.HeapRole.WHOLE;
    claims =
        !lifetimes.isCustom()
            && !heap.format.usesReferences()
            && !refreshes
            && (whole || (role == TierSteps.HeapRole.TRUE_COPIES && !lifetimes.movesOnRead()));
    stores = whole && heap.order == Order.ADAPTIVE && !heap.format.weighted() && !writesThrough;
    readsAreMarks = heap.order == Order.ADAPTIVE && !lifetimes.movesOnRead();
  }

  /** Claims a key's entry, or returns null if that takes a whole mutation. */
  public @Nullable Node take(K key) {
    return claims ? take(heap.format.hash(key), key) : null;
  }

  @Nullable Node take(int hash, K key) {
    Node node = claims ? (Node) heap.bins.findQuickly(hash, key) : null;
    // A call from a key's equals must be refused before it holds a claim that it could not end.
    if (node == null || heap.segmentFor(hash).isHeldExclusively()) {
      return null;
    }
    LatchHolders all = holders();
    int seat = all.occupy();
    if (seat == LatchHolders.NONE) {
      return null;
    }
    boolean taken = false;
    try {
      taken =
          (!Latch.isShut(node) && isLive(node) && Latch.tryTake(node, seat))
              || openAndTake(node, all, seat);
    } finally {
      if (!taken) {
        all.vacate(seat);
      }
    }
    return taken ? node : null;
  }

  private LatchHolders holders() {
    LatchHolders made = holders.get();
    return made != null
        ? made
        : requireNonNull(holders.updateAndGet(other -> other != null ? other : new LatchHolders()));
  }

  private boolean isLive(Node node) {
    long deadline = TimedNode.deadlineOf(node);
    return deadline == TimedNode.NEVER || deadline > heap.clock.now();
  }

  /** What is checked here stays true while the latch is open, since any change to it shuts that. */
  private boolean openAndTake(Node node, LatchHolders all, int seat) {
    Segment<K, V> segment = heap.segmentFor(node.hash);
    segment.lock();
    try {
      return segment.isAtRest(node) && segment.claimThinly(node, all, seat);
    } finally {
      segment.unlock();
    }
  }

  /** Returns the stored instance, which cannot change under the claim. */
  @SuppressWarnings("unchecked") // values are held strongly
  public V valueOf(Node claimed) {
    return (V) claimed.valueVolatile();
  }

  /** Makes a claim a mutation's. */
  void handTo(Mutation<K, V> m, Node claimed) {
    m.latched = true;
    m.seen = claimed;
    m.previous = valueOf(claimed);
  }

  /** Ends a decided mutation, and returns true, if that needs no more than the latch. */
  boolean tryEnd(Mutation<K, V> m) {
    Node claimed = requireNonNull(m.seen);
    if (!m.isChange()) {
      m.latched = false;
      release(claimed, m.key, m.action == Mutation.Action.TOUCH);
    } else if (m.action == Mutation.Action.STORE && !m.loaded && !m.ownLifetime) {
      m.latched = !tryStore(claimed, m.key, requireNonNull(m.storedValue));
    }
    return !m.latched;
  }

  /**
   * Ends a claim. With {@code read}, it counts as a read of the entry, and may move its deadline.
   */
  public void release(Node claimed, K key, boolean read) {
    if (heap.order == Order.ADAPTIVE) {
      Marks.use(claimed, heap.pace);
    }
    int seat = LatchHolders.ownSeat();
    if ((readsAreMarks || !read) && Latch.tryRelease(claimed, seat)) {
      holders().vacate(seat);
    } else {
      releaseUnderLock(claimed, key, read);
    }
    upkeep.afterRead();
  }

  private void releaseUnderLock(Node claimed, K key, boolean read) {
    Segment<K, V> segment = heap.segmentFor(claimed.hash);
    segment.lock();
    try {
      if (read && !claimed.isRetired()) {
        commit.touch(segment, claimed, lifetimes.onRead(claimed, key, valueOf(claimed)));
      }
    } finally {
      segment.releaseAndUnlock(segment.endThinClaim(claimed), null);
    }
    upkeep.armFor(claimed);
  }

  /** Stores a value and ends the claim, or returns false if more than the node has to change. */
  boolean tryStore(Node claimed, K key, V value) {
    if (!stores || claimed.hasOwnLifetime() || heap.audience.hears(Change.REPLACED)) {
      return false;
    }
    long lifetime = lifetimes.onUpdate(key, value);
    long now = 0;
    long deadline = TimedNode.NEVER;
    if (claimed instanceof TimedNode timed) {
      now = heap.clock.now();
      boolean kept = lifetime == Lifetimes.KEEP;
      deadline = kept ? timed.deadlineVolatile() : Lifetimes.deadline(now, lifetime);
      if (deadline <= now || !(kept || Schedule.noticesMove(timed, deadline))) {
        return false;
      }
    } else if (lifetime != Lifetimes.KEEP && lifetime != Lifetimes.FOREVER) {
      return false;
    }
    heap.watchers.noteWrite(claimed.hash);
    Marks.use(claimed, heap.pace);
    int seat = LatchHolders.ownSeat();
    if (!Latch.beginStore(claimed, seat)) {
      return false;
    }
    try {
      if (claimed instanceof FullNode full) {
        full.setWrittenAtRelease(now);
      }
      claimed.setValueRelease(value);
      if (lifetime != Lifetimes.KEEP && claimed instanceof TimedNode timed) {
        timed.setDeadlineRelease(deadline);
      }
    } finally {
      Latch.endStore(claimed);
    }
    holders().vacate(seat);
    heap.counters.add(Metric.PUTS, 1);
    upkeep.afterRead();
    return true;
  }
}
