package dev.larder.offheap;

import static dev.larder.offheap.Blocks.NONE;
import static dev.larder.offheap.Entries.HASH;
import static dev.larder.offheap.Entries.NEXT_IN_BUCKET;

import dev.larder.offheap.Blocks.Column;
import java.util.function.IntConsumer;

/**
 * Finds a shard's entries, by linear hashing: a bucket is added at a time, and takes half of one
 * older bucket's entries. So the table never stops to be rebuilt.
 */
final class Index {
  /** A walk's position when it has passed every hash. */
  static final long END = 1L << Integer.SIZE;

  private static final int BUCKETS_PER_ENTRY = 3;

  private final Blocks blocks;
  private final Entries entries;
  private int buckets;

  Index(Blocks blocks, Entries entries) {
    this.blocks = blocks;
    this.entries = entries;
  }

  private int mask() {
    return 2 * Integer.highestOneBit(buckets) - 1;
  }

  private int bucketOf(int hash) {
    int bucket = hash & mask();
    return bucket < buckets ? bucket : hash & (mask() >>> 1);
  }

  int find(int hash, byte[] address) {
    int entry = buckets == 0 ? NONE : blocks.get(Column.BUCKET, bucketOf(hash));
    while (entry != NONE && !(blocks.getInt(entry, HASH) == hash && entries.isAt(entry, address))) {
      entry = blocks.getInt(entry, NEXT_IN_BUCKET);
    }
    return entry;
  }

  void add(int entry) {
    int bucket = bucketOf(blocks.getInt(entry, HASH));
    blocks.putInt(entry, NEXT_IN_BUCKET, blocks.get(Column.BUCKET, bucket));
    blocks.set(Column.BUCKET, bucket, entry);
  }

  void remove(int entry) {
    int bucket = bucketOf(blocks.getInt(entry, HASH));
    int after = blocks.getInt(entry, NEXT_IN_BUCKET);
    int before = blocks.get(Column.BUCKET, bucket);
    if (before == entry) {
      blocks.set(Column.BUCKET, bucket, after);
      return;
    }
    for (int next; (next = blocks.getInt(before, NEXT_IN_BUCKET)) != entry; ) {
      before = next;
    }
    blocks.putInt(before, NEXT_IN_BUCKET, after);
  }

  void forgetAll() {
    buckets = 0;
  }

  /** Makes buckets for so many entries. More would only fall out of the processor's cache. */
  void growFor(int size) {
    if (buckets == 0) {
      blocks.set(Column.BUCKET, buckets++, NONE);
    }
    while (buckets < Math.min(blocks.count(), (long) BUCKETS_PER_ENTRY * size)) {
      int split = buckets - Integer.highestOneBit(buckets);
      int entry = blocks.get(Column.BUCKET, split);
      blocks.set(Column.BUCKET, split, NONE);
      blocks.set(Column.BUCKET, buckets++, NONE);
      for (int next; entry != NONE; entry = next) {
        next = blocks.getInt(entry, NEXT_IN_BUCKET);
        add(entry);
      }
    }
  }

  /**
   * Shows the entries of one bucket, and returns the position of the next. A position is a hash
   * with its bits reversed. In that order a bucket is a range, which a split only divides, so a
   * walk holds nothing and still meets each entry once.
   */
  long visit(long position, IntConsumer visitor) {
    if (buckets == 0) {
      return END;
    }
    int bucket = bucketOf(Integer.reverse((int) position));
    for (int entry = blocks.get(Column.BUCKET, bucket);
        entry != NONE;
        entry = blocks.getInt(entry, NEXT_IN_BUCKET)) {
      if (Integer.toUnsignedLong(Integer.reverse(blocks.getInt(entry, HASH))) >= position) {
        visitor.accept(entry);
      }
    }
    int half = Integer.highestOneBit(buckets);
    boolean wasSplit = (bucket & (half - 1)) < buckets - half;
    long width = END / half / (wasSplit ? 2 : 1);
    return (position & -width) + width;
  }
}
