package dev.larder.disk;

import dev.larder.internal.threads.Background;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/** A tier on a shelf of a store. Reads run in parallel, and changes one at a time. */
final class DiskTier implements Tier {
  private static final int PAGE = 256;
  private static final int MOST_CAUSES = 16;

  private final Shelf shelf;
  private final Store home;
  private final Tier.Owner owner;
  private final DiskEvictor evictor;
  private final CacheLog log;
  private final Set<String> causes = ConcurrentHashMap.newKeySet();
  private final AtomicLong expiredBytes = new AtomicLong();

  DiskTier(Shelf shelf) {
    this.shelf = shelf;
    home = shelf.store();
    owner = shelf.owner;
    evictor = shelf.evictor;
    log = new CacheLog(shelf.cache);
    RecordStore records = shelf.records;
    if ((records != null && evictor.isOver(records)) || needsCompaction()) {
      evictor.trimming = true;
      Background.executor().execute(this::trim);
    }
  }

  private boolean needsCompaction() {
    return !home.isShared()
        && home.ifOpen(database -> evictor.needsCompaction(database) ? 1 : 0) > 0;
  }

  /** Follows a bound that has been lowered, holding no writer up for long. */
  private void trim() {
    try {
      while (home.change(shelf, evictor::trim)) {
        // The lock is not fair.
        while (home.changes.hasQueuedThreads() && !home.changes.isLocked()) {
          LockSupport.parkNanos(10_000);
        }
      }
      home.ifOpen(database -> database.compact(shelf.prefix));
    } catch (CacheException | IllegalStateException failedOrClosed) {
      // From here on each write keeps to the bound.
    } finally {
      evictor.trimming = false;
    }
  }

  @Override
  public boolean isShared() {
    return false;
  }

  @Override
  public void read(List<Slot> slots) {
    for (Slot slot : slots) {
      readUnmarked(slot);
      if (slot.record != null) {
        evictor.markRead(slot.address);
      }
    }
  }

  /** A tier that cannot be read has nothing, and a write that follows will fail for itself. */
  private void readUnmarked(Slot slot) {
    try {
      if (!tryRead(slot)) {
        home.changes.lock();
        try {
          tryRead(slot);
        } finally {
          home.changes.unlock();
        }
      }
    } catch (RocksDBException | CacheException e) {
      slot.record = null;
      // What comes after the first colon is a file, an offset or a checksum.
      String cause = String.valueOf(e.getMessage());
      if (causes.size() < MOST_CAUSES && causes.add(cause.replaceAll("(?s)[:\\d].*", ""))) {
        log.warn(
            "a record cannot be read, and counts as a miss; this cause is logged once: " + cause,
            null);
      }
    }
  }

  private boolean isInDoubt(String address) {
    return !home.failedWrites.isEmpty() && home.failedWrites.cover(shelf.prefix + address);
  }

  private boolean tryRead(Slot slot) throws RocksDBException {
    slot.record = null;
    return home.read(shelf, store -> isInDoubt(slot.address) || store.read(slot));
  }

  @Override
  public void write(List<Slot> slots) {
    try {
      slots.forEach(this::write);
    } catch (CacheException failure) {
      slots.stream().filter(slot -> !slot.written).forEach(slot -> withdraw(slot.address));
      throw failure;
    }
  }

  private void write(Slot slot) {
    byte[] record = slot.record;
    long bytes = record == null ? 0 : RecordStore.bytesFor(slot.address, record);
    if (!evictor.canHold(bytes)) {
      throw new CacheException(
          "An entry of %d bytes does not fit the disk-size of the cache '%s'"
              .formatted(bytes, shelf.cache));
    }
    RecordStore.Lookup ahead = lookAhead(slot.address);
    home.change(
        shelf,
        store -> {
          RecordStore.Entry old = store.find(slot.address, ahead);
          if (record == null) {
            store.remove(slot.address, old);
          } else {
            store.put(slot.address, old, record, slot.deadline);
          }
          slot.written = true;
          evictor.enforce(store, slot.address);
          if (!home.isShared()) {
            evictor.compactIfOver(store.database, bytes);
          }
          return true;
        });
    Resources.charge(bytes + RecordStore.OVERHEAD);
  }

