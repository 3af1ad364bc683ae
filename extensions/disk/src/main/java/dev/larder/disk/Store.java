package dev.larder.disk;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.threads.Background;
import dev.larder.internal.threads.CacheLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/**
 * Lends one database out to its shelves, and reopens it after a failure. RocksDB takes no more
 * writes once one has failed, and would crash the JVM if it were closed under a call.
 */
final class Store {
  static final String DATABASE = "rocksdb";

  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  /** A second failure within this time is put down to the files. */
  private static final long RELAPSE_NANOS = TimeUnit.MINUTES.toNanos(1);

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

  private final ReadWriteLock handle = new ReentrantReadWriteLock();
  private final Map<String, Shelf> shelves = new ConcurrentHashMap<>();
  private final Opener opener;

  private volatile @Nullable Database database;
  private volatile @Nullable Exception failure;
  private volatile boolean closed;

  // Guarded by changes.
  private long nextAttempt;
  private long relapseUntil = System.nanoTime();

  /** A store that finds no room opens all the same, for reading. */
  Store(Folder folder, boolean persistent, long bound, Shelf first)
      throws IOException, RocksDBException {
    this.folder = folder;
    this.persistent = persistent;
    Path doubts = folder.path.resolve("doubts");
    failedWrites = new FailedWrites(doubts, this::log);
    opener = new Opener(folder, persistent, bound, failedWrites, shelves);
    first.placeIn(this);
    shelves.put(first.prefix, first);
    if (Files.exists(doubts) && lacksDatabase()) {
      log("its files are missing, so it starts empty", null);
    }
    try {
      reopen();
    } catch (IOException | RocksDBException e) {
      if (!Faults.isNoRoom(e)) {
        closeDatabase();
        throw e;
      }
      failed(e, System.nanoTime());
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
    return failure == null && !closed;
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
        lostFolder();
      }
      shelf.placeIn(this);
      shelves.put(shelf.prefix, shelf);
      if (database != null) {
        shelf.open(database);
      }
    } catch (RocksDBException e) {
      failed(e, System.nanoTime());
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
    handle.readLock().lock();
    try {
      RecordStore records = shelf.records;
      if (records == null) {
        shelf.requireOpen();
        throw shelf.refusal(requireNonNull(failure));
      }
      return work.on(records);
    } finally {
      handle.readLock().unlock();
    }
  }

  /** Does work that can be left undone, and returns its result or 0. */
  long ifOpen(Upkeep work) {
    if (!isUp() || !handle.readLock().tryLock()) {
      return 0;
    }
    try {
      Database open = database;
      return open == null ? 0 : work.on(open);
    } catch (RocksDBException metByTheNextChange) {
      return 0;
    } finally {
      handle.readLock().unlock();
    }
  }

  /** Runs a change, after mending the database if an earlier one has failed. */
  <T> T change(Shelf shelf, Work<T> work) {
    long start = System.nanoTime();
    changes.lock();
    try {
      shelf.requireOpen();
      Exception earlier = failure;
      if (earlier != null) {
        if (System.nanoTime() - nextAttempt < 0) {
          throw shelf.refusal(earlier);
        }
        mend(earlier);
      }
      try {
        return read(shelf, work);
      } catch (RocksDBException e) {
        if (!isOfFiles(e)) {
          throw e;
        }
        startAgain(e);
        return read(shelf, work);
      }
    } catch (IOException | RocksDBException e) {
      failed(e, start);
      throw shelf.refusal(e);
    } finally {
      changes.unlock();
    }
  }

  private boolean isOfFiles(RocksDBException e) {
    boolean relapse = System.nanoTime() - relapseUntil < 0;
    if (Faults.mayBeOfFiles(e)) {
      relapseUntil = System.nanoTime() + RELAPSE_NANOS;
    }
    return Faults.isDamage(e) || (Faults.mayBeOfFiles(e) && (relapse || !folder.isHeld()));
  }

