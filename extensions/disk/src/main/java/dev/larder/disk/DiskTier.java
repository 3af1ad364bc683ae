package dev.larder.disk;

import dev.larder.internal.threads.Failures;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import dev.larder.jcache.LarderConfiguration;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import javax.cache.CacheException;
import org.rocksdb.RocksDBException;

/** A tier in a folder of its own. Reads run in parallel, and changes one at a time. */
final class DiskTier implements Tier {
  private static final int PAGE = 256;

  /** Less garbage than this is not worth a compaction. */
  private static final long LEAST_GARBAGE = 1 << 20;

  private final String cache;
  private final Folder folder;
  private final boolean persistent;
  private final Tier.Owner owner;
  private final DiskEvictor evictor;
  private final StoreGuard guard;
  private final AtomicBoolean warned = new AtomicBoolean();
  private final AtomicLong expiredBytes = new AtomicLong();

  DiskTier(String cache, Folder folder, LarderConfiguration<?, ?> configuration, Tier.Owner owner)
      throws IOException, RocksDBException {
    this.cache = cache;
    this.folder = folder;
    this.owner = owner;
    persistent = configuration.isDiskPersistent();
    evictor = new DiskEvictor(configuration.getDiskSize(), configuration.getDiskEntries(), owner);
    guard = new StoreGuard(cache, folder.path, configuration.getDiskSize(), owner, evictor);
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
        guard.changes.lock();
        try {
          tryRead(slot);
        } finally {
          guard.changes.unlock();
        }
      }
    } catch (RocksDBException | CacheException e) {
      slot.record = null;
      if (!warned.getAndSet(true)) {
        Failures.log(
            "A record of the cache '%s' cannot be read, and counts as a miss; this is logged once: %s"
                .formatted(cache, e.getMessage()),
            null);
      }
    }
  }

  private boolean tryRead(Slot slot) throws RocksDBException {
    slot.record = null;
    return guard.read(store -> guard.failedWrites.cover(slot.address) || store.read(slot));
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
              .formatted(bytes, cache));
    }
    guard.change(
        store -> {
          if (record == null) {
            store.remove(slot.address, store.find(slot.address));
          } else {
            store.put(slot.address, record, slot.deadline);
          }
          slot.written = true;
          evictor.enforce(store, slot.address, bytes);
          return true;
        });
  }

  /** Sees to it that the old value of a failed write is not served. */
  private void withdraw(String address) {
    guard.changes.lock();
    try {
      guard.requireOpen();
      if (guard.isUp()) {
        write(new Slot(address));
      } else if (guard.read(store -> store.find(address) != null)) {
        guard.failedWrites.add(address);
      }
    } catch (RocksDBException | CacheException unknown) {
      guard.failedWrites.add(address);
    } finally {
      guard.changes.unlock();
    }
  }

  @Override
  public boolean touch(String address, long writtenAt, long deadline) {
    return guard.change(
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
      return guard.read(store -> store.entriesAfter(address, PAGE));
    } catch (RocksDBException perhapsDamage) {
      return guard.change(store -> store.entriesAfter(address, PAGE));
    }
  }

  /** New files cost tens of milliseconds, so a few entries are deleted one by one. */
  @Override
  public void clear() {
    guard.changes.lock();
    try {
      if (guard.isUp() && size() <= PAGE) {
        pageAfter("").forEach(row -> write(new Slot(row.address())));
        return;
      }
    } catch (CacheException logged) {
      // Deleting the files may still work.
    } finally {
      guard.changes.unlock();
    }
    guard.empty();
  }

  @Override
  public long earliestDeadline() {
    RecordStore store = guard.peek();
    return store == null ? Slot.NEVER : store.earliest();
  }

  @Override
  public List<String> due(int limit) {
    long now = owner.now();
    List<String> due =
        guard.change(store -> store.soonest(limit)).stream()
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
      guard.read(
          store -> {
            if (expiredBytes.get() > Math.max(LEAST_GARBAGE, store.bytes())
                && store.bytes()
                    < store.database.tableBytes() / 2 + Database.bufferFor(Long.MAX_VALUE)) {
              expiredBytes.set(0);
              store.database.compact();
            }
            return true;
          });
    } catch (RocksDBException e) {
      throw guard.refusal(e);
    }
  }

  @Override
  public boolean discardIfDue(String address) {
    return guard.change(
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
    if (persistent) {
      guard.change(
          store -> {
            store.database.rocks.syncWal();
            return true;
          });
    }
  }

  @Override
  public boolean isUp() {
    return guard.isUp();
  }

  @Override
  public long size() {
    RecordStore store = guard.peek();
    return store == null ? 0 : store.count();
  }

  @Override
  public void close(boolean destroy) {
    try {
      try {
        if (persistent && !destroy && guard.isUp()) {
          guard.read(
              store -> {
                store.database.settle();
                return true;
              });
        }
      } finally {
        guard.close();
        folder.close(destroy || !persistent);
      }
    } catch (IOException | RocksDBException e) {
      if (destroy) {
        throw guard.refusal(e);
      }
      Failures.log("The disk tier of the cache '" + cache + "' failed to close", e);
    }
  }
}
