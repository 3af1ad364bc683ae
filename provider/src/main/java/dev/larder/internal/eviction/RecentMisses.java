package dev.larder.internal.eviction;

/**
 * The hashes that one segment has lately missed, which tell a put that answers a miss from one that
 * nobody asked for. Readers write it without a lock. Now and then it is wrong, which is harmless.
 */
final class RecentMisses {
  private static final int SLOT_BITS = 6;
  private static final int SLOTS = 1 << SLOT_BITS;
  private static final int MISSES_PER_PUT = 4 * SLOTS;

  private final char[] fingerprints = new char[SLOTS];
  private int allowance = MISSES_PER_PUT;

  /** Only so many are noted after a put, so that a cache which only misses writes nothing. */
  void note(int hash) {
    if (allowance > 0) {
      allowance--;
      fingerprints[slotOf(hash)] = fingerprintOf(hash);
    }
  }

  /** Notes a put, and returns whether it answers a miss. */
  boolean answer(int hash) {
    allowance = MISSES_PER_PUT;
    int slot = slotOf(hash);
    boolean missed = fingerprints[slot] == fingerprintOf(hash);
    if (missed) {
      fingerprints[slot] = 0;
    }
    return missed;
  }

  private static int slotOf(int hash) {
    return (hash * 0x9e3779b9) >>> (Integer.SIZE - SLOT_BITS);
  }

  /** The lowest bits are the same throughout a segment. */
  private static char fingerprintOf(int hash) {
    return (char) ((hash >>> SLOT_BITS) | 1);
  }
}
