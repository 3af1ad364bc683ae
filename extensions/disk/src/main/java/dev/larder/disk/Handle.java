package dev.larder.disk;

import java.util.Collection;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/**
 * Lends a store's open database to its shelves. RocksDB would crash the JVM if it were closed under
 * a call, so a call enters the handle, and whoever swaps the database locks the readers out.
 */
final class Handle {
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private final Collection<Shelf> shelves;

  private volatile @Nullable Database database;

  /** Takes a live view of the store's shelves. */
  Handle(Collection<Shelf> shelves) {
    this.shelves = shelves;
  }

  /** It stays open for a caller that has entered, or that holds {@link Store#changes}. */
  @Nullable Database database() {
    return database;
  }

  void enter() {
    lock.readLock().lock();
  }

  boolean tryToEnter() {
    return lock.readLock().tryLock();
  }

  void leave() {
    lock.readLock().unlock();
  }

  void lockOutReaders() {
    Database open = database;
    if (open != null) {
      open.stopCompacting();
    }
    lock.writeLock().lock();
  }

  void letReadersIn() {
    lock.writeLock().unlock();
  }

  /** Gives a shelf its records, if the database is open. */
  void admit(Shelf shelf) throws RocksDBException {
    Database open = database;
    if (open != null) {
      shelf.open(open);
    }
  }

  void adopt(Database opened) throws RocksDBException {
    database = opened;
    for (Shelf shelf : shelves) {
      shelf.open(opened);
    }
  }

  void closeDatabase() {
    shelves.forEach(shelf -> shelf.records = null);
    Database old = database;
    database = null;
    if (old != null) {
      old.close();
    }
  }
}
