package dev.larder.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/** Opens a store's database, having made sure that it holds nothing that is out of date. */
final class Opener {
  private final Folder folder;
  private final Path path;
  private final boolean persistent;
  private final long bound;
  private final FailedWrites failedWrites;
  private final Map<String, Shelf> shelves;

  Opener(
      Folder folder,
      boolean persistent,
      long bound,
      FailedWrites failedWrites,
      Map<String, Shelf> shelves) {
    this.folder = folder;
    this.persistent = persistent;
    this.bound = bound;
    this.failedWrites = failedWrites;
    this.shelves = shelves;
    path = folder.path.resolve(Store.DATABASE);
  }

  /** Opens what is there. */
  Database open() throws IOException, RocksDBException {
    if (!folder.isHeld()) {
      throw new FileCheck.Damage("its folder was deleted");
    }
    SyncMark mark = SyncMark.read(path);
    boolean whole = failedWrites.load();
    if (!whole && !mark.closed() && Files.exists(path)) {
      throw new FileCheck.Damage("its list of failed writes is lost");
    } else if (failedWrites.coverEverything()) {
      return openEmpty(null);
    }
    FileCheck.beforeOpening(path, mark.closed());
    if (mark.closed()) {
      new SyncMark(mark.sequence(), /* closed= */ false).write(path);
    }
    Database database = new Database(path, bound, /* readOnly= */ false);
    try {
      FileCheck.afterOpening(database, mark.sequence());
      deleteUnwanted(database);
      return database;
    } catch (Throwable failure) {
      database.close();
      throw failure;
    }
  }

  private void deleteUnwanted(Database database) throws IOException, RocksDBException {
    int length = folder.format == Folder.SHARED ? Labels.PREFIX_LENGTH : 0;
    if (length > 0) {
      Set<String> wanted = clocks().keySet();
      for (String prefix : database.prefixes(length)) {
        if (!wanted.contains(prefix) && database.deleteAll(prefix)) {
          database.compact(prefix);
        }
      }
    }
    for (String key : failedWrites.keys()) {
      RecordStore records =
          new RecordStore(database, key.substring(0, Math.min(length, key.length())));
      String address = key.substring(Math.min(length, key.length()));
      records.remove(address, records.find(address));
    }
    if (!failedWrites.keys().isEmpty()) {
      markSyncedLog(database);
      failedWrites.clear();
    }
  }

  /** Puts every change so far on the disk, which takes no room. */
  void markSyncedLog(Database database) throws IOException, RocksDBException {
    database.rocks.syncWal();
    markSynced(database, /* closed= */ false);
  }

  /** Opens what is there, where there is no room to write. */
  Database openToRead() throws IOException, RocksDBException {
    if (!folder.isHeld()) {
      throw new FileCheck.Damage("its folder was deleted");
    }
    SyncMark mark = SyncMark.read(path);
    FileCheck.beforeOpening(path, mark.closed());
    Database database = new Database(path, bound, /* readOnly= */ true);
    try {
      FileCheck.afterOpening(database, mark.sequence());
      return database;
    } catch (Throwable failure) {
      database.close();
      throw failure;
    }
  }

  /** Deletes the files and starts with new ones, which takes no free room. */
  Database openEmpty(@Nullable Salvage salvage) throws IOException, RocksDBException {
    folder.restore();
    Trees.discard(path);
    for (Shelf shelf : shelves.values()) {
      shelf.owner.invalidateAll();
      if (shelf.label != null) {
        Labels.write(shelf.label);
      }
    }
    failedWrites.clear();
    Database database = new Database(path, bound, /* readOnly= */ false);
    try {
      if (salvage != null) {
        salvage.writeTo(database);
      }
      return database;
    } catch (Throwable failure) {
      database.close();
      throw failure;
    }
  }

  /** Returns what would be kept if the files were made anew; null if that would not pay. */
  @Nullable Salvage salvage(Database database) throws IOException {
    try {
      return Salvage.of(database, clocks(), Trees.bytesIn(path), failedWrites::cover);
    } catch (RocksDBException unreadable) {
      return null;
    }
  }

  /** Returns the time for the prefix of each cache that the store has, open or not. */
  private Map<String, Long> clocks() throws IOException {
    Map<String, Long> clocks = new HashMap<>();
    for (String prefix : Labels.prefixesIn(folder.path)) {
      clocks.put(prefix, TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis()));
    }
    shelves.forEach((prefix, shelf) -> clocks.put(prefix, shelf.owner.now()));
    return clocks;
  }

  /** Call when every change so far is on the disk. */
  void markSynced(Database database, boolean closed) throws IOException {
    if (persistent) {
      new SyncMark(database.rocks.getLatestSequenceNumber(), closed).write(path);
    }
  }
}
