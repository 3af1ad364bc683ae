package dev.larder.offheap;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLongArray;
import javax.cache.CacheException;

/** A tier in direct memory, which sends each address to its {@link Shard}. */
final class OffHeapTier implements Tier {
  /** An entry has to fit one shard. */
  private static final long SMALLEST_SHARD = 16 << 20;

  private static final int MOST_SHARDS = 16;

  private final Pages pages;
  private final Owner owner;
  private final Shard[] shards;
  private final AtomicLongArray deadlines;
  private final AtomicBoolean warnedOfRoom = new AtomicBoolean();

  /** Unknown outside, so that nobody can choose keys that collide. */
  private final long seed;

  OffHeapTier(Pages pages, Owner owner, long seed) {
    this.pages = pages;
    this.owner = owner;
    this.seed = seed;
    long count = Math.max(1, Math.min(MOST_SHARDS, pages.size / SMALLEST_SHARD));
    shards = new Shard[(int) Long.highestOneBit(count)];
    deadlines = new AtomicLongArray(shards.length);
    Arrays.setAll(shards, number -> new Shard(pages, owner, deadlines, number));
  }

  private Shard.Key keyOf(String address) {
    byte[] bytes = address.getBytes(UTF_8);
    long hash = seed;
    for (byte each : bytes) {
      hash = Long.rotateLeft((hash ^ each) * 0x9e3779b97f4a7c15L, 29);
    }
    return new Shard.Key(bytes, (int) ((hash * 0x9e3779b97f4a7c15L) >>> 32));
  }

  /** The low bits choose the bucket. */
  private Shard shardOf(Shard.Key key) {
    return shards[(key.hash() >>> 28) & (shards.length - 1)];
  }

  @Override
  public boolean isShared() {
    return false;
  }

  @Override
  public boolean startsEmpty() {
    return true;
  }

  @Override
  public void read(List<Slot> slots) {
    for (Slot slot : slots) {
      read(slot, /* isUse= */ true);
    }
  }

  private void read(Slot slot, boolean isUse) {
    Shard.Key key = keyOf(slot.address);
    shardOf(key).read(key, slot, isUse);
  }

  /** If one has no room, the rest lose their old values too, since a writer may have the new. */
  @Override
  public void write(List<Slot> slots) {
    try {
      for (Slot slot : slots) {
        write(slot);
      }
    } catch (CacheException noRoom) {
      slots.stream().filter(slot -> !slot.written).forEach(slot -> write(new Slot(slot.address)));
      throw noRoom;
    }
  }

  private void write(Slot slot) {
    Shard.Key key = keyOf(slot.address);
    Shard shard = shardOf(key);
    byte[] record = slot.record;
    if (record == null) {
      shard.removeIfDue(key, Slot.NEVER);
      slot.written = true;
      return;
    }
    List<String> evicted = new ArrayList<>();
    try {
      slot.written = shard.put(key, slot, evicted);
    } finally {
      evicted.forEach(owner::evicted);
    }
    pages.logShortage();
    if (slot.written) {
      return;
    }
    if (Entries.blocksFor(key.address(), record) * (long) Blocks.DATA > shard.capacity()) {
      throw tooLarge(record.length, shard.capacity());
    }
    // The JVM has given the shard too little. For a cache that is an eviction, not a failure.
    slot.written = true;
    owner.evicted(slot.address);
  }

  private CacheException tooLarge(long bytes, long most) {
    var refusal =
        new CacheException(
            "An entry of %d bytes does not fit the off-heap-size of the cache '%s', which allows about %d"
                .formatted(bytes, pages.log.cache(), most));
    if (!warnedOfRoom.getAndSet(true)) {
      pages.log.warn("an entry was not stored; this is logged once", refusal);
    }
    return refusal;
  }

  @Override
  public boolean touch(String address, long writtenAt, long deadline) {
    Shard.Key key = keyOf(address);
    return shardOf(key).touch(key, writtenAt, deadline, owner.now());
  }

  @Override
  public Iterator<Slot> scan() {
    return new Iterator<>() {
      private final Queue<String> addresses = new ArrayDeque<>();
      private int shard;
      private long position;

      @Override
      public boolean hasNext() {
        while (addresses.isEmpty() && shard < shards.length) {
          position = shards[shard].list(position, addresses);
          if (position == Index.END) {
            shard++;
            position = 0;
          }
        }
        return !addresses.isEmpty();
      }

      @Override
      public Slot next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        Slot slot = new Slot(addresses.remove());
        read(slot, /* isUse= */ false);
        return slot;
      }
    };
  }

  @Override
  public void clear() {
    for (Shard shard : shards) {
      shard.clear();
    }
  }

  @Override
  public long earliestDeadline() {
    long earliest = Slot.NEVER;
    for (int number = 0; number < shards.length; number++) {
      earliest = Math.min(earliest, deadlines.get(number));
    }
    return earliest;
  }

  @Override
  public List<String> due(int limit) {
    long now = owner.now();
    List<String> due = new ArrayList<>();
    for (int number = 0; number < shards.length; number++) {
      if (due.size() < limit && deadlines.get(number) <= now) {
        shards[number].addDue(now, limit, due);
      }
    }
    return due;
  }

  @Override
  public boolean discardIfDue(String address) {
    Shard.Key key = keyOf(address);
    return shardOf(key).removeIfDue(key, owner.now());
  }

  @Override
  public boolean isUp() {
    return true;
  }

  @Override
  public long size() {
    return Arrays.stream(shards).mapToLong(Shard::size).sum();
  }

  @Override
  public long memoryUsed() {
    return Arrays.stream(shards).mapToLong(Shard::bytesUsed).sum();
  }

  @Override
  public void close(boolean destroy) {
    for (Shard shard : shards) {
      shard.close();
    }
    pages.close();
  }
}
