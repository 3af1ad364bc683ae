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
  private long usesSinceWarmRead;
  private boolean heapIsFull;
  private long reach;

  Warmth(Blocks blocks, Tier.Owner owner, int shards) {
    this.blocks = blocks;
    this.owner = owner;
    this.shards = shards;
  }

  /** Notes a read, and returns whether the heap should get a copy. */
  boolean read(int entry) {
    boolean warm = isWarm(entry);
    stamp(entry);
    usesSinceWarmRead = warm ? 0 : usesSinceWarmRead;
    return warm;
  }

  /**
   * As {@link #read}, for a write. While nothing recent is read here, as in a bulk load, its copy
   * would only push others out. If that is because the copies are doing their work, the next read
   * turns them on again.
   */
  boolean wrote(int entry, boolean isNew) {
    boolean warm = isNew || isWarm(entry);
    stamp(entry);
    return !heapIsFull || (warm && usesSinceWarmRead < LEAST_REACH);
  }

  private boolean isWarm(int entry) {
    return !heapIsFull || Integer.toUnsignedLong(now - blocks.getInt(entry, LAST_USE)) <= reach;
  }

  private void stamp(int entry) {
    blocks.putInt(entry, LAST_USE, ++now);
    usesSinceWarmRead++;
    if (now % USES_PER_LOOK == 0) {
      long copies = owner.copiesWhenFull();
      heapIsFull = copies != Long.MAX_VALUE;
      reach = heapIsFull ? Math.max(LEAST_REACH, TURNOVERS * copies) / shards : 0;
    }
  }
}
