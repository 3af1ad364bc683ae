package dev.larder.disk;

import dev.larder.internal.tier.Tier;
import java.util.ArrayDeque;
import java.util.Queue;
import org.rocksdb.RocksDBException;

/**
 * Holds a disk tier to its bounds. Entries leave in the order of their writing, but one that has
 * been read since, or is on the heap, goes round again. Changes are serialised by the caller.
 */
final class DiskEvictor {
  /** The rest of the bound is for the log, and for what is dead and not yet compacted. */
  private static final double LIVE_SHARE = 0.7;

  private static final int PAGE = 64;

  /** Bounds one eviction's work when everything is in use. */
  private static final int MOST_SPARED = 64;

  private static final int MOST_MARK_BITS = 20;
  private static final int FEWEST_MARK_BITS = 12;

  /** No entry is charged less. */
  private static final int SMALLEST_ENTRY = 128;

  private final long bound;
  private final long mostEntries;
  private final Tier.Owner owner;

  /**
   * A bit for each of up to a million classes of address. Readers race on it, which loses only
   * marks.
   */
  private final byte[] marks;

  private final int markBits;

  private final Queue<RecordStore.Row> upcoming = new ArrayDeque<>();
  private long cursor;
  private long writtenSinceCheck;

  /** Whether it began beyond its bounds, and is being brought within them in the background. */
  volatile boolean trimming;

  DiskEvictor(long bound, long mostEntries, Tier.Owner owner) {
    this.bound = bound;
    this.mostEntries = mostEntries;
    this.owner = owner;
    long entries = Math.min(mostEntries, bound / SMALLEST_ENTRY);
    markBits =
        Math.max(
            FEWEST_MARK_BITS, Math.min(MOST_MARK_BITS, 67 - Long.numberOfLeadingZeros(entries)));
    marks =
        new byte
            [bound == Long.MAX_VALUE && mostEntries == Long.MAX_VALUE ? 0 : 1 << (markBits - 3)];
  }

  /** Starts again, on a database that has just been opened. */
  void reset() {
    upcoming.clear();
    cursor = 0;
  }

  boolean canHold(long bytes) {
    return bytes <= bound * LIVE_SHARE;
  }

  void markRead(String address) {
    int bit = bitOf(address);
    if (marks.length > 0) {
      marks[bit >>> 3] |= (byte) (1 << (bit & 7));
    }
  }

  private boolean takeMark(String address) {
    int bit = bitOf(address);
    boolean marked = (marks[bit >>> 3] & (1 << (bit & 7))) != 0;
    marks[bit >>> 3] &= (byte) ~(1 << (bit & 7));
    return marked;
  }

  private int bitOf(String address) {
    return (address.hashCode() * 0x9e3779b9) >>> (Integer.SIZE - markBits);
  }

  boolean isOver(RecordStore store) {
    return !canHold(store.bytes()) || store.count() > mostEntries;
  }

  /** Whether the files of a store of its own take more than they should. */
  boolean needsCompaction(Database database) throws RocksDBException {
    return database.tableBytes() > bound - 3 * Database.bufferFor(bound);
  }

  /** Evicts a few entries, and returns whether there is more to do. */
  boolean trim(RecordStore store) throws RocksDBException {
    return evict(store, "", PAGE);
  }

  /**
   * Evicts until the bounds hold, or only a few entries while it is trimming. {@code written} goes
   * only if nothing else is left.
   */
  void enforce(RecordStore store, String written) throws RocksDBException {
    evict(store, written, trimming ? 4 : Long.MAX_VALUE);
  }

  private boolean evict(RecordStore store, String written, long most) throws RocksDBException {
    int spared = 0;
    for (long evicted = 0; isOver(store); ) {
      if (evicted == most) {
        return true;
      }
      if (upcoming.isEmpty() && !upcoming.addAll(store.queueFrom(cursor, PAGE))) {
        break;
      }
      RecordStore.Row row = upcoming.remove();
      cursor = row.number() + 1;
      String address = row.address();
      RecordStore.Entry entry = store.find(address);
      if (entry == null || entry.sequence() != row.number()) {
        continue;
      }
      boolean hot =
          (takeMark(address) || owner.isOnHeap(address))
              && spared++ < Math.min(MOST_SPARED, store.count());
      if (hot || (address.equals(written) && store.count() > 1)) {
        store.renew(address, entry, entry.deadline());
      } else {
        store.remove(address, entry);
        owner.evicted(address);
        evicted++;
      }
    }
    return false;
  }

  /** RocksDB's own compactions normally keep up; if they do not, the writer waits for one. */
  void compactIfOver(Database database, long bytes) throws RocksDBException {
    long buffer = Database.bufferFor(bound);
    writtenSinceCheck += bytes;
    if (writtenSinceCheck > buffer) {
      writtenSinceCheck = 0;
      if (!trimming && needsCompaction(database)) {
        database.compact("");
      }
    }
  }
}
