package dev.larder.internal.engine;

import dev.larder.internal.node.Node;
import org.jspecify.annotations.Nullable;

/**
 * Holds the cache to its one bound, on the threads that write.
 *
 * <p>A segment that has its fair share pays for its own growth before it unlocks. One that has less
 * lets the budget run over, and its writer then evicts from the heaviest segment, holding one lock
 * at a time. The segments thus even out, and after that each keeps to itself.
 */
final class Evictor<K, V> {
  private static final int TIDY_ROUNDS = 16;
  private static final int FEW_ENTRIES = 256;

  private final Engine<K, V> engine;
  private final Budget budget;
  private final boolean weighted;

  Evictor(Engine<K, V> engine, Options<K, V> options) {
    this.engine = engine;
    budget = engine.budget;
    weighted = options.weigher != null;
  }

  /** Evicts from a locked segment for as much as it has just grown, if that falls to it. */
  void makeRoomIn(Segment<K, V> segment, @Nullable Node spared) {
    if (owesRoom(segment)) {
      // The dead go before the living.
      segment.reviewImminent();
      for (int round = 0; round < TIDY_ROUNDS && !segment.tidy(16) && owesRoom(segment); round++) {}
    }
    while (owesRoom(segment)) {
      Node victim = segment.victim(spared, /* evenIfClaimed= */ false);
      if (victim == null) {
        return;
      }
      segment.evict(victim);
    }
  }

  private boolean owesRoom(Segment<K, V> segment) {
    return segment.uncharged() > 0
        && budget.isExceededWith(segment.uncharged())
        && segment.weight() > fairShare()
        && seniorityOf(segment) < 0;
  }

  /**
   * A bound in weight says nothing of the number of entries, so a segment may have very few. Even
   * shares would then cut the stay of some entries far shorter than that of others, and the segment
   * whose victim has waited longest evicts instead.
   */
  private int seniorityOf(Segment<K, V> segment) {
    return weighted && engine.segments.length > 1 && segment.nodes.size() < FEW_ENTRIES
        ? segment.policy.seniority()
        : -1;
  }

  /** Uneven weights never add up to the exact share, so they are allowed some slack. */
  private long fairShare() {
    long share = budget.maximum() >> Integer.numberOfTrailingZeros(engine.segments.length);
    return weighted ? share - share / 8 : share;
  }

  /** Evicts until the bound holds. The caller holds no lock. */
  void enforceBound(@Nullable Node written, Outbox<K, V> outbox) {
    while (budget.isExceededWith(0)) {
      // The bound may have shrunk below the entry since it was let in.
      Node spared = written != null && written.weight() <= budget.maximum() ? written : null;
      if (!evictOne(heaviest(spared), spared, /* evenIfClaimed= */ false, outbox)
          && !evictAnywhere(spared, /* evenIfClaimed= */ false, outbox)
          && !evictAnywhere(spared, /* evenIfClaimed= */ true, outbox)) {
        return;
      }
    }
  }

  /** The weights are read without their locks; a wrong guess costs only balance. */
  private Segment<K, V> heaviest(@Nullable Node spared) {
    Segment<K, V> heaviest = engine.segments[0];
    long most = -1;
    int longest = -1;
    for (Segment<K, V> segment : engine.segments) {
      long weight = segment.weight();
      if (spared != null && segment == engine.segmentFor(spared.hash)) {
        weight -= spared.weight();
      }
      int seniority = seniorityOf(segment);
      if (weight > 0 && (seniority != longest ? seniority > longest : weight > most)) {
        longest = seniority;
        most = weight;
        heaviest = segment;
      }
    }
    return heaviest;
  }

  private boolean evictAnywhere(@Nullable Node spared, boolean evenIfClaimed, Outbox<K, V> outbox) {
    for (Segment<K, V> segment : engine.segments) {
      if (evictOne(segment, spared, evenIfClaimed, outbox)) {
        return true;
      }
    }
    return false;
  }

  /** Returns false if the segment has nothing to give. */
  private boolean evictOne(
      Segment<K, V> segment, @Nullable Node spared, boolean evenIfClaimed, Outbox<K, V> outbox) {
    segment.lock();
    try {
      Node victim = segment.victim(spared, evenIfClaimed);
      if (victim != null && budget.refundIfExceeded(victim.weight())) {
        segment.refunded(victim.weight());
        segment.evict(victim);
      }
      return victim != null;
    } finally {
      segment.unlock(outbox);
    }
  }
}
