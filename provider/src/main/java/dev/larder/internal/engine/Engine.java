package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.eviction.Marks;
import dev.larder.internal.eviction.Order;
import dev.larder.internal.eviction.Pace;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.stats.Counters;
import dev.larder.internal.stats.LoadTimer;
import dev.larder.internal.table.Bins;
import dev.larder.internal.table.Keyed;
import dev.larder.internal.table.Table;
import dev.larder.internal.threads.CoarseClock;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A segmented cache. This class holds the parts together and has the read path, which takes no
 * lock, allocates nothing and queues nothing. Changes go through {@link Pipeline}, loads through
 * {@link Loads}. All keys and values that come out are the stored instances.
 */
public final class Engine<K, V> {
  /** With fewer entries than this in a segment, the eviction policy starts to suffer. */
  private static final int LEAST_PER_SEGMENT = 128;

  private static final int MOST_SEGMENTS = 64;

  final Segment<K, V>[] segments;
  final Budget budget;
  final Counters counters = new Counters();
  final Evictor<K, V> evictor;
  final Upkeep<K, V> upkeep;
  final Executor executor;
  final Bins bins;
  final @Nullable Tiering<K, V> tiering;

  /** The segments' tables again, so that readers stay off the memory that writers lock. */
  private final Table<Node>[] tables;

  /**
   * The newest array of {@link #bins}, a load nearer; null if a hit always takes more than a mark.
   */
  private volatile @Nullable Keyed @Nullable [] quickBins;

  private final Pace pace;
  private final boolean weakKeys;
  private final boolean strongValues;
  private final LongSupplier ticker;
  private final long origin;
  private final String name;
  private final Lookup<K, V> lookup;
  private final Pipeline<K, V> pipeline;
  private final @Nullable BarePut<K, V> barePut;
  private final Batch<K, V> batch;
  private final ThinClaims<K, V> thinClaims;
  private final Loads<K, V> loads;
  private final @Nullable Refresher<K, V> refresher;
  private volatile @Nullable ChangeListener<K, V> listener;
  private volatile boolean closed;

  @SuppressWarnings({"unchecked", "rawtypes"}) // generic arrays
  public Engine(Options<K, V> options) {
    int count = segmentCount(options);
    budget = new Budget(options.maximum);
    pace = new Pace(options.maximum, count);
    counters.setEnabled(options.counting);
    executor = options.executor;
    name = options.name;
    weakKeys = options.weakKeys;
    strongValues = options.values == Strength.STRONG;
    ticker = options.ticker;
    origin = ticker.getAsLong();
    bins =
        new Bins(
            Integer.numberOfTrailingZeros(count),
            Math.min(options.initialCapacity, options.maximum));
    if (options.order == Order.ADAPTIVE && !options.usesReferences()) {
      bins.publishTo(array -> quickBins = array);
    }
    segments = new Segment[count];
    tables = new Table[count];
    for (int index = 0; index < count; index++) {
      tables[index] = new Table<>(bins, index, weakKeys);
      segments[index] = new Segment<>(this, tables[index], options.order.newPolicy(pace), options);
    }
    evictor = new Evictor<>(this, options);
    upkeep = new Upkeep<>(this, options);
    pipeline = new Pipeline<>(this, options);
    barePut = BarePut.of(this, pipeline, options);
    batch = new Batch<>(this, pipeline, options.writer);
    thinClaims = new ThinClaims<>(this, pipeline, barePut, pace, options);
    Fetcher<K, V> fetcher = new Fetcher<>(this, pipeline);
    loads = new Loads<>(this, pipeline, fetcher, options);
    refresher =
        options.reloader == null
            ? null
            : new Refresher<>(this, fetcher, options.reloader, options.refreshAfter);
    lookup = new Lookup<>(this, pace, refreshesOnRead() ? refresher : null, options);
    tiering = options.tier == null ? null : new Tiering<>(this, pipeline, options);
    upkeep.armForTier();
  }

  private static int segmentCount(Options<?, ?> options) {
    int wanted = 2 * Math.min(MOST_SEGMENTS, options.concurrencyLevel) - 1;
    long affordable = Math.max(1, options.maximum / LEAST_PER_SEGMENT);
    return Integer.highestOneBit((int) Math.min(wanted, affordable));
  }