  private void mend(Exception cause) throws IOException, RocksDBException {
    Database open = database;
    Salvage salvage = open != null && Faults.isNoRoom(cause) ? opener.salvage(open) : null;
    if (salvage != null) {
      log(
          "its disk is full of what has expired or been replaced, so its files are made anew"
              + (salvage.lost == 0 ? "" : ", without " + salvage.lost + " live entries"),
          null);
      replace(() -> opener.openEmpty(salvage));
    } else if (cause instanceof FileCheck.Damage) {
      startAgain(cause);
    } else {
      reopen();
    }
  }

  /** A slow attempt is followed by a long pause, of up to two seconds. */
  private void failed(Exception cause, long attemptBegan) {
    if (failure == null) {
      log("its disk tier has failed; writes fail until that can be reopened", cause);
    }
    failure = cause;
    long now = System.nanoTime();
    nextAttempt = now + Math.max(RETRY_NANOS, Math.min(10 * RETRY_NANOS, 2 * (now - attemptBegan)));
  }

  /** Has the next change make new files, which needs no pause. */
  private void lostFolder() {
    failed(new FileCheck.Damage("its folder was deleted"), System.nanoTime());
    nextAttempt = System.nanoTime();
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
        replace(() -> opener.openEmpty(null));
      } else if (!tryToDrop(shelf)) {
        disown(shelf);
        // So much may now be dead that new files pay.
        tryToDrop(shelf);
      }
    } catch (IOException | RocksDBException e) {
      failed(e, System.nanoTime());
      throw shelf.refusal(e);
    } finally {
      changes.unlock();
    }
  }

  /** Tries at once, however lately the store has failed. */
  private boolean tryToDrop(Shelf shelf) {
    nextAttempt = System.nanoTime();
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
    lockOutReaders();
    try {
      if (shelf.label != null) {
        shelf.label = Labels.move(shelf.label, prefix);
      }
      shelves.remove(shelf.prefix);
      shelves.put(prefix, shelf);
      shelf.prefix = prefix;
      shelf.records = null;
      if (database != null) {
        shelf.open(database);
      }
    } finally {
      handle.writeLock().unlock();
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

  /** Damage beyond one record may hide a later write, so nothing that is left can be trusted. */
  private void startAgain(Exception damage) throws IOException, RocksDBException {
    log("its files are damaged, so it starts empty: " + damage.getMessage(), null);
    replace(() -> opener.openEmpty(null));
  }

  private void reopen() throws IOException, RocksDBException {
    try {
      replace(opener::open);
    } catch (IOException | RocksDBException e) {
      if (!Faults.mayBeOfFiles(e)) {
        throw e;
      }
      startAgain(e);
    }
  }

  private interface Opening {
    Database open() throws IOException, RocksDBException;
  }

  private void replace(Opening opening) throws IOException, RocksDBException {
    lockOutReaders();
    try {
      closeDatabase();
      adopt(opening.open());
      failure = null;
    } catch (IOException | RocksDBException e) {
      if (failure == null && !Faults.mayBeOfFiles(e)) {
        log("its disk tier has failed; writes fail until that can be reopened", e);
      }
      failure = e;
      if (database == null && !Faults.mayBeOfFiles(e)) {
        keepReading();
      }
      throw e;
    } finally {
      handle.writeLock().unlock();
    }
  }

  private void lockOutReaders() {
    Database open = database;
    if (open != null) {
      open.stopCompacting();
    }
    handle.writeLock().lock();
  }

  private void adopt(Database opened) throws RocksDBException {
    database = opened;
    for (Shelf shelf : shelves.values()) {
      shelf.open(opened);
    }
  }

  private void keepReading() {
    try {
      adopt(opener.openToRead());
    } catch (IOException | RocksDBException unreadableToo) {
      // Reads are misses until the next attempt.
    }
  }

  private void closeDatabase() {
    shelves.values().forEach(shelf -> shelf.records = null);
    Database old = database;
    database = null;
    if (old != null) {
      old.close();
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
        lostFolder();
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
    lockOutReaders();
    try {
      if (delete && last.label != null) {
        Files.deleteIfExists(last.label);
        unwanted = Labels.prefixesIn(folder.path).isEmpty();
      }
      Database open = database;
      if (!unwanted && up && open != null) {
        leaveAtRest(open, delete ? last : null);
      }
    } finally {
      closeDatabase();
      handle.writeLock().unlock();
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
