package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.eviction.Marks;
import dev.larder.internal.eviction.Order;
import dev.larder.internal.eviction.Pace;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.Latch;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.stats.Count;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Lets a caller claim a present entry before it knows whether it will change it, and so put off
 * making a {@link Mutation}. Most processors only read. A claim that {@link #take} gives must be
 * ended by one call of {@link #endUnchanged} or {@link #endWith}.
 */
public final class ThinClaims<K, V> {
  private final Engine<K, V> engine;
  private final Pipeline<K, V> pipeline;
  private final Commit<K, V> commit;
  private final @Nullable BarePut<K, V> barePut;
  private final Lifetimes<K, V> lifetimes;
  private final boolean possible;
  private final Pace pace;

  /** Whether a use of an entry is only a mark in its node, and so needs no lock. */
  private final boolean usesAreMarks;

  /** Made by the first processor. */
  private final AtomicReference<@Nullable Seats> seats = new AtomicReference<>();

  ThinClaims(
      Engine<K, V> engine,
      Pipeline<K, V> pipeline,
      @Nullable BarePut<K, V> barePut,
      Pace pace,
      Options<K, V> options) {
    this.barePut = barePut;
    this.engine = engine;
    this.pipeline = pipeline;
    commit = new Commit<>(engine, options);
    lifetimes = options.lifetimes;
    this.pace = pace;
    usesAreMarks = options.order == Order.ADAPTIVE && !lifetimes.movesOnRead();
    possible =
        !lifetimes.isCustom()
            && !options.usesReferences()
            && (options.tier == null || !lifetimes.movesOnRead())
            && options.refreshAfter == Lifetimes.FOREVER;
  }

  /** Claims a key's entry and counts a hit, or returns null if that takes a whole mutation. */
  public @Nullable Node take(K key) {
    Node node = possible && !engine.isShared() ? engine.findQuickly(key) : null;
    // A call from a key's equals must be refused before it holds a claim that it could not end.
    if (node == null || engine.segmentFor(node.hash).isHeldExclusively()) {
      return null;
    }
    Seats all = seats();
    int seat = all.occupy();
    if (seat == Seats.NONE) {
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
    if (!taken) {
      return null;
    }
    engine.counters.lookup(true);
    return node;
  }

  private Seats seats() {
    Seats made = seats.get();
    return made != null
        ? made
        : requireNonNull(seats.updateAndGet(other -> other != null ? other : new Seats()));
  }

  private boolean isLive(Node node) {
    long deadline = TimedNode.deadlineOf(node);
    return deadline == TimedNode.NEVER || deadline > engine.now();
  }

  /** What is checked here stays true while the latch is open, since any change to it shuts that. */
  private boolean openAndTake(Node node, Seats all, int seat) {
    Segment<K, V> segment = engine.segmentFor(node.hash);
    segment.lock();
    try {
      return segment.isPlainlyLive(node)
          && segment.loads.find(node.hash, node.key) == null
          && segment.claimThinly(node, all, seat);
    } finally {
      segment.unlock();
    }
  }

  /** Returns the stored instance, which cannot change under the claim. */
  public V valueOf(Node claimed) {
    return requireNonNull(engine.valueOf(claimed));
  }

  /** Ends a claim. With {@code read}, it counts as a use of the entry. */
  public void endUnchanged(Node claimed, K key, boolean read) {
    if (read && usesAreMarks) {
      Marks.use(claimed, pace);
    }
    int seat = Seats.own();
    if ((usesAreMarks || !read) && Latch.tryRelease(claimed, seat)) {
      seats().vacate(seat);
    } else {
      endUnderLock(claimed, key, read);
    }
    engine.upkeep.afterTouch(claimed);
  }

  private void endUnderLock(Node claimed, K key, boolean read) {
    Segment<K, V> segment = engine.segmentFor(claimed.hash);
    segment.lock();
    try {
      if (read && !claimed.isRetired()) {
        boolean moves = lifetimes.movesOnRead() && !claimed.hasOwnLifetime();
        commit.touch(
            segment, claimed, moves ? lifetimes.onRead(key, valueOf(claimed)) : Lifetimes.KEEP);
      }
    } finally {
      segment.endThinClaimAndUnlock(claimed);
    }
  }

  /** Ends a claim by storing a value under it, or for null by removing the entry. */
  public void endWith(Node claimed, K key, @Nullable V value) {
    V stored = null;
    if (barePut != null && value != null) {
      try {
        stored = pipeline.valueToStore(value);
      } catch (Throwable refusal) {
        endUnchanged(claimed, key, /* read= */ false);
        throw refusal;
      }
      if (storeThroughLatch(claimed, stored) || storeUnderLock(barePut, claimed, stored)) {
        return;
      }
    }
    Mutation<K, V> m = value != null ? Write.put(key, value) : Write.removal(key);
    m.storedValue = stored;
    m.hash = claimed.hash;
    m.seen = claimed;
    m.previous = valueOf(claimed);
    m.thinlyClaimed = true;
    try (Outbox<K, V> outbox = new Outbox<>()) {
      try {
        if (value != null) {
          pipeline.takeIn(m, value);
        }
        pipeline.runClaimed(m, outbox);
      } finally {
        pipeline.release(m);
      }
    }
  }

  private boolean storeThroughLatch(Node claimed, V value) {
    if (!usesAreMarks
        || claimed.getClass() != Node.class
        || claimed.hasOwnLifetime()
        || engine.listener() != null) {
      return false;
    }
    engine.loads().noteWrite(claimed.hash);
    Marks.use(claimed, pace);
    int seat = Seats.own();
    if (!Latch.tryStoreAndRelease(claimed, seat, value)) {
      return false;
    }
    seats().vacate(seat);
    engine.counters.add(Count.PUTS, 1);
    return true;
  }

  private boolean storeUnderLock(BarePut<K, V> bare, Node claimed, V value) {
    Segment<K, V> segment = engine.segmentFor(claimed.hash);
    segment.lock();
    if (bare.tryUpdate(segment, claimed, value)) {
      segment.endThinClaimAndUnlock(claimed);
      return true;
    }
    segment.unlock();
    return false;
  }
}
