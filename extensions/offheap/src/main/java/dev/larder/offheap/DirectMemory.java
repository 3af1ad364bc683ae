package dev.larder.offheap;

import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.JvmFlags;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The JVM's limit on direct memory, and what all tiers together have taken of it. */
final class DirectMemory {
  static final DirectMemory JVM = new DirectMemory(new RunningJvm());

  static final String FLAG = "-XX:MaxDirectMemorySize";

  /** The JDK needs direct buffers for every socket and file, so so much is always left to it. */
  private static final long MOST_LEFT = 32 << 20;

  /** A refusal takes the JVM a full collection and half a second. */
  private static final long PAUSE_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** What is asked of the JVM. */
  interface Source {
    long limit();

    /** Returns the direct memory in use, given how much of it is the tiers'. */
    long usedWith(long taken);

    /** See {@link Slab#allocate}. */
    Slab allocate(int bytes);

    long nanoTime();
  }

  private static final class RunningJvm implements Source {
    private final @Nullable BufferPoolMXBean pool =
        ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
            .filter(each -> each.getName().equals("direct"))
            .findAny()
            .orElse(null);

    /** Whether the pool shows slabs. In some releases it leaves an arena's memory out. */
    private final boolean showsSlabs = Slab.areBuffers() || probe();

    private boolean probe() {
      long before = pooled();
      Slab slab = Slab.allocate(1 << 12);
      boolean shows = pooled() - before == slab.bytes().capacity();
      slab.release().run();
      return shows;
    }

    private long pooled() {
      return pool == null ? 0 : pool.getMemoryUsed();
    }

    @Override
    public long limit() {
      long given = JvmFlags.get("MaxDirectMemorySize").map(Long::parseLong).orElse(0L);
      return given > 0 ? given : Runtime.getRuntime().maxMemory();
    }

    @Override
    public long usedWith(long taken) {
      return showsSlabs ? Math.max(taken, pooled()) : taken + pooled();
    }

    @Override
    public Slab allocate(int bytes) {
      return Slab.allocate(bytes);
    }

    @Override
    public long nanoTime() {
      return System.nanoTime();
    }
  }

  private final Source source;
  private final long limit;
  private final long usable;
  private final AtomicLong promised = new AtomicLong();
  private final AtomicLong taken = new AtomicLong();
  private final AtomicBoolean warnedOfSum = new AtomicBoolean();
  private volatile @Nullable Long refusedAt;

  DirectMemory(Source source) {
    this.source = source;
    limit = source.limit();
    usable = limit - Math.min(MOST_LEFT, limit / 16);
  }

  void check(long size) {
    if (size > limit) {
      throw new IllegalArgumentException(
          ("an off-heap-size of %s is past the JVM's limit on direct memory, which is %s; start it"
                  + " with %s=%dm or more. Without that flag, the limit is the size of the heap")
              .formatted(megabytes(size), megabytes(limit), FLAG, wantedFor(size)));
    }
  }

  static String megabytes(long bytes) {
    return (bytes >> 20) + " MB";
  }

  private static long wantedFor(long size) {
    return (size >> 20) + ((2 * MOST_LEFT) >> 20);
  }

  long taken() {
    return taken.get();
  }

  Pages open(long size, CacheLog log) {
    long total = promised.addAndGet(size);
    if (total > usable && !warnedOfSum.getAndSet(true)) {
      log.warn(
          ("with it, the off-heap sizes in this JVM add up to %s. The caches will evict once they"
                  + " have taken %s together; for more, start it with %s=%dm")
              .formatted(megabytes(total), megabytes(usable), FLAG, wantedFor(total)),
          null);
    }
    return new Pages(this, size, log);
  }

  /** Returns how much could be taken now. */
  long room() {
    Long refusal = refusedAt;
    boolean paused = refusal != null && source.nanoTime() - refusal < PAUSE_NANOS;
    return paused ? 0 : usable - source.usedWith(taken.get());
  }

  /** Returns null if there is none to be had. */
  synchronized @Nullable Slab take(int bytes) {
    if (bytes > room()) {
      return null;
    }
    try {
      Slab slab = source.allocate(bytes);
      taken.addAndGet(bytes);
      return slab;
    } catch (OutOfMemoryError refused) {
      refusedAt = source.nanoTime();
      return null;
    }
  }

  /** Notes the end of a tier of this size, which had taken so much. */
  void settle(long size, long bytes) {
    promised.addAndGet(-size);
    taken.addAndGet(-bytes);
    refusedAt = null;
  }
}
