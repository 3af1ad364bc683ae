package dev.larder.internal.engine.claims;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Notes which keys are written while bulk loads run. A loader may return entries that nobody asked
 * for; those have no {@link PendingLoad} for a write to end, and must lose to it all the same.
 */
public final class WriteWatchers {
  private static final int WORDS = 64;

  private final List<Watch> watches = new CopyOnWriteArrayList<>();

  /** Called before each commit, under the segment lock or the key's claim. */
  public void noteWrite(int hash) {
    if (!watches.isEmpty()) {
      watches.forEach(watch -> watch.noteWrite(hash));
    }
  }

  /** Called before the cache is emptied. */
  public void noteEmptied() {
    watches.forEach(watch -> watch.emptied = true);
  }

  public Watch start() {
    Watch watch = new Watch();
    watches.add(watch);
    return watch;
  }

  /** Keeps a bit for each of a few thousand hashes. A false match only leaves an entry uncached. */
  public final class Watch implements AutoCloseable {
    private final AtomicLongArray written = new AtomicLongArray(WORDS);
    private volatile boolean emptied;
    private volatile @Nullable Thread storing;

    private Watch() {}

    /** From now on, the calling thread's commits are those of the bulk load itself. */
    public void startStoring() {
      storing = Thread.currentThread();
    }

    public boolean sawWriteOf(int hash) {
      return emptied || (written.get(word(hash)) & (1L << hash)) != 0;
    }

    private void noteWrite(int hash) {
      if (Thread.currentThread() != storing) {
        written.accumulateAndGet(word(hash), 1L << hash, (bits, bit) -> bits | bit);
      }
    }

    @Override
    public void close() {
      watches.remove(this);
    }
  }

  private static int word(int hash) {
    return (hash >>> 6) & (WORDS - 1);
  }
}
