package dev.larder.offheap;

import static dev.larder.offheap.Blocks.NONE;

import dev.larder.internal.threads.ShortLock;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import java.util.Collection;
import java.util.List;

/**
 * One slice of a tier, with an equal share of its size. Every touch of its memory is under its
 * lock, and a record is copied out before that is released; so no read meets freed or reused
 * memory.
 */
final class Shard {
  /** An address, as a shard looks it up. */
  @SuppressWarnings("ArrayRecordComponent") // it is never compared
  record Key(byte[] address, int hash) {}

  /** Bounds a hold of the lock by a walk. */
  private static final int BUCKETS_PER_STEP = 256;

  private final ShortLock lock = new ShortLock();
  private final Tier.Owner owner;
  private final String cache;
  private final Blocks blocks;
  private final Entries entries;
  private final Index index;
  private final Deadlines deadlines;
  private final EvictionQueue queue;
  private boolean closed;

  // Written under the lock.
  private volatile long earliest = Slot.NEVER;
  private int size;

  Shard(DirectMemory.Account account, long bytes, Tier.Owner owner) {
    this.owner = owner;
    cache = account.log.cache();
    blocks = new Blocks(account, bytes);
    entries = new Entries(blocks);
    index = new Index(blocks, entries);
    deadlines = new Deadlines(blocks, entries);
    queue = new EvictionQueue(blocks);
  }

  private void lock() {
    lock.lock();
    if (closed) {
      lock.unlock();
      throw new IllegalStateException("The cache '" + cache + "' is closed");
    }
  }

  private void unlockChanged() {
    try {
      if (earliest != deadlines.earliest()) {
        earliest = deadlines.earliest();
      }
    } finally {
      lock.unlock();
    }
  }

  long earliestDeadline() {
    return earliest;
  }

  /** Returns about the most bytes that an entry can have. */
  long capacity() {
    return (long) blocks.capacity() * Blocks.DATA;
  }

  /** Fills in a slot. Only a use counts towards keeping the entry. */
  void read(Key key, Slot slot, boolean isUse) {
    lock();
    try {
      int entry = index.find(key.hash(), key.address());
      slot.record = entry == NONE ? null : entries.record(entry);
      slot.deadline = entry == NONE ? Slot.NEVER : entries.deadline(entry);
      if (entry != NONE && isUse) {
        queue.noteRead(entry);
      }
    } finally {
      lock.unlock();
    }
  }

  /**
   * Stores a record, and lists the addresses that were evicted for it. Returns false if it cannot
   * be given room; the address then has no record.
   */
  boolean put(Key key, byte[] record, long deadline, List<String> evicted) {
    int length = Entries.blocksFor(key.address(), record);
    lock();
    try {
      int entry = index.find(key.hash(), key.address());
      if (entry != NONE && entries.blocksOf(entry) == length) {
        queue.noteWrite(entry);
      } else {
        int credits = entry == NONE ? 0 : queue.creditsOf(entry);
        delete(entry);
        if (!makeRoom(length, evicted)) {
          return false;
        }
        entry = entries.create(length, key.hash(), key.address());
        index.add(entry);
        queue.add(entry, credits);
        size++;
      }
      entries.setRecord(entry, record);
      deadlines.set(entry, deadline);
      return true;
    } finally {
      unlockChanged();
    }
  }

  /** The dead go first, then new memory is taken, and the living go last. */
  private boolean makeRoom(int length, List<String> evicted) {
    if (length > blocks.capacity()) {
      return false;
    }
    while (blocks.free() < length) {
      if (deadlines.first() != NONE
          && owner.leavesExpiryToTier()
          && deadlines.earliest() <= owner.now()) {
        delete(deadlines.first());
        owner.expired();
      } else if (blocks.grow()) {
        index.fit();
      } else if (blocks.free() + blocks.used() < length) {
        return false;
      } else {
        int victim = queue.victim(entry -> owner.isOnHeap(entries.address(entry)));
        evicted.add(entries.address(victim));
        delete(victim);
      }
    }
    return true;
  }

  /** Deletes an entry, if its deadline is no later than a time, and returns whether it did. */
  boolean removeIfDue(Key key, long time) {
    lock();
    try {
      int entry = index.find(key.hash(), key.address());
      boolean due = entry != NONE && entries.deadline(entry) <= time;
      delete(due ? entry : NONE);
      return due;
    } finally {
      unlockChanged();
    }
  }

  private void delete(int entry) {
    if (entry != NONE) {
      deadlines.set(entry, Slot.NEVER);
      queue.remove(entry);
      index.remove(entry);
      blocks.free(entry);
      size--;
    }
  }

  /** See {@link Tier#touch}. */
  boolean touch(Key key, long writtenAt, long deadline, long now) {
    lock();
    try {
      int entry = index.find(key.hash(), key.address());
      if (entry == NONE
          || entries.deadline(entry) <= now
          || entries.writtenAt(entry) != writtenAt) {
        return false;
      }
      deadlines.set(entry, deadline);
      return true;
    } finally {
      unlockChanged();
    }
  }

  void addDue(long now, int limit, List<String> addresses) {
    lock();
    try {
      deadlines.addDue(now, limit, addresses);
    } finally {
      lock.unlock();
    }
  }

  /** Lists the addresses from a position of {@link Index#visit} on, and returns the next. */
  long list(long from, Collection<String> addresses) {
    lock();
    try {
      long position = from;
      for (int step = 0; step < BUCKETS_PER_STEP && position < Index.END; step++) {
        position = index.visit(position, entry -> addresses.add(entries.address(entry)));
      }
      return position;
    } finally {
      lock.unlock();
    }
  }

  /** Needs no lock, as the figure is only shown. */
  int size() {
    return size;
  }

  /** Needs no lock either. */
  long bytesUsed() {
    return (long) blocks.used() * Blocks.BYTES;
  }

  void clear() {
    lock();
    try {
      release();
    } finally {
      unlockChanged();
    }
  }

  void close() {
    lock.lock();
    try {
      closed = true;
      release();
    } finally {
      unlockChanged();
    }
  }

  private void release() {
    size = 0;
    queue.forgetAll();
    deadlines.forgetAll();
    try {
      blocks.release();
    } finally {
      index.fit();
    }
  }
}
