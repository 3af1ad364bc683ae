package dev.larder.internal.engine.segment;

import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.node.Node;
import org.jspecify.annotations.Nullable;

/**
 * Holds the cache to its one bound, on the threads that write.
 *
 * <p>A segment that has its fair share pays for its own growth before it unlocks. One that has less
 * lets the budget run over, and its writer then evicts from the heaviest segment, holding one lock
 * at a time. The segments thus even out, and after that each keeps to itself.
 */
public final class Evictor<K, V> {
  /** The rounds end at the first dead entry, but updated ones may lie before it in the wheel. */
  private static final int TIDY_ROUNDS = 1024;

  private static final int FEW_ENTRIES = 1024;

  private final Heap<K, V> heap;
  private final Budget budget;
  private final boolean weighted;

  public Evictor(Heap<K, V> heap) {
    this.heap = heap;
    budget = heap.budget;
    weighted = heap.format.weighted();
  }

  /** Changes the bound, which holds when this returns. */
  public void resize(long maximum) {
    boolean shrinks = maximum < budget.spent();
    budget.setMaximum(maximum);
    heap.pace.resize(maximum);
    enforceBound(null, null);
    if (shrinks) {
      heap.shrinkBins();
    }
  }

  /** Evicts from a locked segment for as much as it has just grown, if that falls to it. */
  public void makeRoomIn(Segment<K, V> segment, @Nullable Node spared) {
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
    return weighted && heap.segmentCount() > 1 && segment.nodes.size() < FEW_ENTRIES
        ? segment.policy.seniority()
        : -1;
  }

  /** Uneven weights never add up to the exact share, so they are allowed some slack. */
  private long fairShare() {
    long share = budget.maximum() >> Integer.numberOfTrailingZeros(heap.segmentCount());
    return weighted ? share - share / 8 : share;
  }

  /**
   * Evicts until the bound holds. The caller holds no lock.
   *
   * @param outbox as for {@link Segment#unlock(Outbox)}
   */
  public void enforceBound(@Nullable Node written, @Nullable Outbox<K, V> outbox) {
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
  private @Nullable Segment<K, V> heaviest(@Nullable Node spared) {
    Segment<K, V> heaviest = null;
    long most = -1;
    int longest = -1;
    for (int index = 0; index < heap.segmentCount(); index++) {
      Segment<K, V> segment = heap.existing(index);
      if (segment == null) {
        continue;
      }
      long weight = segment.weight();
      if (spared != null && segment == heap.existing(spared.hash)) {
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

  private boolean evictAnywhere(
      @Nullable Node spared, boolean evenIfClaimed, @Nullable Outbox<K, V> outbox) {
    return heap.segments().stream()
        .anyMatch(segment -> evictOne(segment, spared, evenIfClaimed, outbox));
  }

  /** Returns false if the segment has nothing to give. */
  private boolean evictOne(
      @Nullable Segment<K, V> segment,
      @Nullable Node spared,
      boolean evenIfClaimed,
      @Nullable Outbox<K, V> outbox) {
    if (segment == null) {
      return false;
    }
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
