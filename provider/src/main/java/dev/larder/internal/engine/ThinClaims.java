package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.Node;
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

  ThinClaims(
      Engine<K, V> engine,
      Pipeline<K, V> pipeline,
      @Nullable BarePut<K, V> barePut,
      Options<K, V> options) {
    this.barePut = barePut;
    this.engine = engine;
    this.pipeline = pipeline;
    commit = new Commit<>(engine, options);
    lifetimes = options.lifetimes;
    possible =
        !lifetimes.isCustom()
            && !options.usesReferences()
            && (options.tier == null || !lifetimes.movesOnRead())
            && options.refreshAfter == Lifetimes.FOREVER;
  }

  /** Claims a key's entry and counts a hit, or returns null if that takes a whole mutation. */
  public @Nullable Node take(K key) {
    Node node = possible && !engine.isShared() ? engine.findQuickly(key) : null;
    if (node == null) {
      return null;
    }
    Segment<K, V> segment = engine.segmentFor(node.hash);
    segment.lock();
    try {
      if (!segment.isPlainlyLive(node) || !segment.claimThinly(node)) {
        return null;
      }
    } finally {
      segment.unlock();
    }
    engine.counters.lookup(true);
    return node;
  }

  /** Returns the stored instance, which cannot change under the claim. */
  public V valueOf(Node claimed) {
    return requireNonNull(engine.valueOf(claimed));
  }

  /** Ends a claim. With {@code read}, it counts as a use of the entry. */
  public void endUnchanged(Node claimed, K key, boolean read) {
    Segment<K, V> segment = engine.segmentFor(claimed.hash);
    segment.lock();
    try {
      if (read && !claimed.isRetired()) {
        boolean moves = lifetimes.movesOnRead() && !claimed.hasOwnLifetime();
        commit.touch(
            segment, claimed, moves ? lifetimes.onRead(key, valueOf(claimed)) : Lifetimes.KEEP);
      }
    } finally {
      segment.endThinClaimAndUnlock();
    }
    engine.upkeep.afterTouch(claimed);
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
      Segment<K, V> segment = engine.segmentFor(claimed.hash);
      segment.lock();
      if (barePut.tryUpdate(segment, claimed, stored)) {
        segment.endThinClaimAndUnlock();
        return;
      }
      segment.unlock();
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
}
