package dev.larder.internal.eviction;

import dev.larder.internal.node.Node;

/**
 * What a segment remembers of the keys that have left: when each was last used, and, for the latest
 * few that it evicted, which queue lost them. It is made at the first eviction and sized by the
 * entries then present, so a bound that is never reached costs nothing.
 */
final class History {
  enum Blame {
    WINDOW,
    MAIN,
    NEITHER
  }

  private static final int READ = 0x8000;
  private static final int PUSHED = 0x4000;
  private static final int REMOVED = 0x2000;
  private static final int TICK_MASK = 0x1fff;

  private static final int WAYS = 8;

  /** With one record an entry, successive loops larger than the cache are forgotten too soon. */
  private static final double RECORDS_PER_ENTRY = 1.8;

  private static final int ENTRIES_PER_GHOST = 16;
  private static final int MOST_ENTRIES = 1 << 28;

  private final int entries;

  /** A 16-bit fingerprint, never 0, above three flags and the tick of the key's last use. */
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

  void remember(Node node, boolean evicted, int tick) {
    int mixed = mix(node.hash);
    int record =
        (fingerprint(mixed) << 16)
            | (Marks.wasRead(node) ? READ : 0)
            | (node.wasPushed() ? PUSHED : 0)
            | (evicted ? 0 : REMOVED)
            | (node.last & TICK_MASK);
    records[wayToReuse(mixed, tick)] = record;
    if (!evicted) {
      return;
    }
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
    return Marks.isReusedWithin(candidate, ghost == 0 ? Marks.TICK_MASK : age(ghost, tick));
  }

  /**
   * Returns an empty way, or else the oldest of half the set. Always to take the oldest would
   * forget every key of a long loop just before it came back.
   */
  private int wayToReuse(int mixed, int tick) {
    int first = firstWay(mixed);
    int best = 0;
    for (int way = 0; way < WAYS; way++) {
      int record = records[first + way];
      int inHalf = (((way + tick + mixed) & (WAYS / 2)) - 1) >> 31;
      int rank = ((age(record, tick) + 1) & inHalf) | (isZero(record >>> 16) * 0xffff);
      best = Math.max(best, rank * WAYS + (WAYS - 1 - way));
    }
    return first + WAYS - 1 - (best & (WAYS - 1));
  }

  /** Returns the record of a key that was evicted, or 0. It needs no lock. */
  int findEvicted(int hash) {
    int mixed = mix(hash);
    int way = wayOf(mixed);
    int ghost = way >= 0 ? -1 : ghostOf(mixed);
    int record = way >= 0 ? records[way] : ghost >= 0 ? ghosts[ghost] : 0;
    return (record & REMOVED) == 0 ? record : 0;
  }

  /**
   * Returns the queue that would have kept a key if it were a little larger, but only once: main
   * evicts so seldom that a key which is never put back could blame it for good. It needs no lock,
   * and may then erase another key's ghost, which is harmless.
   */
  Blame blame(int hash) {
    int ghost = ghostOf(mix(hash));
    if (ghost < 0) {
      return Blame.NEITHER;
    }
    ghosts[ghost] = 0;
    return ghost % 2 == 0 ? Blame.WINDOW : Blame.MAIN;
  }

  /** Forgets a key that has come back, and returns the ticks since its last use. */
  int recall(int hash, int tick) {
    int mixed = mix(hash);
    int ghost = ghostOf(mixed);
    if (ghost >= 0) {
      ghosts[ghost] = 0;
    }
    int way = wayOf(mixed);
    if (way < 0) {
      return Marks.UNKNOWN_GAP;
    }
    int gap = age(records[way], tick);
    records[way] = 0;
    return gap;
  }

  /** Returns the ticks since the last use of a record's key. */
  static int age(int record, int tick) {
    return (tick - record) & TICK_MASK;
  }

  static boolean wasPushed(int record) {
    return (record & PUSHED) != 0;
  }

  static boolean wasRead(int record) {
    return (record & READ) != 0;
  }

  private int wayOf(int mixed) {
    return search(records, firstWay(mixed), WAYS, mixed);
  }

  private int ghostOf(int mixed) {
    return search(ghosts, firstGhost(mixed), 2, mixed);
  }

  private static int search(int[] slots, int first, int count, int mixed) {
    int fingerprint = fingerprint(mixed);
    int matches = 0;
    for (int way = 0; way < count; way++) {
      matches |= isZero((slots[first + way] >>> 16) ^ fingerprint) << way;
    }
    return matches == 0 ? -1 : first + Integer.numberOfTrailingZeros(matches);
  }

  /**
   * Returns 1 or 0 for a value that is not negative. A branch on these is too often mispredicted.
   */
  private static int isZero(int value) {
    return (value - 1) >>> 31;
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
