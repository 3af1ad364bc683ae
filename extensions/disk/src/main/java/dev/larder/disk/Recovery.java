package dev.larder.disk;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/**
 * Decides when a store's database is opened again, and whether with its files or without. RocksDB
 * takes no more writes once one has failed. The caller holds {@link Store#changes}.
 */
final class Recovery {
  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  /** A second failure within this time is put down to the files. */
  private static final long RELAPSE_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final Folder folder;
  private final Opener opener;
  private final Handle handle;
  private final BiConsumer<String, @Nullable Throwable> log;

  private volatile @Nullable Exception failure;
  private long nextAttempt;
  private long relapseUntil = System.nanoTime();

  Recovery(
      Folder folder, Opener opener, Handle handle, BiConsumer<String, @Nullable Throwable> log) {
    this.folder = folder;
    this.opener = opener;
    this.handle = handle;
    this.log = log;
  }

  /** Returns why the store takes no writes, or null if it does. Needs no lock. */
  @Nullable Exception failure() {
    return failure;
  }

  /** Refuses a shelf's change during the pause that follows a failure. */
  void mendIfFailed(Shelf shelf) throws IOException, RocksDBException {
    Exception earlier = failure;
    if (earlier != null) {
      if (System.nanoTime() - nextAttempt < 0) {
        throw shelf.refusal(earlier);
      }
      mend(earlier);
    }
  }

  boolean isOfFiles(RocksDBException e) {
    boolean relapse = System.nanoTime() - relapseUntil < 0;
    if (Faults.mayBeOfFiles(e)) {
      relapseUntil = System.nanoTime() + RELAPSE_NANOS;
    }
    return Faults.isDamage(e) || (Faults.mayBeOfFiles(e) && (relapse || !folder.isHeld()));
  }

  private void mend(Exception cause) throws IOException, RocksDBException {
    Database open = handle.database();
    Salvage salvage = open != null && Faults.isNoRoom(cause) ? opener.salvage(open) : null;
    if (salvage != null) {
      log.accept(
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
  void failed(Exception cause, long attemptBegan) {
    if (failure == null) {
      log.accept("its disk tier has failed; writes fail until that can be reopened", cause);
    }
    failure = cause;
    long now = System.nanoTime();
    nextAttempt = now + Math.max(RETRY_NANOS, Math.min(10 * RETRY_NANOS, 2 * (now - attemptBegan)));
  }

  /** Has the next change make new files, which needs no pause. */
  void lostFolder() {
    failed(new FileCheck.Damage("its folder was deleted"), System.nanoTime());
    endPause();
  }

  /** Lets the next change try at once, however lately the store has failed. */
  void endPause() {
    nextAttempt = System.nanoTime();
  }

  /** Damage beyond one record may hide a later write, so nothing that is left can be trusted. */
  void startAgain(Exception damage) throws IOException, RocksDBException {
    log.accept("its files are damaged, so it starts empty: " + damage.getMessage(), null);
    startEmpty();
  }

  void startEmpty() throws IOException, RocksDBException {
    replace(() -> opener.openEmpty(null));
  }

  void reopen() throws IOException, RocksDBException {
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
    handle.lockOutReaders();
    try {
      handle.closeDatabase();
      handle.adopt(opening.open());
      failure = null;
    } catch (IOException | RocksDBException e) {
      if (failure == null && !Faults.mayBeOfFiles(e)) {
        log.accept("its disk tier has failed; writes fail until that can be reopened", e);
      }
      failure = e;
      if (handle.database() == null && !Faults.mayBeOfFiles(e)) {
        keepReading();
      }
      throw e;
    } finally {
      handle.letReadersIn();
    }
  }

  private void keepReading() {
    try {
      handle.adopt(opener.openToRead());
    } catch (IOException | RocksDBException unreadableToo) {
      // Reads are misses until the next attempt.
    }
  }
}
