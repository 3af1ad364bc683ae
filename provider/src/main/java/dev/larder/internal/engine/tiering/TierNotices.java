package dev.larder.internal.engine.tiering;

import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.stats.Metric;
import dev.larder.internal.tier.Slot;

/** Counts and posts what mutations have found in the tier, and done to it. */
final class TierNotices<K, V> {
  private final Heap<K, V> heap;
  private final TierEntries<K, V> entries;

  TierNotices(TierEntries<K, V> entries) {
    this.entries = entries;
    heap = entries.heap;
  }

  /** Deletes and reports an expired record that a mutation has met under its claim. */
  void discardIfExpired(Mutation<K, V> m, Outbox<K, V> outbox) {
    Slot slot = TierWork.of(m).slot;
    if (m.previous != null
        || !entries.isDue(slot)
        || !entries.tier.discardIfDue(slot.address)
        || entries.records.isAbsence(slot)) {
      return;
    }
    boolean heard = heap.audience.hears(Change.EXPIRED);
    K key = heard ? entries.records.keyOf(slot) : null;
    V value = heard ? entries.records.valueOf(slot) : null;
    heap.counters.add(Metric.EXPIRATIONS, 1);
    if (key != null && value != null) {
      Segment<K, V> segment = heap.segmentFor(m.hash);
      segment.lock();
      try {
        segment.post(Change.EXPIRED, m.hash, key, value, null);
      } finally {
        segment.unlock(outbox);
      }
    }
  }

  /** Reports a change that has been made, under the segment lock. */
  void report(Segment<K, V> segment, Mutation<K, V> m, TierWork work) {
    K key = m.storedKey != null ? m.storedKey : m.key;
    if (m.stale != null && !entries.tier.isShared()) {
      // A local tier's entry is reported when its record goes.
      segment.report(Change.EXPIRED, m.hash, key, m.stale.value(), /* weight= */ 0);
    }
    boolean storing = m.action == Mutation.Action.STORE;
    boolean expired = storing && !work.admit && !work.overtaken;
    if (m.previous == null && (expired || !storing)) {
      if (expired) {
        segment.report(Change.LAPSED, m.hash, key, m.storedValue, m.weight);
      }
      return;
    }
    if (!m.loaded) {
      heap.counters.add(storing ? Metric.PUTS : Metric.REMOVALS, 1);
    }
    Change change =
        !storing ? Change.REMOVED : m.previous == null ? Change.CREATED : Change.REPLACED;
    segment.post(change, m.hash, key, m.previous, m.storedValue);
    if (expired) {
      segment.report(Change.EXPIRED, m.hash, key, m.storedValue, m.weight);
    }
  }
}
