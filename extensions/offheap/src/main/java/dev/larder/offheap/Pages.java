package dev.larder.offheap;

import static dev.larder.offheap.DirectMemory.megabytes;

import dev.larder.internal.threads.CacheLog;
import java.lang.ref.Cleaner;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The memory of one tier, which its shards take a page at a time and keep until it closes.
 *
 * <p>Pages of the full size are cut from slabs. What glibc has given out in pieces of up to 32 MB,
 * it may keep from the system for good, in an arena for each thread that asked.
 */
final class Pages {
  private static final int LARGEST_SLAB = 34 << 20;

  /** For a cache that is dropped without being closed. Its thread ends with this class. */
  private static final Cleaner ABANDONED = Cleaner.create();

  final long size;
  final CacheLog log;

  private final DirectMemory memory;
  private final Holdings holdings;
  private final Cleaner.Cleanable closing;
  private final AtomicBoolean warned = new AtomicBoolean();
  private volatile boolean wentShort;

  // Guarded by this.
  private final Queue<ByteBuffer> spare = new ArrayDeque<>();
  private long fullPages;

  /** It must not refer to the pages, which would then never be found abandoned. */
  private static final class Holdings implements Runnable {
    private final List<Slab> slabs = new ArrayList<>();
    private final DirectMemory memory;
    private final long size;
    private long bytes;

    Holdings(DirectMemory memory, long size) {
      this.memory = memory;
      this.size = size;
    }

    synchronized void add(Slab slab) {
      slabs.add(slab);
      bytes += slab.bytes().capacity();
    }

    synchronized long bytes() {
      return bytes;
    }

    @Override
    public synchronized void run() {
      try {
        slabs.forEach(slab -> slab.release().run());
      } finally {
        slabs.clear();
        memory.settle(size, bytes);
      }
    }
  }

  Pages(DirectMemory memory, long size, CacheLog log) {
    this.memory = memory;
    this.size = size;
    this.log = log;
    holdings = new Holdings(memory, size);
    closing = ABANDONED.register(this, holdings);
  }

  /** Returns a page of its own size, or null if there is none to be had. */
  @Nullable ByteBuffer take(int bytes) {
    Slab slab = bytes > memory.room() ? null : memory.take(bytes);
    if (slab == null) {
      wentShort = true;
      return null;
    }
    holdings.add(slab);
    return slab.bytes().order(ByteOrder.nativeOrder());
  }

  /** As {@link #take}, for a page of the full size, of which the tier can need so many in all. */
  synchronized @Nullable ByteBuffer takeFull(int bytes, long most) {
    if (spare.isEmpty()) {
      long wanted = Math.min(Math.min(LARGEST_SLAB, holdings.bytes()), memory.room()) / bytes;
      int count = (int) Math.max(1, Math.min(wanted, most - fullPages));
      ByteBuffer slab = take(count * bytes);
      for (int page = 0; slab != null && page < count; page++) {
        spare.add(slab.slice(page * bytes, bytes).order(ByteOrder.nativeOrder()));
        fullPages++;
      }
    }
    return spare.poll();
  }

  /** Call with no lock held, since a log's handler may be slow. */
  void logShortage() {
    if (wentShort && !warned.get() && !warned.getAndSet(true)) {
      log.warn(
          ("the JVM has no more direct memory to give, so the cache evicts at %s of its"
                  + " off-heap-size of %s; raise %s")
              .formatted(megabytes(holdings.bytes()), megabytes(size), DirectMemory.FLAG),
          null);
    }
  }

  /** Call once no shard can touch a page again. */
  void close() {
    closing.clean();
  }
}
