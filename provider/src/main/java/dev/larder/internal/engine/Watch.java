package dev.larder.internal.engine;

import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Notes which keys are written while a bulk load runs. The loader may return entries that nobody
 * asked for; those have no {@link Load} for a write to end, and must lose to it all the same.
 *
 * <p>It keeps a bit for each of a few thousand hashes. A false match only leaves an extra uncached.
 */
final class Watch {
  private static final int WORDS = 64;

  private final AtomicLongArray written = new AtomicLongArray(WORDS);
  private volatile boolean emptied;
  private volatile @Nullable Thread storing;

  /** From now on, the calling thread's commits are those of the bulk load itself. */
  void startStoring() {
    storing = Thread.currentThread();
  }

  void noteWrite(int hash) {
    if (Thread.currentThread() != storing) {
      written.accumulateAndGet(word(hash), 1L << hash, (bits, bit) -> bits | bit);
    }
  }

  void noteEmptied() {
    emptied = true;
  }

  /** Returns the mutation that stores an extra entry, unless its key has been written. */
  <K, V> Mutation<K, V> extra(K extraKey, V extraValue) {
    Mutation<K, V> extra =
        new Mutation<>(extraKey) {
          @Override
          protected boolean isPlain() {
            return true;
          }

          @Override
          boolean yieldsToLoads() {
            return true;
          }

          @Override
          long patience() {
            return 0;
          }

          @Override
          protected void decide(@Nullable V current) {
            if (!emptied && (written.get(word(hash)) & (1L << hash)) == 0) {
              store(extraValue);
            }
          }
        };
    extra.value = extraValue;
    extra.loaded = true;
    return extra;
  }

  private static int word(int hash) {
    return (hash >>> 6) & (WORDS - 1);
  }
}
