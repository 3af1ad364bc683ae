package dev.larder.offheap;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * One shard's memory, as numbered blocks of one size. An entry is a chain of them, so any free
 * block serves any entry: nothing fragments, and no memory belongs to a size of value.
 *
 * <p>Beside each block stand three ints: its link, a bucket of the {@link Index} and a place in the
 * {@link Deadlines}. There are never more entries than blocks, so those two grow with the blocks
 * and need no memory of their own. The caller holds the shard's lock.
 */
final class Blocks {
  /** Block 0 is never used. */
  static final int NONE = 0;

  static final int DATA = 128;

  /** What a block takes, with its ints. */
  static final int BYTES = DATA + 3 * Integer.BYTES;

  /**
   * A group has the data of its blocks in a row, and then their links. The other two ints are read
   * at random, so each kind lies together at the end of the page, where it takes few of the
   * processor's address translations.
   */
  static final int PER_GROUP = 32;

  private static final int LINKED_BYTES = DATA + Integer.BYTES;
  private static final int GROUP_BYTES = PER_GROUP * LINKED_BYTES;

  /** Pages double from one group, so that a small cache is small, up to this many blocks. */
  private static final int PAGE_BITS = 13;

  private static final int PER_PAGE = 1 << PAGE_BITS;
  private static final int SMALL_PAGES = PAGE_BITS - Integer.numberOfTrailingZeros(PER_GROUP);
  private static final int MOST = 1 << 30;

  /** The ints at the end of a page. */
  enum Column {
    BUCKET,
    DEADLINE
  }

  private final Pages pages;
  private final int shards;
  private final int most;
  private int pageCount;
  private ByteBuffer[] buffers = new ByteBuffer[0];

  /** The blocks in the pages so far. Those from {@link #untouched} on are free, and in no list. */
  private int count;

  private int untouched = 1;
  private int firstFree = NONE;
  private int used;

  Blocks(Pages pages, int shards) {
    this.pages = pages;
    this.shards = shards;
    long bytes = pages.size / shards;
    most = (int) Math.min(MOST, bytes / BYTES / PER_GROUP * PER_GROUP);
  }

  static int neededFor(long bytes) {
    return (int) ((bytes + DATA - 1) / DATA);
  }

  int count() {
    return count;
  }

  int used() {
    return used;
  }

  int free() {
    return Math.max(0, count - 1) - used;
  }

  /** Returns the most that could ever be free. */
  int capacity() {
    return most - 1;
  }

  /** Adds a page, and returns false if the size or the JVM allows no more. */
  boolean grow() {
    int more = Math.min(most - count, Math.max(PER_GROUP, Math.min(PER_PAGE, count)));
    if (more == 0) {
      return false;
    }
    ByteBuffer page =
        more == PER_PAGE
            ? pages.takeFull(more * BYTES, (most / PER_PAGE - 1L) * shards)
            : pages.take(more * BYTES);
    if (page == null) {
      return false;
    }
    if (pageCount == buffers.length) {
      buffers = Arrays.copyOf(buffers, 2 * buffers.length + 4);
    }
    buffers[pageCount++] = page;
    count += more;
    return true;
  }

  /** Makes every block free. The pages stay, with whatever they hold. */
  void freeAll() {
    untouched = 1;
    firstFree = NONE;
    used = 0;
  }

  /** Lets go of the pages before they are freed, so that a mistake throws rather than crashes. */
  void forgetPages() {
    buffers = new ByteBuffer[0];
  }

  /** Returns the head of a new chain. So many have to be {@link #free}. */
  int allocate(int blocks) {
    int head = NONE;
    int last = NONE;
    for (int taken = 0; taken < blocks; taken++) {
      int block = firstFree != NONE ? firstFree : untouched++;
      if (firstFree != NONE) {
        // The free list is a chain already.
        firstFree = next(block);
      } else if (last != NONE) {
        link(last, block);
      }
      head = head == NONE ? block : head;
      last = block;
    }
    link(last, NONE);
    used += blocks;
    return head;
  }

  void free(int head) {
    int last = head;
    used--;
    for (int next; (next = next(last)) != NONE; last = next) {
      used--;
    }
    link(last, firstFree);
    firstFree = head;
  }

  private int next(int block) {
    return bufferOf(block).getInt(linkOf(block));
  }

  private void link(int block, int next) {
    bufferOf(block).putInt(linkOf(block), next);
  }

  int get(Column column, int row) {
    ByteBuffer page = bufferOf(row);
    return page.getInt(cellOf(page, column, row));
  }

  void set(Column column, int row, int value) {
    ByteBuffer page = bufferOf(row);
    page.putInt(cellOf(page, column, row), value);
  }

  int getInt(int block, int offset) {
    return bufferOf(block).getInt(startOf(block) + offset);
  }

  void putInt(int block, int offset, int value) {
    bufferOf(block).putInt(startOf(block) + offset, value);
  }

  long getLong(int block, int offset) {
    return bufferOf(block).getLong(startOf(block) + offset);
  }

  void putLong(int block, int offset, long value) {
    bufferOf(block).putLong(startOf(block) + offset, value);
  }

  /** Fills an array from a chain, beginning at an offset in that. */
  void read(int head, int offset, byte[] bytes) {
    copy(head, offset, bytes, /* writes= */ false);
  }

  void write(int head, int offset, byte[] bytes) {
    copy(head, offset, bytes, /* writes= */ true);
  }

  /** Blocks that follow each other in one group are copied together. */
  private void copy(int head, int offset, byte[] bytes, boolean writes) {
    int block = head;
    for (int skipped = 0; skipped < offset / DATA; skipped++) {
      block = next(block);
    }
    int within = offset % DATA;
    for (int done = 0; done < bytes.length; within = 0) {
      int first = block;
      int left = bytes.length - done;
      int run = DATA - within;
      while (run < left) {
        int previous = block;
        block = next(block);
        if (block != previous + 1 || block % PER_GROUP == 0) {
          break;
        }
        run += DATA;
      }
      int length = Math.min(run, left);
      if (writes) {
        bufferOf(first).put(startOf(first) + within, bytes, done, length);
      } else {
        bufferOf(first).get(startOf(first) + within, bytes, done, length);
      }
      done += length;
    }
  }

  private ByteBuffer bufferOf(int block) {
    return buffers[
        block >= PER_PAGE
            ? SMALL_PAGES + (block >>> PAGE_BITS)
            : Integer.SIZE - Integer.numberOfLeadingZeros(block / PER_GROUP)];
  }

  private static int inPage(int block) {
    if (block >= PER_PAGE) {
      return block & (PER_PAGE - 1);
    }
    return block < PER_GROUP ? block : block - Integer.highestOneBit(block);
  }

  private static int startOf(int block) {
    return inPage(block) / PER_GROUP * GROUP_BYTES + block % PER_GROUP * DATA;
  }

  private static int linkOf(int block) {
    return (inPage(block) / PER_GROUP + 1) * GROUP_BYTES
        - (PER_GROUP - block % PER_GROUP) * Integer.BYTES;
  }

  private static int cellOf(ByteBuffer page, Column column, int row) {
    int rows = page.capacity() / BYTES;
    return rows * (LINKED_BYTES + (column == Column.BUCKET ? 0 : Integer.BYTES))
        + inPage(row) * Integer.BYTES;
  }
}
