package dev.larder.internal.engine;

import dev.larder.internal.stats.Count;
import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import java.util.List;

/** Reclaims the expired entries of a tier that does not do so itself. */
final class TierExpiry<K, V> {
  private static final int CHUNK = 64;

  private final Engine<K, V> engine;
  private final Tiering<K, V> tiering;
  private final Tier tier;

  TierExpiry(Engine<K, V> engine, Tiering<K, V> tiering) {
    this.engine = engine;
    this.tiering = tiering;
    tier = tiering.tier;
  }

  boolean hasWorkAhead() {
    return tier.earliestDeadline() != Slot.NEVER;
  }

  boolean hasWorkDue() {
    return hasWorkAhead() && tier.earliestDeadline() <= tiering.copies.now();
  }

  /** Reclaims a few entries, and returns whether to go on. */
  boolean reapSome() {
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
    if (engine.isHeard(Change.EXPIRED)) {
      tier.read(List.of(slot));
    }
    K key = tiering.records.keyOf(slot);
    if (key != null) {
      reapIfExpired(key, slot);
    }
    // A key whose class has changed may no longer lead to its record.
    if ((key == null || !Addresses.of(key).equals(address)) && tier.discardIfDue(address)) {
      engine.counters.add(Count.EXPIRATIONS, 1);
    }
  }

  /**
   * Returns whether the slot had expired. The claim puts the event in order with the key's others.
   */
  boolean reapIfExpired(K key, Slot slot) {
    boolean expired = tiering.isExpired(slot);
    if (expired && !tier.isShared()) {
      try {
        engine.mutate(new Look<>(key));
      } catch (RuntimeException logged) {
        // It stays expired, and is tried again.
      }
    }
    return expired;
  }

  /** Deletes and reports an expired record that a mutation has met under its claim. */
  void discardIfExpired(Mutation<K, V> m, Outbox<K, V> outbox) {
    Slot slot = tiering.passageOf(m).slot;
    if (m.previous != null || !tiering.isExpired(slot) || !tier.discardIfDue(slot.address)) {
      return;
    }
    boolean heard = engine.isHeard(Change.EXPIRED);
    K key = heard ? tiering.records.keyOf(slot) : null;
    V value = heard ? tiering.records.valueOf(slot) : null;
    engine.counters.add(Count.EXPIRATIONS, 1);
    if (key != null && value != null) {
      Segment<K, V> segment = engine.segmentFor(m.hash);
      segment.lock();
      try {
        segment.post(Change.EXPIRED, m.hash, key, value, null);
      } finally {
        segment.unlock(outbox);
      }
    }
  }
}
