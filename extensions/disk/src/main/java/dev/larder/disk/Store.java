package dev.larder.disk;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.threads.Background;
import dev.larder.internal.threads.CacheLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/**
 * One database and the shelves in it. It serialises their changes, and closes with the last shelf.
 */
final class Store {
  static final String DATABASE = "rocksdb";

  /** Work on a shelf's records. */
  interface Work<T> {
    T on(RecordStore records) throws RocksDBException;
  }

  /** Work on the whole database. */
  interface Upkeep {
    long on(Database database) throws RocksDBException;
  }

  final Folder folder;
  final boolean persistent;
  final FailedWrites failedWrites;

  /** Serialises changes, and is taken before {@link #handle}. */
  final ReentrantLock changes = new ReentrantLock();

  private final Map<String, Shelf> shelves = new ConcurrentHashMap<>();
  private final Handle handle = new Handle(shelves.values());
  private final Opener opener;
  private final Recovery recovery;

  private volatile boolean closed;

  /** A store that finds no room opens all the same, for reading. */
  Store(Folder folder, boolean persistent, long bound, Shelf first)
      throws IOException, RocksDBException {
    this.folder = folder;
    this.persistent = persistent;
    Path doubts = folder.path.resolve("doubts");
    failedWrites = new FailedWrites(doubts, this::log);
    opener = new Opener(folder, persistent, bound, failedWrites, shelves);
    recovery = new Recovery(folder, opener, handle, this::log);
    first.placeIn(this);
    shelves.put(first.prefix, first);
    if (Files.exists(doubts) && lacksDatabase()) {
      log("its files are missing, so it starts empty", null);
    }
    try {
      recovery.reopen();
    } catch (IOException | RocksDBException e) {
      if (!Faults.isNoRoom(e)) {
        handle.closeDatabase();
        throw e;
      }
      recovery.failed(e, System.nanoTime());
    }
    Resources.add(this);
  }

  private boolean lacksDatabase() {
    return Files.notExists(folder.path.resolve(DATABASE));
  }

  boolean isShared() {
    return folder.format == Folder.SHARED;
  }

  boolean isUp() {
    return recovery.failure() == null && !closed;
  }

  boolean isClosed() {
    return closed;
  }

  void add(Shelf shelf) throws IOException {
    changes.lock();
    try {
      requireUnused(shelf.prefix);
      if (!folder.isHeld()) {
        folder.restore();
        recovery.lostFolder();
      }
      shelf.placeIn(this);
      shelves.put(shelf.prefix, shelf);
      handle.admit(shelf);
    } catch (RocksDBException e) {
      recovery.failed(e, System.nanoTime());
    } finally {
      changes.unlock();
    }
  }

  private void requireUnused(String prefix) throws Folder.InUse {
    if (shelves.containsKey(prefix)) {
      throw new Folder.InUse(folder.path, "cache manager");
    }
  }

  <T> T read(Shelf shelf, Work<T> work) throws RocksDBException {
    handle.enter();
    try {
      RecordStore records = shelf.records;
      if (records == null) {
        shelf.requireOpen();
        throw shelf.refusal(requireNonNull(recovery.failure()));
      }
      return work.on(records);
    } finally {
      handle.leave();
    }
  }

  /** Does work that can be left undone, and returns its result or 0. */
  long ifOpen(Upkeep work) {
    if (!isUp() || !handle.tryToEnter()) {
      return 0;
    }
    try {
      Database open = handle.database();
      return open == null ? 0 : work.on(open);
    } catch (RocksDBException metByTheNextChange) {
      return 0;
    } finally {
      handle.leave();
    }
  }

  /** Runs a change, after mending the database if an earlier one has failed. */
  <T> T change(Shelf shelf, Work<T> work) {
    long start = System.nanoTime();
    changes.lock();
    try {
      shelf.requireOpen();
      recovery.mendIfFailed(shelf);
      try {
        return read(shelf, work);
      } catch (RocksDBException e) {
        if (!recovery.isOfFiles(e)) {
          throw e;
        }
        recovery.startAgain(e);
        return read(shelf, work);
      }
    } catch (IOException | RocksDBException e) {
      recovery.failed(e, start);
      throw shelf.refusal(e);
    } finally {
      changes.unlock();
    }
  }

  private void log(String what, @Nullable Throwable cause) {
    shelves.values().forEach(shelf -> new CacheLog(shelf.cache).warn(what, cause));
  }

