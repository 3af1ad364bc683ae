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
  private final Space space;
  private final Vault vault;
  private final AtomicBoolean warned = new AtomicBoolean();
  private final AtomicLong expiredBytes = new AtomicLong();

  DiskTier(String cache, Folder folder, LarderConfiguration<?, ?> configuration, Tier.Owner owner)
      throws IOException, RocksDBException {
    this.cache = cache;
    this.folder = folder;
    this.owner = owner;
    persistent = configuration.isDiskPersistent();
    space = new Space(configuration.getDiskSize(), configuration.getDiskEntries(), owner);
    vault = new Vault(cache, folder.path, configuration.getDiskSize(), owner, space);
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
        space.markRead(slot.address);
      }
    }
  }

  /** A tier that cannot be read has nothing, and a write that follows will fail for itself. */
  private void readUnmarked(Slot slot) {
    try {
      if (!tryRead(slot)) {
        vault.changes.lock();
        try {
          tryRead(slot);
        } finally {
          vault.changes.unlock();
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
    return vault.read(ledger -> vault.doubts.cover(slot.address) || ledger.read(slot));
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
    long bytes = record == null ? 0 : Ledger.bytesFor(slot.address, record);
    if (!space.canHold(bytes)) {
      throw new CacheException(
          "An entry of %d bytes does not fit the disk-size of the cache '%s'"
              .formatted(bytes, cache));
    }
    vault.change(
        ledger -> {
          if (record == null) {
            ledger.remove(slot.address, ledger.find(slot.address));
          } else {
            ledger.put(slot.address, record, slot.deadline);
          }
          slot.written = true;
          space.enforce(ledger, slot.address, bytes);
          return true;
        });
  }

  /** Sees to it that the old value of a failed write is not served. */
  private void withdraw(String address) {
    vault.changes.lock();
    try {
      vault.requireOpen();
      if (vault.isUp()) {
        write(new Slot(address));
      } else if (vault.read(ledger -> ledger.find(address) != null)) {
        vault.doubts.add(address);
      }
    } catch (RocksDBException | CacheException unknown) {
      vault.doubts.add(address);
    } finally {
      vault.changes.unlock();
    }
  }

  @Override
  public boolean touch(String address, long writtenAt, long deadline) {
    return vault.change(
        ledger -> {
          Ledger.Entry entry = ledger.find(address);
          if (entry == null || entry.writtenAt() != writtenAt || entry.deadline() <= owner.now()) {
            return false;
          }
          ledger.renew(address, entry, deadline);
          return true;
        });
  }

  @Override
  public Iterator<Slot> scan() {
    return new Iterator<>() {
      private final Queue<Ledger.Row> page = new ArrayDeque<>();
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

  private List<Ledger.Row> pageAfter(String address) {
    try {
      return vault.read(ledger -> ledger.entriesAfter(address, PAGE));
    } catch (RocksDBException perhapsDamage) {
      return vault.change(ledger -> ledger.entriesAfter(address, PAGE));
    }
  }

  /** New files cost tens of milliseconds, so a few entries are deleted one by one. */
  @Override
  public void clear() {
    vault.changes.lock();
    try {
      if (vault.isUp() && size() <= PAGE) {
        pageAfter("").forEach(row -> write(new Slot(row.address())));
        return;
      }
    } catch (CacheException logged) {
      // Deleting the files may still work.
    } finally {
      vault.changes.unlock();
    }
    vault.empty();
  }

  @Override
  public long earliestDeadline() {
    Ledger ledger = vault.peek();
    return ledger == null ? Slot.NEVER : ledger.earliest();
  }

  @Override
  public List<String> due(int limit) {
    long now = owner.now();
    List<String> due =
        vault.change(ledger -> ledger.soonest(limit)).stream()
            .filter(row -> row.number() <= now)
            .map(Ledger.Row::address)
            .toList();
    if (due.isEmpty()) {
      compactIfMostlyExpired();
    }
    return due;
  }

  /** RocksDB compacts only as it is written to, which an idle cache is not. */
  private void compactIfMostlyExpired() {
    try {
      vault.read(
          ledger -> {
            if (expiredBytes.get() > Math.max(LEAST_GARBAGE, ledger.bytes())
                && ledger.bytes()
                    < ledger.database.tableBytes() / 2 + Database.bufferFor(Long.MAX_VALUE)) {
              expiredBytes.set(0);
              ledger.database.compact();
            }
            return true;
          });
    } catch (RocksDBException e) {
      throw vault.refusal(e);
    }
  }

  @Override
  public boolean discardIfDue(String address) {
    return vault.change(
        ledger -> {
          Ledger.Entry entry = ledger.find(address);
          if (entry == null || entry.deadline() > owner.now()) {
            return false;
          }
          ledger.remove(address, entry);
          owner.invalidate(address);
          expiredBytes.addAndGet(entry.bytes());
          return true;
        });
  }

  @Override
  public void flush() {
    if (persistent) {
      vault.change(
          ledger -> {
            ledger.database.rocks.syncWal();
            return true;
          });
    }
  }

  @Override
  public boolean isUp() {
    return vault.isUp();
  }

  @Override
  public long size() {
    Ledger ledger = vault.peek();
    return ledger == null ? 0 : ledger.count();
  }

  @Override
  public void close(boolean destroy) {
    try {
      try {
        if (persistent && !destroy && vault.isUp()) {
          vault.read(
              ledger -> {
                ledger.database.settle();
                return true;
              });
        }
      } finally {
        vault.close();
        folder.close(destroy || !persistent);
      }
    } catch (IOException | RocksDBException e) {
      if (destroy) {
        throw vault.refusal(e);
      }
      Failures.log("The disk tier of the cache '" + cache + "' failed to close", e);
    }
  }
}