  private RecordStore.@Nullable Lookup lookAhead(String address) {
    try {
      return home.read(shelf, store -> store.lookAhead(address));
    } catch (RocksDBException | CacheException metAgainByTheChange) {
      return null;
    }
  }

  /** Sees to it that the old value of a failed write is not served. */
  private void withdraw(String address) {
    home.changes.lock();
    try {
      shelf.requireOpen();
      if (home.isUp()) {
        write(new Slot(address));
      } else if (home.read(shelf, store -> store.find(address) != null)) {
        home.failedWrites.add(shelf.prefix + address);
      }
    } catch (RocksDBException | CacheException unknown) {
      home.failedWrites.add(shelf.prefix + address);
    } finally {
      home.changes.unlock();
    }
  }

  @Override
  public boolean touch(String address, long writtenAt, long deadline) {
    Resources.charge(RecordStore.OVERHEAD);
    return home.change(
        shelf,
        store -> {
          RecordStore.Entry entry = store.find(address);
          if (entry == null || entry.writtenAt() != writtenAt || entry.deadline() <= owner.now()) {
            return false;
          }
          store.renew(address, entry, deadline);
          return true;
        });
  }

  @Override
  public Iterator<Slot> scan() {
    return new Iterator<>() {
      private final Queue<RecordStore.Row> page = new ArrayDeque<>();
      private String last = "";

      @Override
      public boolean hasNext() {
        return !page.isEmpty() || page.addAll(pageAfter(last));
      }

      @Override
      public Slot next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        last = page.remove().address();
        Slot slot = new Slot(last);
        readUnmarked(slot);
        return slot;
      }
    };
  }

  private List<RecordStore.Row> pageAfter(String address) {
    try {
      return home.read(shelf, store -> store.entriesAfter(address, PAGE));
    } catch (RocksDBException perhapsDamage) {
      return home.change(shelf, store -> store.entriesAfter(address, PAGE));
    }
  }

  /** New files cost tens of milliseconds, so a few entries are deleted one by one. */
  @Override
  public void clear() {
    home.changes.lock();
    try {
      if (home.isUp() && size() <= PAGE) {
        pageAfter("").forEach(row -> write(new Slot(row.address())));
        return;
      }
    } catch (CacheException logged) {
      // Deleting the files may still work.
    } finally {
      home.changes.unlock();
    }
    home.empty(shelf);
  }

  @Override
  public long earliestDeadline() {
    RecordStore store = shelf.records;
    return store == null ? Slot.NEVER : store.earliest();
  }

  @Override
  public List<String> due(int limit) {
    long now = owner.now();
    List<String> due =
        home.change(shelf, store -> store.soonest(limit)).stream()
            .filter(row -> row.number() <= now)
            .map(RecordStore.Row::address)
            .toList();
    if (due.isEmpty()) {
      compactIfMostlyExpired();
    }
    return due;
  }

  /** RocksDB compacts only as it is written to, which an idle cache is not. */
  private void compactIfMostlyExpired() {
    try {
      home.read(
          shelf,
          store -> {
            if (expiredBytes.get() > Math.max(Database.LEAST_GARBAGE, store.bytes())
                && store.bytes()
                    < store.database.tableBytes() / 2 + Database.bufferFor(Long.MAX_VALUE)) {
              expiredBytes.set(0);
              store.database.compact(shelf.prefix);
            }
            return true;
          });
    } catch (RocksDBException e) {
      throw shelf.refusal(e);
    }
  }

  @Override
  public boolean discardIfDue(String address) {
    return home.change(
        shelf,
        store -> {
          RecordStore.Entry entry = store.find(address);
          if (entry == null || entry.deadline() > owner.now()) {
            return false;
          }
          store.remove(address, entry);
          owner.invalidate(address);
          expiredBytes.addAndGet(entry.bytes());
          return true;
        });
  }

  @Override
  public void flush() {
    if (home.persistent) {
      home.sync(shelf);
    }
  }

  @Override
  public boolean isUp() {
    return home.isUp();
  }

  @Override
  public long size() {
    RecordStore store = shelf.records;
    return store == null ? 0 : store.count();
  }

  @Override
  public void close(boolean destroy) {
    try {
      Placement.close(shelf, destroy || !home.persistent);
    } catch (IOException | RocksDBException | CacheException e) {
      if (destroy) {
        throw shelf.refusal(e);
      }
      log.warn("its disk tier failed to close", e);
    }
  }
}
