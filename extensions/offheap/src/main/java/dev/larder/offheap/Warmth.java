package dev.larder.offheap;

import static dev.larder.offheap.Entries.LAST_USE;

import dev.larder.internal.tier.Tier;

/**
 * Tells which of a shard's entries are worth a copy on the heap. To make a copy and evict another
 * costs as much as a read here, so it is wasted on an entry that comes back only after the heap has
 * turned over several times. Time is counted in the shard's uses.
 */
final class Warmth {
  private static final int TURNOVERS = 4;
  private static final int LEAST_REACH = 4096;
  private static final int USES_PER_LOOK = 256;

  private final Blocks blocks;
  private final Tier.Owner owner;
  private final int shards;
  private int now;
  private long reach = Long.MAX_VALUE;

  Warmth(Blocks blocks, Tier.Owner owner, int shards) {
    this.blocks = blocks;
    this.owner = owner;
    this.shards = shards;
  }

  /** Notes a use of an entry, and returns whether the last one was recent. */
  boolean use(int entry) {
    long gap = Integer.toUnsignedLong(now - blocks.getInt(entry, LAST_USE));
    start(entry);
    return gap <= reach;
  }

  void start(int entry) {
    blocks.putInt(entry, LAST_USE, ++now);
    if (now % USES_PER_LOOK == 0) {
      long copies = Math.min(owner.copiesWhenFull(), Long.MAX_VALUE / TURNOVERS);
      reach = Math.max(LEAST_REACH, TURNOVERS * copies) / shards;
    }
  }
}
