package dev.larder.internal.engine.tiering;

import dev.larder.internal.engine.mutation.Pipeline;
import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.segment.Chore;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.stats.Metric;
import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import java.util.List;

/** Reclaims the expired entries of a tier that does not do so itself. */
final class TierExpiry<K, V> implements Chore {
  private static final int CHUNK = 64;

  private final Heap<K, V> heap;
  private final TierEntries<K, V> entries;
  private final Pipeline<K, V> pipeline;
  private final Tier tier;

  TierExpiry(TierEntries<K, V> entries, Pipeline<K, V> pipeline) {
    this.entries = entries;
    this.pipeline = pipeline;
    heap = entries.heap;
    tier = entries.tier;
  }

  @Override
  public boolean hasWorkAhead() {
    return tier.earliestDeadline() != Slot.NEVER;
  }

  @Override
  public boolean hasWorkDue() {
    return hasWorkAhead() && tier.earliestDeadline() <= entries.copies.now();
  }

  @Override
  public boolean doSome() {
    try {
      List<String> due = hasWorkDue() ? tier.due(CHUNK) : List.of();
      due.forEach(this::reap);
      // Entries whose keys are claimed stay, and are met again.
      return !due.isEmpty() && !due.equals(tier.due(CHUNK));
    } catch (RuntimeException logged) {
      return false;
    }
  }

  private void reap(String address) {
    Slot slot = new Slot(address);
    if (heap.audience.hears(Change.EXPIRED) || entries.retention.absent() > 0) {
      tier.read(List.of(slot));
    }
    K key = entries.records.keyOf(slot);
    if (key != null) {
      reapIfExpired(key, slot);
    }
    // A key whose class has changed may no longer lead to its record.
    if ((key == null || !Addresses.of(key).equals(address)) && tier.discardIfDue(address)) {
      heap.counters.add(Metric.EXPIRATIONS, 1);
    }
  }

  /**
   * Returns whether the slot had expired. The claim puts the event in order with the key's others.
   */
  boolean reapIfExpired(K key, Slot slot) {
    if (entries.isDue(slot) && !tier.isShared()) {
      try {
        pipeline.mutate(new Inspection<>(key));
      } catch (RuntimeException logged) {
        // It stays expired, and is tried again.
      }
    }
    return entries.isExpired(slot);
  }
}
