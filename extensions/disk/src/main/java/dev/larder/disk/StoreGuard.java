package dev.larder.disk;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.threads.Failures;
import dev.larder.internal.tier.Tier;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/**
 * Lends out a cache's {@link RecordStore}, and reopens it after a failure. RocksDB takes no more
 * writes once one has failed, and would crash the JVM if it were closed under a call.
 */
final class StoreGuard {
  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  /** Work on the store. */
  interface Work<T> {
    T on(RecordStore store) throws RocksDBException;
  }

  final FailedWrites failedWrites;

  /** Serialises changes, and is taken before {@link #handle}. */
  final ReentrantLock changes = new ReentrantLock();

  private final ReadWriteLock handle = new ReentrantReadWriteLock();
  private final String cache;
  private final Path path;
  private final long bound;
  private final Tier.Owner owner;
  private final DiskEvictor evictor;

  private volatile @Nullable RecordStore store;
  private volatile @Nullable Exception failure;
  private volatile boolean closed;
  private long lastAttempt;

  StoreGuard(String cache, Path folder, long bound, Tier.Owner owner, DiskEvictor evictor)
      throws IOException, RocksDBException {
    this.cache = cache;
    this.bound = bound;
    this.owner = owner;
    this.evictor = evictor;
    path = folder.resolve("rocksdb");
    failedWrites = new FailedWrites(folder.resolve("doubts"));
    try {
      reopen(/* empty= */ false);
    } catch (IOException | RocksDBException e) {
      close();
      throw e;
    }
  }

  boolean isUp() {
    return failure == null && !closed;
  }

  /** Returns the store for its figures alone, or null. */
  @Nullable RecordStore peek() {
    return store;
  }

  <T> T read(Work<T> work) throws RocksDBException {
    handle.readLock().lock();
    try {
      RecordStore current = store;
      if (current == null) {
        requireOpen();
        throw refusal(requireNonNull(failure));
      }
      return work.on(current);
    } finally {
      handle.readLock().unlock();
    }
  }

  /** Runs a change, after mending the database if an earlier one has failed. */
  <T> T change(Work<T> work) {
    changes.lock();
    try {
      requireOpen();
      mend();
      try {
        return read(work);
      } catch (RocksDBException e) {
        if (!Database.isDamage(e)) {
          throw e;
        }
        startAgain(e);
        return read(work);
      }
    } catch (IOException | RocksDBException e) {
      throw failed(e);
    } finally {
      changes.unlock();
    }
  }

  private void mend() throws IOException, RocksDBException {
    Exception earlier = failure;
    if (earlier != null) {
      if (System.nanoTime() - lastAttempt < RETRY_NANOS) {
        throw refusal(earlier);
      }
      reopen(/* empty= */ false);
    }
  }

  private CacheException failed(Exception cause) {
    if (failure == null) {
      Failures.log(
          "The disk tier of the cache '"
              + cache
              + "' has failed; writes fail until it can be reopened",
          cause);
    }
    failure = cause;
    lastAttempt = System.nanoTime();
    return refusal(cause);
  }

  CacheException refusal(Exception cause) {
    return new CacheException(
        "The disk tier of the cache '" + cache + "' has failed: " + cause.getMessage(), cause);
  }

  void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The cache '" + cache + "' is closed");
    }
  }

  /** Deletes the files and starts with new ones, which takes no free space. */
  void empty() {
    changes.lock();
    try {
      requireOpen();
      reopen(/* empty= */ true);
    } catch (IOException | RocksDBException e) {
      throw failed(e);
    } finally {
      changes.unlock();
    }
  }

  /** Damage beyond one record may hide a later write, so nothing that is left can be trusted. */
  private void startAgain(Exception damage) throws IOException, RocksDBException {
    Failures.log(
        "The files of the cache '"
            + cache
            + "' are damaged, so it starts empty: "
            + damage.getMessage(),
        null);
    reopen(/* empty= */ true);
  }

  private void reopen(boolean empty) throws IOException, RocksDBException {
    handle.writeLock().lock();
    try {
      closeStore();
      evictor.reset();
      if (empty || failedWrites.coverEverything()) {
        owner.invalidateAll();
        Folder.discard(path);
        failedWrites.clear();
      }
      settleDoubts(open(/* readOnly= */ false));
      failure = null;
    } catch (IOException | RocksDBException e) {
      if (!empty && Database.isDamage(e)) {
        startAgain(e);
        return;
      }
      failure = requireNonNullElse(failure, e);
      keepReading();
      throw e;
    } finally {
      handle.writeLock().unlock();
    }
  }

  private void settleDoubts(RecordStore opened) throws IOException, RocksDBException {
    if (!failedWrites.addresses().isEmpty()) {
      for (String address : failedWrites.addresses()) {
        opened.remove(address, opened.find(address));
      }
      opened.database.rocks.syncWal();
      failedWrites.clear();
    }
  }

  private void keepReading() {
    try {
      if (store == null) {
        open(/* readOnly= */ true);
      }
    } catch (RocksDBException unreadableToo) {
      // Reads are misses until the next attempt.
    }
  }

  private RecordStore open(boolean readOnly) throws RocksDBException {
    Database database = new Database(path, bound, readOnly);
    try {
      RecordStore opened = new RecordStore(database);
      store = opened;
      return opened;
    } catch (RocksDBException e) {
      database.close();
      throw e;
    }
  }

  private void closeStore() {
    RecordStore old = store;
    store = null;
    if (old != null) {
      old.database.close();
    }
  }

  void close() throws IOException {
    changes.lock();
    handle.writeLock().lock();
    try (failedWrites) {
      closed = true;
      closeStore();
    } finally {
      handle.writeLock().unlock();
      changes.unlock();
    }
  }
}