  /** Looks a key up as a use of it: that marks it for eviction, and may move its deadline. */
  public @Nullable V read(K key) {
    @Nullable Keyed[] quick = quickBins;
    if (quick == null) {
      return read(findOrMiss(hash(key), key), key);
    }
    int hash = mix(key.hashCode());
    Keyed found = Bins.findQuickly(quick, hash, key);
    // The fewer instructions a hit takes, the more of its cache misses overlap with the next.
    if (found != null && found.getClass() == Node.class) {
      Marks.use((Node) found, pace);
      return strongValueOf((Node) found);
    }
    return read(found != null ? (Node) found : findOrMiss(hash, key), key);
  }

  private @Nullable V read(@Nullable Node found, K key) {
    V value = lookup.valueOf(found, key, Lookup.Depth.USE);
    upkeep.afterRead();
    return orFromTier(value, key, Lookup.Depth.USE);
  }

  @Nullable V readHeap(K key) {
    return lookup.valueOf(findOrMiss(hash(key), key), key, Lookup.Depth.USE);
  }

  private @Nullable V orFromTier(@Nullable V value, K key, Lookup.Depth depth) {
    return value != null || tiering == null ? value : tiering.reads.read(key, depth);
  }

  /** Looks a key up and leaves no trace in its entry. */
  public @Nullable V peek(K key) {
    return orFromTier(peek(findOrMiss(hash(key), key), key), key, Lookup.Depth.PEEK);
  }

  @Nullable V peek(@Nullable Node found, K key) {
    return lookup.valueOf(found, key, Lookup.Depth.PEEK);
  }

  /** Counts a hit and moves the deadline, but leaves the eviction order alone: for a scan. */
  public void visit(K key) {
    counters.lookup(true);
    orFromTier(
        lookup.valueOf(find(hash(key), key), key, Lookup.Depth.VISIT), key, Lookup.Depth.VISIT);
  }

  /** Reloads a key in the background, unless it is being loaded. */
  public void refresh(K key) {
    requireNonNull(refresher).refresh(key, null);
  }

  private boolean refreshesOnRead() {
    return refresher != null && refresher.isAutomatic();
  }

  /** Stores a value unconditionally. */
  public void put(K key, V value) {
    if (barePut != null && listener == null) {
      barePut.put(key, value);
    } else {
      mutate(Write.put(key, value));
    }
  }

  /** Runs a mutation, and returns it for its results. */
  public <M extends Mutation<K, V>> M mutate(M mutation) {
    pipeline.prepare(mutation);
    try (Outbox<K, V> outbox = new Outbox<>()) {
      pipeline.run(mutation, outbox);
    }
    if (mutation.isRead() && mutation.seen instanceof FullNode node) {
      refreshIfDue(node, mutation.key);
    }
    if (tiering != null && !mutation.loaded) {
      upkeep.afterRead();
    }
    return mutation;
  }

  void refreshIfDue(FullNode node, K key) {
    if (refreshesOnRead()) {
      requireNonNull(refresher).refreshIfDue(node, key, now());
    }
  }

  /** Runs writes that are all puts or all removals, calling the writer in bulk. */
  public void mutateAll(List<Write<K, V>> writes) {
    try (Outbox<K, V> outbox = new Outbox<>()) {
      batch.run(writes, outbox);
    }
  }

  /** Returns the tier, which the caller closes after the engine. */
  public @Nullable Tiering<K, V> tiering() {
    return tiering;
  }

  boolean isShared() {
    return tiering != null && tiering.tier.isShared();
  }

  public ThinClaims<K, V> thinClaims() {
    return thinClaims;
  }

  public Loads<K, V> loads() {
    return loads;
  }

  /** Removes every entry without calling the writer, and without waiting for any claim or load. */
  public void clear(Sweep sweep) {
    if (tiering == null) {
      clearHeap(sweep);
    } else {
      tiering.writes.clear(() -> clearHeap(Sweep.SILENT));
    }
  }

  private void clearHeap(Sweep sweep) {
    loads.noteEmptied();
    forEachSegment(segment -> segment.clear(sweep));
    bins.shrinkTo(size());
    while (upkeep.helpResize()) {}
  }

  /** Disowns every load, and returns each key that has an entry or may be about to get one. */
  @SuppressWarnings("unchecked") // a claim's key is a K
  public List<K> keysToRemove() {
    List<K> keys = new ArrayList<>();
    forEachSegment(
        segment -> {
          segment.disownLoads();
          segment.nodes.toList().forEach(node -> keys.add(requireNonNull(keyOf(node))));
          segment.allClaims().forEach(claim -> keys.add((K) claim.key));
        });
    return keys;
  }

