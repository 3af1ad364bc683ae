package dev.larder.internal.engine.mutation;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.LatchHolders;
import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.segment.Clock;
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

  /** Whether a put has opened a latch. It is a hint, which spares other caches a lookup. */
  private boolean opened;

  private final LatchHolders holders;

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
    holders = heap.latchHolders;
    lifetimes = commit.lifetimes;
    boolean whole = role == TierSteps.HeapRole.WHOLE;
    boolean latchable = !lifetimes.isCustom() && !heap.format.usesReferences();
    claims =
        latchable
            && !refreshes
            && (whole || (role == TierSteps.HeapRole.TRUE_COPIES && !lifetimes.movesOnRead()));
    stores = latchable && whole && heap.order == Order.ADAPTIVE && !writesThrough;
    readsAreMarks = heap.order == Order.ADAPTIVE && !lifetimes.movesOnRead();
  }

  /** Claims a key's entry, or returns null if that takes a whole mutation. */
  public @Nullable Node take(K key) {
    Node node = claims ? (Node) heap.bins.findQuickly(heap.format.hash(key), key) : null;
    return node != null && take(node, timeFor(node)) ? node : null;
  }

  /** Claims a mutation's entry for it, if that can be done here. */
  boolean tryClaim(Mutation<K, V> m) {
    Node node = claims ? (Node) heap.bins.findQuickly(m.hash, m.key) : null;
    long now = node == null ? Clock.UNREAD : timeFor(node);
    if (node == null || !take(node, now)) {
      return false;
    }
    handTo(m, node);
    m.time = now;
    return true;
  }

  private long timeFor(Node node) {
    return node instanceof TimedNode ? heap.clock.now() : Clock.UNREAD;
  }

  private boolean take(Node node, long now) {
    // A call from a key's equals must be refused before it holds a claim that it could not end.
    if (heap.segmentFor(node.hash).isHeldExclusively()) {
      return false;
    }
    int seat = holders.occupy();
    if (seat == LatchHolders.NONE) {
      return false;
    }
    boolean taken = false;
    try {
      taken =
          (!Latch.isShut(node) && TimedNode.deadlineOf(node) > now && Latch.tryTake(node, seat))
              || openAndTake(node, seat);
    } finally {
      if (!taken) {
        holders.vacate(seat);
      }
    }
    return taken;
  }

  /** What is checked here stays true while the latch is open, since any change to it shuts that. */
  private boolean openAndTake(Node node, int seat) {
    Segment<K, V> segment = heap.segmentFor(node.hash);
    segment.lock();
    try {
      return segment.isAtRest(node) && segment.claimThinly(node, seat);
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
      m.latched = !tryStore(claimed, m.key, requireNonNull(m.storedValue), m.time);
      if (!m.latched) {
        afterStore(claimed);
      }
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
      holders.vacate(seat);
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

  /**
   * Stores a value and ends the claim; {@link #afterStore} must follow. If it throws, or returns
   * false because more than the node has to change, the claim still stands.
   */
  boolean tryStore(Node claimed, K key, V value, long time) {
    if (!storesNow() || heap.format.weighted()) {
      return false;
    }
    long lifetime = lifetimes.onUpdate(key, value);
    long now = time != Clock.UNREAD ? time : timeFor(claimed);
    int seat = LatchHolders.ownSeat();
    if (!fitsInPlace(claimed, lifetime, now)) {
      return false;
    }
    heap.watchers.noteWrite(claimed.hash);
    if (!Latch.beginStore(claimed, seat)) {
      return false;
    }
    try {
      store(claimed, value, lifetime, now);
    } finally {
      Latch.endStore(claimed);
    }
    holders.vacate(seat);
    return true;
  }

  /**
   * Puts a value through an open latch, or returns false if more than the node has to change.
   *
   * @param slack by how much the node's weight may be above the value's
   */
  boolean tryPut(int hash, K key, V value, int weight, int slack) {
    Node node = opened ? (Node) heap.bins.findQuickly(hash, key) : null;
    if (node == null || Latch.isShut(node) || !storesNow()) {
      return false;
    }
    long lifetime = lifetimes.onUpdate(key, value);
    long now = timeFor(node);
    heap.watchers.noteWrite(hash);
    if (!Latch.beginStore(node)) {
      return false;
    }
    try {
      int excess = node.weight() - weight;
      if (excess < 0 || excess > slack || !fitsInPlace(node, lifetime, now)) {
        return false;
      }
      store(node, value, lifetime, now);
    } finally {
      Latch.endStore(node);
    }
    afterStore(node);
    return true;
  }

  /** Lets the next put of an entry that has just been updated do without its locked segment. */
  void openAfterUpdate(Segment<K, V> segment, Node node) {
    if (storesNow() && segment.isAtRest(node)) {
      segment.openLatch(node);
      if (!opened) {
        opened = true;
      }
    }
  }

  private boolean storesNow() {
    return stores && !heap.audience.hears(Change.REPLACED);
  }

  /** Whether a live entry can take this lifetime and stay where it is filed. */
  private static boolean fitsInPlace(Node node, long lifetime, long now) {
    if (node.hasOwnLifetime()) {
      return false;
    }
    if (!(node instanceof TimedNode timed)) {
      return lifetime == Lifetimes.KEEP || lifetime == Lifetimes.FOREVER;
    }
    return timed.deadlineVolatile() > now
        && (lifetime == Lifetimes.KEEP
            || Schedule.noticesMove(timed, Lifetimes.deadline(now, lifetime)));
  }

  /** The order is that of {@link Commit}. */
  private static void store(Node node, Object value, long lifetime, long now) {
    if (node instanceof FullNode full) {
      full.setWrittenAtRelease(now);
    }
    node.setValueRelease(value);
    if (lifetime != Lifetimes.KEEP && node instanceof TimedNode timed) {
      timed.setDeadlineRelease(Lifetimes.deadline(now, lifetime));
    }
  }

  void afterStore(Node node) {
    Marks.use(node, heap.pace);
    heap.counters.add(Metric.PUTS, 1);
    upkeep.afterRead();
  }
}
