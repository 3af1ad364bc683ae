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
  private static final int RECORDS_PER_ENTRY = 2;

  private static final int ENTRIES_PER_GHOST = 20;
  private static final int MOST_ENTRIES = 1 << 28;

  private final int entries;

  /** A 16-bit fingerprint, never 0, above the node's {@code last}. */
  private final int[] records;

  private final int[] windowGhosts;
  private final int[] mainGhosts;

  History(int entries) {
    this.entries = entries;
    int sized = Math.min(entries, MOST_ENTRIES);
    records = new int[WAYS * (1 + sized * RECORDS_PER_ENTRY / WAYS)];
    windowGhosts = new int[1 + sized / ENTRIES_PER_GHOST];
    mainGhosts = new int[windowGhosts.length];
  }

  /** Whether the segment is still near enough to the size that this was made for. */
  boolean suits(int present) {
    return present <= entries + entries / 2 + WAYS && present >= entries / 4 - WAYS;
  }

  void remember(Node node, int tick) {
    int mixed = mix(node.hash);
    int[] ghosts = node.isInWindow() ? windowGhosts : mainGhosts;
    ghosts[scale(mixed, ghosts.length)] = mixed;

    int first = firstWay(mixed);
    int oldest = first;
    int oldestAge = -1;
    for (int way = first; way < first + WAYS; way++) {
      int age = records[way] == 0 ? Integer.MAX_VALUE : Marks.ticksBetween(records[way], tick);
      if (age > oldestAge) {
        oldestAge = age;
        oldest = way;
      }
    }
    records[oldest] = (fingerprint(mixed) << 16) | node.last;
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
    int slot = scale(mixed, windowGhosts.length);
    if (windowGhosts[slot] == mixed) {
      windowGhosts[slot] = 0;
      return 1;
    }
    if (mainGhosts[slot] == mixed) {
      mainGhosts[slot] = 0;
      return -1;
    }
    return 0;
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