  void forEachSegment(Consumer<Segment<K, V>> action) {
    try (Outbox<K, V> outbox = new Outbox<>()) {
      for (Segment<K, V> segment : segments) {
        segment.lock();
        try {
          action.accept(segment);
        } finally {
          segment.unlock(outbox);
        }
        outbox.flush();
      }
    }
  }

  public Iterator<Map.Entry<K, V>> iterator() {
    return tiering == null ? new EntryIterator<>(this) : tiering.reads.iterator();
  }

  /** Returns the number of entries on the heap, with any that are dead but not yet reclaimed. */
  public long size() {
    long size = 0;
    for (Table<Node> table : tables) {
      size += table.size();
    }
    return size;
  }

  public long weight() {
    return budget.spent();
  }

  public long maximum() {
    return budget.maximum();
  }

  /** Changes the bound, which holds when this returns. */
  public void resize(long maximum) {
    if (maximum < 0) {
      throw new IllegalArgumentException("A bound cannot be negative: " + maximum);
    }
    budget.setMaximum(maximum);
    pace.resize(maximum);
    enforceBound(null);
  }

  void enforceBound(@Nullable Node written) {
    if (budget.isExceededWith(0)) {
      try (Outbox<K, V> outbox = new Outbox<>()) {
        evictor.enforceBound(written, outbox);
      }
    }
  }

  /** Reclaims every dead entry now. */
  public void cleanUp() {
    upkeep.sweep();
  }

  /** Drops the contents, the listener and the timer. A write that is under way stores nothing. */
  public void close() {
    closed = true;
    listener = null;
    clearHeap(Sweep.SILENT);
  }

  boolean isClosed() {
    return closed;
  }

  public Counters counters() {
    return counters;
  }

  public void setListener(@Nullable ChangeListener<K, V> listener) {
    this.listener = listener;
  }

  @Nullable ChangeListener<K, V> listener() {
    return listener;
  }

  boolean holdsCallers() {
    ChangeListener<K, V> current = listener;
    return current != null && current.holdsCallers();
  }

  boolean isHeard(Change change) {
    ChangeListener<K, V> current = listener;
    return current != null && current.wants(change);
  }

  /** Returns the nanoseconds since the cache was made, whatever the ticker's own origin. */
  long now() {
    return ticker.getAsLong() - origin;
  }

  long coarseNow() {
    return CoarseClock.read() - origin;
  }

  LoadTimer timeLoad(int keys, boolean refresh) {
    return new LoadTimer(counters, name, keys, refresh);
  }

  int hash(Object key) {
    return mix(weakKeys ? System.identityHashCode(key) : key.hashCode());
  }

  /**
   * Every bit of the hash code reaches all of the product's upper half, whose low bits choose the
   * segment and the bin. The multiplier came from a random search for one that puts consecutive and
   * evenly spaced codes, as ids are, into fewer shared bins than chance would, at every table size.
   * The golden ratio does that for high bits only.
   */
  private static int mix(int code) {
    return (int) ((code * 0x725cf6e6fdcbfe53L) >>> 32);
  }

  /** As {@link Bins#findQuickly}, so null proves nothing. */
  @Nullable Node findQuickly(Object key) {
    return (Node) bins.findQuickly(hash(key), key);
  }

  @Nullable Node find(int hash, Object key) {
    return tables[indexOf(hash)].find(hash, key);
  }

  private @Nullable Node findOrMiss(int hash, Object key) {
    Node node = find(hash, key);
    if (node == null) {
      segmentFor(hash).policy.miss(hash);
    }
    return node;
  }

  Segment<K, V> segmentFor(int hash) {
    return segments[indexOf(hash)];
  }

  private int indexOf(int hash) {
    return hash & (segments.length - 1);
  }

  @SuppressWarnings("unchecked")
  @Nullable K keyOf(Node node) {
    return (K) (weakKeys ? ((Reference<?>) node.key).get() : node.key);
  }

  @SuppressWarnings("unchecked")
  @Nullable V valueOf(Node node) {
    return strongValues ? strongValueOf(node) : (V) ((Reference<?>) node.valueVolatile()).get();
  }

  @SuppressWarnings("unchecked")
  private V strongValueOf(Node node) {
    return (V) node.valueVolatile();
  }
}
