package dev.larder.offheap;

import static dev.larder.offheap.Blocks.NONE;
import static dev.larder.offheap.Entries.CREDITS;
import static dev.larder.offheap.Entries.NEWER;
import static dev.larder.offheap.Entries.OLDER;

import java.util.function.IntPredicate;

/**
 * A shard's entries, oldest first. A use earns an entry a credit, and moves nothing. When its turn
 * comes, an entry goes round again for a credit, or because it is in use on the heap.
 */
final class EvictionQueue {
  private static final int MOST_CREDITS = 3;

  // Each eviction earns the right to pass over a few entries, which bounds the work when all are
  // in use. Saved up, that carries a long run of hot entries.
  private static final int PASSES_PER_EVICTION = 8;
  private static final int MOST_PASSES = 1 << 14;

  private final Blocks blocks;
  private int oldest = NONE;
  private int newest = NONE;
  private int passes = MOST_PASSES;

  EvictionQueue(Blocks blocks) {
    this.blocks = blocks;
  }

  void forgetAll() {
    oldest = NONE;
    newest = NONE;
  }

  void add(int entry, int credits) {
    blocks.putInt(entry, CREDITS, credits);
    blocks.putInt(entry, OLDER, newest);
    blocks.putInt(entry, NEWER, NONE);
    if (newest == NONE) {
      oldest = entry;
    } else {
      blocks.putInt(newest, NEWER, entry);
    }
    newest = entry;
  }

  void remove(int entry) {
    int older = blocks.getInt(entry, OLDER);
    int newer = blocks.getInt(entry, NEWER);
    if (older == NONE) {
      oldest = newer;
    } else {
      blocks.putInt(older, NEWER, newer);
    }
    if (newer == NONE) {
      newest = older;
    } else {
      blocks.putInt(newer, OLDER, older);
    }
  }

  int creditsOf(int entry) {
    return blocks.getInt(entry, CREDITS);
  }

  void noteRead(int entry) {
    int credits = creditsOf(entry);
    if (credits < MOST_CREDITS) {
      blocks.putInt(entry, CREDITS, credits + 1);
    }
  }

  /** An entry that is rewritten where it stands must last as long as a new one would. */
  void noteWrite(int entry) {
    if (creditsOf(entry) == 0) {
      blocks.putInt(entry, CREDITS, 1);
    }
  }

  /** Returns the entry to evict, or {@link Blocks#NONE} if there are none. */
  int victim(IntPredicate isOnHeap) {
    passes = Math.min(MOST_PASSES, passes + PASSES_PER_EVICTION);
    // When the turn comes back to this one, all that are left are on the heap.
    int firstOnHeap = NONE;
    for (; oldest != newest && oldest != firstOnHeap && passes > 0; passes--) {
      int entry = oldest;
      int credits = creditsOf(entry);
      if (credits > 0) {
        firstOnHeap = NONE;
      } else if (!isOnHeap.test(entry)) {
        break;
      } else if (firstOnHeap == NONE) {
        firstOnHeap = entry;
      }
      remove(entry);
      add(entry, Math.max(0, credits - 1));
    }
    return oldest;
  }
}
