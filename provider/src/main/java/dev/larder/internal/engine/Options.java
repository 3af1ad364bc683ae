package dev.larder.internal.engine;

import dev.larder.internal.engine.loading.Reloader;
import dev.larder.internal.engine.mutation.Intake;
import dev.larder.internal.engine.mutation.SystemOfRecord;
import dev.larder.internal.engine.segment.Clock;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.NodeFormat;
import dev.larder.internal.engine.segment.Retention;
import dev.larder.internal.engine.segment.Strength;
import dev.larder.internal.eviction.Order;
import dev.larder.internal.expiry.FixedLifetimes;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.threads.Background;
import dev.larder.internal.threads.CoarseClock;
import dev.larder.internal.threads.Workers;
import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Tier;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.ToIntBiFunction;
import org.jspecify.annotations.Nullable;

/** What an {@link Engine} is made from. The engine reads it once, in its constructor. */
public final class Options<K, V> {
  /** The bound of an unbounded cache. */
  public static final long UNBOUNDED = Long.MAX_VALUE;

  /** With fewer entries than this in a segment, the eviction policy starts to suffer. */
  private static final int LEAST_PER_SEGMENT = 128;

  /** What an entry is taken to weigh, to choose the number of segments under a bound in bytes. */
  private static final int USUAL_BYTES = 1024;

  private static final int LEAST_BYTES = 64;
  private static final int MOST_SEGMENTS = 64;

  /** The bound on the total weight. */
  public long maximum = UNBOUNDED;

  /** Without one, every entry weighs 1. */
  public @Nullable ToIntBiFunction<? super K, ? super V> weigher;

  /** Whether entries weigh their estimated bytes. It excludes a weigher. */
  public boolean weighsBytes;

  public Order order = Order.ADAPTIVE;
  public int initialCapacity;
  public int concurrencyLevel = Math.max(16, 4 * Runtime.getRuntime().availableProcessors());

  /** Weak keys are compared by identity. */
  public boolean weakKeys;

  public Strength values = Strength.STRONG;
  public boolean counting;

  /** Whether a bulk load also stores entries that it did not ask for. */
  public boolean keepsExtras;

  /** Whether a load that finds nothing counts as a failure. */
  public boolean expectsValues;

  /** Stale values and absences. */
  public Retention retention = Retention.NONE;

  /** In nanoseconds. */
  public long loadTimeout = Lifetimes.FOREVER;

  /** The share by which lifetimes after a write and refresh intervals may be shortened. */
  public double jitter;

  /** With 0, each key is refreshed alone. */
  public int refreshBatch;

  /** Without one, only a read that brings its own can refresh. */
  public @Nullable Reloader<K, V> reloader;

  /** The age in nanoseconds beyond which a read starts a refresh. */
  public long refreshAfter = Lifetimes.FOREVER;

  public Lifetimes<K, V> lifetimes = FixedLifetimes.eternal();
  public LongSupplier ticker = Clock.SYSTEM;

  /** Whether reads take the time from {@link CoarseClock}, which follows the default ticker. */
  public boolean coarseClock;

  /** What logs and Flight Recorder call the cache. */
  public String name = "";

  public @Nullable Intake<K, V> intake;
  public @Nullable SystemOfRecord<K, V> writer;

  /** Opens the tier, if there is one. It goes with {@link #records}. */
  public @Nullable Function<Tier.Owner, Tier> tier;

  public @Nullable Records<K, V> records;

  /** Whether the heap alone keeps what is not {@code Serializable}. Never with a shared tier. */
  public boolean keepsUnserializable;

  public Workers workers = new Workers(null, () -> null);

  /** Without one, upkeep rides on ordinary calls. */
  public @Nullable ScheduledExecutorService timer = Background.timer();

  /** Without these settings a failed refresh is tried again by the next read, as in Guava. */
  boolean backsOff() {
    return retention.stale() > 0 || loadTimeout != Lifetimes.FOREVER || refreshBatch > 0;
  }

  /** With a tier, the stale values are there. */
  Retention heapRetention() {
    return tier == null || retention.isNone() ? retention : new Retention(0, retention.absent());
  }

  boolean isWeighted() {
    return weigher != null || weighsBytes;
  }

  Heap.Bound bound() {
    int wanted = 2 * Math.min(MOST_SEGMENTS, concurrencyLevel) - 1;
    long affordable = Math.max(1, maximum / LEAST_PER_SEGMENT / (weighsBytes ? USUAL_BYTES : 1));
    int segments = Integer.highestOneBit((int) Math.min(wanted, affordable));
    long room = weighsBytes ? Math.min(initialCapacity, maximum / LEAST_BYTES) : initialCapacity;
    return new Heap.Bound(maximum, order, segments, (int) room);
  }

  NodeFormat<K, V> format() {
    boolean stamped =
        refreshAfter != Lifetimes.FOREVER
            || lifetimes.limitAfterWrite() != Lifetimes.FOREVER
            || (tier != null && lifetimes.movesOnRead());
    return new NodeFormat<>(weakKeys, values, isWeighted(), stamped, lifetimes.movesOnRead());
  }
}