  /** Deletes a shelf's entries. In a store of its own, or one that has failed, it takes no room. */
  void empty(Shelf shelf) {
    changes.lock();
    try {
      shelf.requireOpen();
      if (!isShared()) {
        recovery.startEmpty();
      } else if (!tryToDrop(shelf)) {
        disown(shelf);
        // So much may now be dead that new files pay.
        tryToDrop(shelf);
      }
    } catch (IOException | RocksDBException e) {
      recovery.failed(e, System.nanoTime());
      throw shelf.refusal(e);
    } finally {
      changes.unlock();
    }
  }

  /** Tries at once, however lately the store has failed. */
  private boolean tryToDrop(Shelf shelf) {
    recovery.endPause();
    try {
      return change(
          shelf,
          records -> {
            drop(records.database, shelf.prefix);
            shelf.open(records.database);
            return true;
          });
    } catch (CacheException logged) {
      return false;
    }
  }

  /** Moves a shelf to a new prefix. Its entries are then nobody's, and its neighbours' stay. */
  private void disown(Shelf shelf) throws IOException, RocksDBException {
    String prefix = Labels.newPrefix();
    handle.lockOutReaders();
    try {
      if (shelf.label != null) {
        shelf.label = Labels.move(shelf.label, prefix);
      }
      shelves.remove(shelf.prefix);
      shelves.put(prefix, shelf);
      shelf.prefix = prefix;
      shelf.records = null;
      handle.admit(shelf);
    } finally {
      handle.letReadersIn();
    }
    if (shelf.label != null && folder.isHeld()) {
      Labels.sync(shelf.label);
    }
  }

  private void drop(Database open, String prefix) throws RocksDBException {
    if (open.deleteAll(prefix)) {
      Background.executor().execute(() -> ifOpen(any -> any.compact(prefix)));
    }
  }

  /** Makes every change so far outlast a loss of power. */
  void sync(Shelf shelf) {
    changes.lock();
    try {
      opener.markSynced(
          change(
              shelf,
              records -> {
                records.database.rocks.syncWal();
                return records.database;
              }),
          /* closed= */ false);
    } catch (IOException e) {
      if (lacksDatabase()) {
        recovery.lostFolder();
      }
      throw shelf.refusal(e);
    } finally {
      changes.unlock();
    }
  }

  /** Deletes the entries of a persistent cache that is not open. */
  void destroy(Path label) throws IOException {
    changes.lock();
    try {
      requireUnused(Labels.prefixOf(label));
      forget(label, Labels.prefixOf(label));
    } finally {
      changes.unlock();
    }
  }

  /** Entries with no label that cannot be deleted now go at the next opening. */
  private void forget(@Nullable Path label, String prefix) throws IOException {
    if (label != null) {
      Files.deleteIfExists(label);
    }
    ifOpen(
        open -> {
          drop(open, prefix);
          return 0;
        });
  }

  /** Takes a shelf out. The store closes with its last. */
  void remove(Shelf shelf, boolean delete) throws IOException, RocksDBException {
    changes.lock();
    try {
      if (shelves.size() == 1) {
        close(shelf, delete);
      } else if (delete) {
        forget(shelf.label, shelf.prefix);
      } else if (isUp()) {
        sync(shelf);
      }
    } finally {
      shelf.closed = true;
      shelf.records = null;
      shelves.remove(shelf.prefix);
      changes.unlock();
    }
  }

  private void close(Shelf last, boolean delete) throws IOException, RocksDBException {
    boolean up = isUp();
    boolean unwanted = delete && last.label == null;
    last.closed = true;
    closed = true;
    Resources.remove(this);
    handle.lockOutReaders();
    try {
      if (delete && last.label != null) {
        Files.deleteIfExists(last.label);
        unwanted = Labels.prefixesIn(folder.path).isEmpty();
      }
      Database open = handle.database();
      if (!unwanted && up && open != null) {
        leaveAtRest(open, delete ? last : null);
      }
    } finally {
      handle.closeDatabase();
      handle.letReadersIn();
      folder.close(unwanted);
    }
  }

  private void leaveAtRest(Database open, @Nullable Shelf destroyed)
      throws IOException, RocksDBException {
    try {
      if (destroyed != null) {
        open.deleteAll(destroyed.prefix);
      }
      open.settle();
      open.compactDropped();
    } catch (RocksDBException e) {
      if (!Faults.isNoRoom(e)) {
        throw e;
      }
      // There is no room for tables, but the log holds everything.
      opener.markSyncedLog(open);
      return;
    }
    opener.markSynced(open, /* closed= */ true);
  }
}
