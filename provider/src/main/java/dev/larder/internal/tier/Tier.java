package dev.larder.internal.tier;

import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The store behind a cache, which holds every entry as a record at an address. It is called with no
 * segment lock held, and within one cache never for two writes of one address at once.
 *
 * <p>A failure is a {@link javax.cache.CacheException}, which the tier also logs, since a reader
 * will take it for a miss. The slots that were filled in before it stand. A closed tier throws
 * {@link IllegalStateException}.
 */
public interface Tier {
  /** The cache, as its tier sees it. None of these methods blocks or runs a user's code. */
  interface Owner {
    /** Returns the time in nanoseconds since the epoch. It does not jump with the system's. */
    long now();

    /** Whether the heap holds the entry, whose reads the tier then does not see. */
    boolean isOnHeap(String address);

    /** Whether the heap has room for any copy. That can change. */
    boolean keepsCopies();

    /** Returns how many copies the heap has, or {@link Long#MAX_VALUE} while it has room. */
    default long copiesWhenFull() {
      return Long.MAX_VALUE;
    }

    /** Drops the heap's copy of an entry, and any that is on its way there. */
    void invalidate(String address);

    void invalidateAll();

    /** Counts an entry that the tier has given up for lack of room, and invalidates it. */
    void evicted(String address);

    /** Whether the tier may delete an expired entry by itself, as no listener has to hear of it. */
    default boolean leavesExpiryToTier() {
      return false;
    }

    /** Counts an expired entry that the tier has deleted by itself. */
    default void expired() {}
  }

  /** Whether other nodes change it too. Such a tier leases its entries, and expires them itself. */
  boolean isShared();

  /** Whether it holds only what this cache has written since it was opened. */
  default boolean startsEmpty() {
    return false;
  }

  /** Returns null if its calls can only block, so that they have to be given a thread. */
  default @Nullable AsyncTier async() {
    return null;
  }

  /** Fills in each slot's record and deadline. An expired record may still be there. */
  void read(List<Slot> slots);

  /**
   * Reads, and keeps other nodes from writing. It waits for their changes, and beats their loads.
   */
  default void lock(List<Slot> slots) {
    read(slots);
  }

  /** Reads, and takes the right to store a loaded value, which any write revokes. Never waits. */
  default void reserve(List<Slot> slots) {
    read(slots);
  }

  /** Gives up a slot's lease, if it has one. Never fails or waits. */
  default void release(Slot slot) {}

  /** Revokes every reservation, on any node. */
  default void revokeLoads() {}

  /**
   * Stores or deletes each slot's record, and ends its lease. A slot whose reservation was revoked
   * is left unwritten; a lock that was lost is a failure.
   */
  void write(List<Slot> slots);

  /**
   * Hears that a change has met a {@link TierFailure}, so that the entry is not served again.
   *
   * @param version the only one that is out of date, or {@link Slot#NO_VERSION} for any
   */
  default void distrust(String address, long version) {}

  /** As {@link #distrust}, for every entry. */
  default void distrustAll() {}

  /** Moves a live entry's deadline, if its record still has this {@link Records#writtenAt}. */
  boolean touch(String address, long writtenAt, long deadline);

  /**
   * Meets each entry that stays throughout, and none twice. It holds nothing open between calls.
   */
  Iterator<Slot> scan();

  void clear();

  /** Returns a time before which no entry needs {@link #discardIfDue}. */
  default long earliestDeadline() {
    return Slot.NEVER;
  }

  /** Returns the addresses of some expired entries. */
  default List<String> due(int limit) {
    return List.of();
  }

  /** Deletes an entry if it has expired, and returns whether this call did so. */
  default boolean discardIfDue(String address) {
    return false;
  }

  /** Makes what was written survive a loss of power, where that is the tier's to do. */
  default void flush() {}

  /** Whether it can be written, as far as is known. */
  boolean isUp();

  /** Returns the number of entries, or -1 if the tier does not count them. */
  default long size() {
    return -1;
  }

  /** Returns the bytes that its entries take in direct memory, or -1 if they are elsewhere. */
  default long memoryUsed() {
    return -1;
  }

  /** Closes the tier, deleting its contents too if {@code destroy}. */
  void close(boolean destroy);
}
