package dev.larder.internal.eviction;

import dev.larder.internal.node.Node;

/**
 * What a segment remembers of the keys it evicted: when each was last used, and, for the latest
 * few, which queue lost them. It is made at the first eviction and sized by the entries then
 * present, so a bound that is never reached costs nothing.
 */
final class History {
  private static final int WAYS = 8;

  /** With one record an entry, successive loops larger than the cache are forgotten too soon. */
  private static final double RECORDS_PER_ENTRY = 1.8;

  private static final int ENTRIES_PER_GHOST = 16;
  private static final int MOST_ENTRIES = 1 << 28;

  private final int entries;

  /** A 16-bit fingerprint, never 0, above the node's {@code last}. */
  private final int[] records;

  /**
   * Records too, in pairs: one that a slightly larger window would hold, and one that main would.
   */
  private final int[] ghosts;

  History(int entries) {
    this.entries = entries;
    int sized = Math.min(entries, MOST_ENTRIES);
    records = new int[WAYS * (1 + (int) (sized * RECORDS_PER_ENTRY / WAYS))];
    ghosts = new int[2 * (1 + sized / ENTRIES_PER_GHOST)];
  }

  /** Whether the segment is still near enough to the size that this was made for. */
  boolean suits(int present) {
    return present <= entries + entries / 2 + WAYS && present >= entries / 4 - WAYS;
  }

  void remember(Node node, int tick) {
    int mixed = mix(node.hash);
    int record = (fingerprint(mixed) << 16) | node.last;
    records[wayToReuse(mixed, tick)] = record;
    int pair = firstGhost(mixed);
    if (node.isInWindow()) {
      ghosts[pair] = record;
    }
    // In a loop main evicts nothing, and only those it turns away show that it is too small.
    if (!node.isInWindow() || wouldAdmit(node, ghosts[pair + 1], tick)) {
      ghosts[pair + 1] = record;
    }
  }

  private static boolean wouldAdmit(Node candidate, int ghost, int tick) {
    return Marks.isReusedWithin(
        candidate, ghost == 0 ? Marks.TICK_MASK : Marks.ticksBetween(ghost, tick));
  }

  /**
   * Returns an empty way, or else the oldest of half the set. Always to take the oldest would
   * forget every key of a long loop just before it came back.
   */
  private int wayToReuse(int mixed, int tick) {
    int first = firstWay(mixed);
    int oldest = first;
    int oldestAge = -1;
    for (int way = first; way < first + WAYS; way++) {
      if (records[way] == 0) {
        return way;
      }
      int age =
          ((way + tick + mixed) & (WAYS / 2)) == 0 ? Marks.ticksBetween(records[way], tick) : -1;
      if (age > oldestAge) {
        oldestAge = age;
        oldest = way;
      }
    }
    return oldest;
  }

  /** Forgets a key that has come back, and returns the ticks since its last use. */
  int recall(int hash, int tick) {
    int mixed = mix(hash);
    int first = firstWay(mixed);
    int fingerprint = fingerprint(mixed);
    for (int way = first; way < first + WAYS; way++) {
      int record = records[way];
      if (record >>> 16 == fingerprint) {
        records[way] = 0;
        return Marks.ticksBetween(record, tick);
      }
    }
    return Marks.UNKNOWN_GAP;
  }

  /** Returns 1 if a larger window would have kept the key, -1 if a larger main would, else 0. */
  int blame(int hash) {
    int mixed = mix(hash);
    int pair = firstGhost(mixed);
    for (int slot = pair; slot < pair + 2; slot++) {
      if (ghosts[slot] >>> 16 == fingerprint(mixed)) {
        ghosts[slot] = 0;
        return slot == pair ? 1 : -1;
      }
    }
    return 0;
  }

  private int firstGhost(int mixed) {
    return 2 * scale(mixed, ghosts.length / 2);
  }

  private int firstWay(int mixed) {
    return WAYS * scale(mixed, records.length / WAYS);
  }

  private static int fingerprint(int mixed) {
    return Math.max(1, mixed & 0xffff);
  }

  /** The low bits of the hashes in one segment are all the same, so they are mixed again. */
  private static int mix(int hash) {
    int mixed = (hash ^ (hash >>> 15)) * 0x2c1b3c6d + 1;
    return (mixed ^ (mixed >>> 13)) * 0x297a2d39;
  }

  private static int scale(int mixed, int length) {
    return (int) ((Integer.toUnsignedLong(mixed) * length) >>> 32);
  }
}
