package dev.larder.offheap;

import static dev.larder.offheap.Blocks.NONE;
import static java.util.Objects.requireNonNull;

import dev.larder.internal.threads.ShortLock;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import java.lang.ref.Reference;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;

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
  private final Warmth warmth;
  private boolean closed;
  private int size;

  /**
   * Each shard's earliest deadline, which it writes under its lock. Every write to the cache reads
   * them all, so they lie together and away from what changes often.
   */
  private final AtomicLongArray earliest;

  private final int number;

  Shard(Pages pages, Tier.Owner owner, AtomicLongArray earliest, int number) {
    int shards = earliest.length();
    this.earliest = earliest;
    this.number = number;
    earliest.set(number, Slot.NEVER);
    this.owner = owner;
    cache = pages.log.cache();
    blocks = new Blocks(pages, shards);
    entries = new Entries(blocks);
    index = new Index(blocks, entries);
    deadlines = new Deadlines(blocks, entries);
    queue = new EvictionQueue(blocks);
    warmth = new Warmth(blocks, owner, shards);
  }

  private void lock() {
    lock.lock();
    if (closed) {
      unlock();
      throw new IllegalStateException("The cache '" + cache + "' is closed");
    }
  }

  /** The pages are freed once nothing refers to them, which must not be in the middle of a step. */
  private void unlock() {
    try {
      lock.unlock();
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private void unlockChanged() {
    try {
      if (earliest.get(number) != deadlines.earliest()) {
        earliest.set(number, deadlines.earliest());
      }
    } finally {
      unlock();
    }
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
        slot.copyable = warmth.read(entry);
      }
    } finally {
      unlock();
    }
  }

  /**
   * Stores a slot's record, and lists the addresses that were evicted for it. Returns false if it
   * cannot be given room; the address then has no record.
   */
  boolean put(Key key, Slot slot, List<String> evicted) {
    byte[] record = requireNonNull(slot.record);
    int length = Entries.blocksFor(key.address(), record);
    lock();
    try {
      int entry = index.find(key.hash(), key.address());
      if (entry != NONE && entries.blocksOf(entry) == length) {
        queue.noteWrite(entry);
        slot.copyable = warmth.wrote(entry, /* isNew= */ false);
      } else {
        int credits = entry == NONE ? 0 : queue.creditsOf(entry);
        delete(entry);
        if (!makeRoom(length, evicted)) {
          return false;
        }
        entry = entries.create(length, key.hash(), key.address());
        index.growFor(++size);
        index.add(entry);
        queue.add(entry, credits);
        slot.copyable = warmth.wrote(entry, /* isNew= */ true);
      }
      entries.setRecord(entry, record);
      deadlines.set(entry, slot.deadline);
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
      } else if (!blocks.grow()) {
        if (blocks.free() + blocks.used() < length) {
          return false;
        }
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
      unlock();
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
      unlock();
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
      forgetAll();
    } finally {
      unlockChanged();
    }
  }

  void close() {
    lock.lock();
    try {
      closed = true;
      forgetAll();
      blocks.forgetPages();
    } finally {
      unlockChanged();
    }
  }

  private void forgetAll() {
    size = 0;
    queue.forgetAll();
    deadlines.forgetAll();
    index.forgetAll();
    blocks.freeAll();
  }
}
