package dev.larder.internal.engine.tiering;

import dev.larder.internal.engine.segment.Clock;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.threads.Relay;
import dev.larder.internal.tier.AsyncTier;
import dev.larder.internal.tier.Tier;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Moves deadlines in the tier for reads. A heap copy never gets one that the tier lacks. */
final class Touches {
  /** A read tells the tier of a later deadline only if that gains a hundredth of the lifetime. */
  private static final int TOUCHES_PER_LIFETIME = 100;

  private final Tier tier;
  private final HeapCopies<?, ?> copies;
  private final Clock clock;
  private final Relay relay;

  /** The addresses for which a later deadline is on its way. */
  private final Set<String> underWay = ConcurrentHashMap.newKeySet();

  /** A read's wish for the entry of a node. The times are the engine's. */
  record Touch(String address, Node node, long grace, long seen, long wanted) {
    long writtenAt() {
      return ((FullNode) node).writtenAtVolatile();
    }
  }

  Touches(Tier tier, HeapCopies<?, ?> copies, Clock clock, Relay relay) {
    this.tier = tier;
    this.copies = copies;
    this.clock = clock;
    this.relay = relay;
  }

  /**
   * Returns the deadline that the heap may have.
   *
   * @param waits false to return at once, and give the heap's copy a later deadline afterwards
   */
  long touch(Touch touch, boolean waits) {
    long seen = touch.seen();
    long wanted = touch.wanted();
    if (copies.isOriginal(touch.node())) {
      return wanted;
    }
    if (isSlight(seen, wanted)) {
      return seen;
    }
    if (!waits) {
      send(touch);
      return Math.min(seen, wanted);
    }
    try {
      return settle(touch, callTier(touch));
    } catch (RuntimeException logged) {
      return Math.min(seen, wanted);
    }
  }

  /** Whether a move is not worth telling the tier. */
  boolean isSlight(long seen, long wanted) {
    return wanted == seen
        || (wanted > seen
            && wanted != TimedNode.NEVER
            && wanted - seen <= (wanted - clock.now()) / TOUCHES_PER_LIFETIME);
  }

  private boolean callTier(Touch touch) {
    return tier.touch(touch.address(), copies.toWallClock(touch.writtenAt()), keptUntil(touch));
  }

  private long keptUntil(Touch touch) {
    return copies.toWallClock(Lifetimes.deadline(touch.wanted(), touch.grace()));
  }

  private long settle(Touch touch, boolean moved) {
    if (!moved) {
      copies.invalidate(touch.address());
      return touch.seen();
    }
    if (touch.wanted() < touch.seen()) {
      copies.disownReads(touch.address());
    }
    return touch.wanted();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the tier logs a failure
  private void send(Touch touch) {
    if (touch.wanted() > touch.seen() && !underWay.add(touch.address())) {
      return;
    }
    AsyncTier async = tier.async();
    CompletableFuture<?> done =
        async == null
            ? relay.offload(() -> follow(touch, callTier(touch)))
            : async
                .touch(touch.address(), copies.toWallClock(touch.writtenAt()), keptUntil(touch))
                .thenAcceptAsync(moved -> follow(touch, moved), relay);
    done.whenComplete((result, failure) -> underWay.remove(touch.address()));
  }

  private void follow(Touch touch, boolean moved) {
    if (settle(touch, moved) > touch.seen()
        && copies.nodeAt(touch.address()) instanceof FullNode copy
        && copy.writtenAtVolatile() == touch.writtenAt()) {
      copy.compareAndSetDeadline(touch.seen(), touch.wanted());
    }
  }
}
