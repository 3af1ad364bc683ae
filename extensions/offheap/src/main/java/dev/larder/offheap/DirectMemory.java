package dev.larder.offheap;

import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.JvmFlags;
import java.lang.ref.Cleaner;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The JVM's limit on direct memory, and what all tiers together have taken of it. */
final class DirectMemory {
  static final DirectMemory JVM = new DirectMemory(limitOfJvm(), Page::allocate, System::nanoTime);

  private static final String FLAG = "-XX:MaxDirectMemorySize";

  /** The JDK needs direct buffers for every socket and file, so so much is always left to it. */
  private static final long MOST_LEFT = 32 << 20;

  /** A refusal takes the JVM a full collection and half a second. */
  private static final long PAUSE_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final long limit;
  private final long usable;
  private final IntFunction<Page> source;
  private final LongSupplier clock;
  private final AtomicLong promised = new AtomicLong();
  private final AtomicLong taken = new AtomicLong();
  private final AtomicBoolean warnedOfSum = new AtomicBoolean();
  private volatile @Nullable Long refusedAt;

  DirectMemory(long limit, IntFunction<Page> source, LongSupplier clock) {
    this.limit = limit;
    this.source = source;
    this.clock = clock;
    usable = limit - Math.min(MOST_LEFT, limit / 16);
  }

  private static long limitOfJvm() {
    long given = JvmFlags.get("MaxDirectMemorySize").map(Long::parseLong).orElse(0L);
    return given > 0 ? given : Runtime.getRuntime().maxMemory();
  }

  void check(long size) {
    if (size > limit) {
      throw new IllegalArgumentException(
          ("an off-heap-size of %s is past the JVM's limit on direct memory, which is %s; start it"
                  + " with %s=%dm or more. Without that flag, the limit is the size of the heap")
              .formatted(megabytes(size), megabytes(limit), FLAG, wantedFor(size)));
    }
  }

  private static String megabytes(long bytes) {
    return (bytes >> 20) + " MB";
  }

  private static long wantedFor(long size) {
    return (size + 2 * MOST_LEFT) >> 20;
  }

  long taken() {
    return taken.get();
  }

  Account open(long size, CacheLog log) {
    long total = promised.addAndGet(size);
    if (total > usable && !warnedOfSum.getAndSet(true)) {
      log.warn(
          ("with it, the off-heap sizes in this JVM add up to %s. The caches will evict once they"
                  + " have taken %s together; for more, start it with %s=%dm")
              .formatted(megabytes(total), megabytes(usable), FLAG, wantedFor(total)),
          null);
    }
    return new Account(size, log);
  }

  /** What one tier has taken. */
  final class Account {
    final long size;
    final CacheLog log;
    private final AtomicLong own = new AtomicLong();
    private final AtomicBoolean warned = new AtomicBoolean();
    private final Cleaner.Cleanable closing;
    private volatile boolean wentShort;

    private Account(long size, CacheLog log) {
      this.size = size;
      this.log = log;
      closing = Abandoned.CLEANER.register(this, settlement(size, own));
    }

    /** Returns null if there is none to be had. */
    @Nullable Page take(int bytes) {
      Long refusal = refusedAt;
      boolean paused = refusal != null && clock.getAsLong() - refusal < PAUSE_NANOS;
      Page page = null;
      if (!paused && taken.get() + bytes <= usable) {
        try {
          page = taken.addAndGet(bytes) <= usable ? source.apply(bytes) : null;
        } catch (OutOfMemoryError usedByOthers) {
          refusedAt = clock.getAsLong();
        } finally {
          (page == null ? taken : own).addAndGet(page == null ? -bytes : bytes);
        }
      }
      if (page == null && !wentShort) {
        wentShort = true;
      }
      return page;
    }

    void giveBack(Page page) {
      int bytes = page.bytes().capacity();
      page.release().run();
      own.addAndGet(-bytes);
      taken.addAndGet(-bytes);
      refusedAt = null;
    }

    /** Call with no lock held, since a log's handler may be slow. */
    void logShortage() {
      if (wentShort && !warned.get() && !warned.getAndSet(true)) {
        log.warn(
            ("the JVM has no more direct memory to give, so the cache evicts at %s of its"
                    + " off-heap-size of %s; raise %s")
                .formatted(megabytes(own.get()), megabytes(size), FLAG),
            null);
      }
    }

    void close() {
      closing.clean();
    }
  }

  /** It must not refer to the account, which would then never be found abandoned. */
  private Runnable settlement(long size, AtomicLong own) {
    return () -> {
      promised.addAndGet(-size);
      taken.addAndGet(-own.getAndSet(0));
    };
  }
}
