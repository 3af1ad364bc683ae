package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.loading.BulkLoads;
import dev.larder.internal.engine.loading.Fallbacks;
import dev.larder.internal.engine.loading.LoadSteps;
import dev.larder.internal.engine.loading.Refresher;
import dev.larder.internal.engine.loading.Retries;
import dev.larder.internal.engine.loading.SingleLoads;
import dev.larder.internal.engine.loading.Source;
import dev.larder.internal.engine.loading.SourceCalls;
import dev.larder.internal.engine.loading.Timeouts;
import dev.larder.internal.engine.mutation.Batch;
import dev.larder.internal.engine.mutation.Commit;
import dev.larder.internal.engine.mutation.LatchRoute;
import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.mutation.Pipeline;
import dev.larder.internal.engine.mutation.Preparation;
import dev.larder.internal.engine.mutation.TierSteps;
import dev.larder.internal.engine.mutation.Write;
import dev.larder.internal.engine.notices.Audience;
import dev.larder.internal.engine.segment.Clock;
import dev.larder.internal.engine.segment.Evictor;
import dev.larder.internal.engine.segment.Footprint;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.NodeFormat;
import dev.larder.internal.engine.segment.ReadDepth;
import dev.larder.internal.engine.segment.Upkeep;
import dev.larder.internal.engine.tiering.Backing;
import dev.larder.internal.engine.tiering.TierBacking;
import dev.larder.internal.engine.tiering.TierEntries;
import dev.larder.internal.engine.tiering.TierWrites;
import dev.larder.internal.eviction.Marks;
import dev.larder.internal.eviction.Order;
import dev.larder.internal.eviction.Pace;
import dev.larder.internal.expiry.Jitter;
import dev.larder.internal.expiry.JitteredLifetimes;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.node.WeightedNode;
import dev.larder.internal.stats.Counters;
import dev.larder.internal.table.Bins;
import dev.larder.internal.table.Keyed;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Relay;
import dev.larder.internal.tier.Addresses;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A segmented cache. This class builds the parts, none of which knows it, and has the read path,
 * which takes no lock, allocates nothing and queues nothing. Changes go to {@link Pipeline}. All
 * keys and values that come out are the stored instances.
 */
public final class Engine<K, V> {
  private final Heap<K, V> heap;
  private final Evictor<K, V> evictor;
  private final Upkeep<K, V> upkeep;
  private final LatchRoute<K, V> latches;
  private final Pipeline<K, V> pipeline;
  private final Batch<K, V> batch;
  private final LoadSteps<K, V> steps;
  private final @Nullable Timeouts timeouts;
  private final SingleLoads<K, V> singleLoads;
  private final BulkLoads<K, V> bulkLoads;
  private final @Nullable Refresher<K, V> refresher;
  private final Backing<K, V> backing;
  private final boolean weighsBytes;

  // What a hit needs, a load nearer than through the heap.
  private final Pace pace;
  private final Clock clock;
  private final Lifetimes<K, V> lifetimes;
  private final boolean readsMoveDeadlines;
  private final boolean readsRefresh;

  /** The heap's newest bins; null if a hit on a plain node takes more than a mark. */
  private volatile @Nullable Keyed @Nullable [] quickBins;

  public Engine(Options<K, V> options) {
    CacheLog log = new CacheLog(options.name);
    Jitter jitter = options.jitter == 0 ? Jitter.NONE : new Jitter(options.jitter);
    lifetimes =
        options.jitter == 0
            ? options.lifetimes
            : new JitteredLifetimes<>(options.lifetimes, jitter);
    Relay relay = new Relay(options.workers);
    readsMoveDeadlines = lifetimes.movesOnRead();
    boolean refreshes = options.refreshAfter != Lifetimes.FOREVER;
    readsRefresh = refreshes && options.reloader != null;
    clock = new Clock(options.ticker, options.coarseClock);
    Counters counters = new Counters(options.isWeighted());
    counters.setEnabled(options.counting);
    heap =
        new Heap<>(
            options.bound(),
            options.format(),
            options.heapRetention(),
            clock,
            counters,
            new Audience<>(log));
    pace = heap.pace;
    if (heap.order == Order.ADAPTIVE && !heap.format.usesReferences()) {
      heap.bins.publishTo(array -> quickBins = array);
    }
    evictor = new Evictor<>(heap);
    upkeep = new Upkeep<>(heap, options.timer, options.workers, log);

    boolean writesThrough = options.writer != null;
    boolean hasTier = options.tier != null;
    weighsBytes = options.weighsBytes;
    Footprint footprint =
        weighsBytes
            ? new Footprint(
                heap, !lifetimes.isEternal(), key -> hasTier && !Addresses.isPlain(key), log)
            : null;
    var preparation = new Preparation<>(heap, options.intake, options.weigher, footprint);
    var commit = new Commit<>(heap, evictor, lifetimes);
    TierEntries<K, V> tiered =
        options.tier == null
            ? null
            : new TierEntries<>(
                heap,
                evictor,
                preparation,
                lifetimes,
                relay,
                new TierEntries.Setup<>(
                    options.tier,
                    requireNonNull(options.records),
                    options.keepsUnserializable,
                    options.retention));
    TierWrites<K, V> tierWrites =
        tiered == null ? null : new TierWrites<>(tiered, writesThrough, log);
    TierSteps<K, V> tier = tierWrites == null ? TierSteps.none(commit) : tierWrites;
    latches = new LatchRoute<>(heap, upkeep, commit, tier.heapRole(), readsRefresh, writesThrough);
    pipeline = new Pipeline<>(heap, upkeep, preparation, commit, latches, tier, options.writer);
    batch = new Batch<>(heap.audience, pipeline, tier, options.writer, this::peek);

    timeouts =
        options.loadTimeout == Lifetimes.FOREVER
            ? null
            : new Timeouts(
                options.loadTimeout,
                options.ticker == Clock.SYSTEM ? null : clock::now,
                counters,
                relay,
                log);
    Retries retries = options.backsOff() ? new Retries(clock, log) : null;
    var calls = new SourceCalls(counters, options.name, options.expectsValues, timeouts, retries);
    Fallbacks<K, V> fallbacks =
        options.retention.stale() == 0 ? null : new Fallbacks<>(heap, requireNonNull(retries));
    steps = new LoadSteps<>(heap, preparation, pipeline, tier, calls, fallbacks, relay);
    singleLoads = new SingleLoads<>(steps);
    bulkLoads = new BulkLoads<>(steps, pipeline, options.keepsExtras ? heap.watchers : null);
    refresher =
        options.reloader == null && !refreshes
            ? null
            : new Refresher<>(
                heap,
                steps,
                options.reloader,
                new Refresher.Plan(options.refreshAfter, jitter, options.refreshBatch),
                options.workers.newShare(),
                log);
    backing =
        tiered == null || tierWrites == null
            ? new Backing.None<>(heap, writesThrough)
            : new TierBacking<>(
                tiered, tierWrites, pipeline, upkeep, this::refreshIfDue, this::together);
  }

  /** Looks a key up as a use of it: that marks it for eviction, and may move its deadline. */
  public @Nullable V read(K key) {
    return read(key, /* willLoad= */ false);
  }

  /**
   * With {@code willLoad}, a miss is followed by a single load, which has to lock the segment
   * anyway. It is left to tell the policy, and may be left to take a dead entry away.
   */
  @SuppressWarnings("unchecked") // a plain node of the quick bins holds its value strongly
  public @Nullable V read(K key, boolean willLoad) {
    @Nullable Keyed[] quick = quickBins;
    if (quick == null) {
      return read(null, heap.format.hash(key), key, willLoad);
    }
    int hash = NodeFormat.mix(key.hashCode());
    Keyed found = Bins.findQuickly(quick, hash, key);
    // The fewer instructions a hit takes, the more of its cache misses overlap with the next.
    if (found != null && isPlain(found)) {
      Marks.use((Node) found, pace);
      return (V) ((Node) found).valueVolatile();
    }
    return read((Node) found, hash, key, willLoad);
  }

  /** Whether an entry has no deadline. */
  private static boolean isPlain(Keyed entry) {
    return entry.getClass() == Node.class || entry.getClass() == WeightedNode.class;
  }

  private @Nullable V read(@Nullable Node found, int hash, K key, boolean willLoad) {
    V value = valueOf(found != null ? found : heap.find(hash, key), key, ReadDepth.USE, willLoad);
    upkeep.afterRead();
    if (value == null) {
      value = backing.read(key, ReadDepth.USE);
    }
    if (value == null && !willLoad) {
      heap.noteMiss(hash);
    }
    return value;
  }

  /** Returns the live value of a key, starting from the node that was found for it. */
  private @Nullable V valueOf(@Nullable Node found, K key, ReadDepth depth, boolean willLoad) {
    for (Node node = found; node != null; node = heap.find(node.hash, key)) {
      // The order of these reads matters: a writer stores the value before the deadline.
      long deadline = TimedNode.deadlineOf(node);
      V value = heap.format.valueOf(node);
      long now = node instanceof TimedNode ? clock.nowForRead() : 0;
      if (value == null || (deadline <= now && deadline != TimedNode.NEVER)) {
        boolean leftBe = depth == ReadDepth.GLANCE || (willLoad && heap.audience.isEmpty());
        if (leftBe && TimedNode.deadlineOf(node) == deadline) {
          return null;
        }
        upkeep.review(node);
      } else if (depth == ReadDepth.PEEK) {
        return value;
      } else if (!readsMoveDeadlines
          || moveDeadline((TimedNode) node, deadline, now, key, value, depth)) {
        return depth == ReadDepth.VISIT ? value : use(node, key, value, now);
      }
    }
    return null;
  }

  /**
   * Returns false if another thread changed the deadline first. A later deadline is noticed when
   * the wheel meets the old one, but an earlier one has to be filed now.
   */
  private boolean moveDeadline(
      TimedNode node, long seen, long now, K key, V value, ReadDepth depth) {
    long lifetime = lifetimes.onRead(node, key, value);
    if (lifetime == Lifetimes.KEEP) {
      return true;
    }
    // A clock that is behind must make expiry late rather than early.
    long wanted = lifetimes.afterRead(node, lifetime > 0 ? now + clock.lag() : now, lifetime);
    if (wanted >= seen && wanted - seen <= clock.slack(lifetime)) {
      return true;
    }
    long deadline = backing.moveDeadline(node, seen, wanted, depth);
    if (deadline != seen && !node.compareAndSetDeadline(seen, deadline)) {
      return false;
    }
    if (deadline < seen) {
      upkeep.review(node);
    }
    return true;
  }

  private V use(Node node, K key, V value, long now) {
    heap.noteHit(node);
    V refreshed =
        readsRefresh ? requireNonNull(refresher).refreshIfDue((FullNode) node, key, now) : null;
    return refreshed != null ? refreshed : value;
  }

  private void refreshIfDue(FullNode node, K key) {
    if (readsRefresh) {
      requireNonNull(refresher).refreshIfDue(node, key, clock.now());
    }
  }

  /** Runs some reads, so that the refreshes which they find due can go together. */
  public void together(Runnable reads) {
    if (refresher == null) {
      reads.run();
    } else {
      refresher.together(reads);
    }
  }

  /** Reads a key from the heap alone, and leaves to other threads whatever might block. */
  @SuppressWarnings("unchecked") // as in read
  public @Nullable V glance(K key) {
    @Nullable Keyed[] quick = quickBins;
    int hash = quick == null ? heap.format.hash(key) : NodeFormat.mix(key.hashCode());
    Node found = quick == null ? null : (Node) Bins.findQuickly(quick, hash, key);
    if (found != null && isPlain(found)) {
      Marks.use(found, pace);
      return (V) found.valueVolatile();
    }
    return valueOf(
        found != null ? found : heap.find(hash, key), key, ReadDepth.GLANCE, /* willLoad= */ false);
  }

  private List<@Nullable V> readFromHeap(List<K> keys, ReadDepth depth) {
    List<@Nullable V> values = new ArrayList<>(keys.size());
    together(
        () -> {
          for (K key : keys) {
            Node node = heap.find(heap.format.hash(key), key);
            values.add(valueOf(node, key, depth, /* willLoad= */ false));
            if (depth == ReadDepth.USE) {
              upkeep.afterRead();
            }
          }
        });
    return values;
  }

  /** Reads some keys, asking a tier once for all that the heap lacks. The lists are in step. */
  public List<@Nullable V> readAll(List<K> keys) {
    List<@Nullable V> values = readFromHeap(keys, ReadDepth.USE);
    backing.readMissing(keys, values);
    for (int index = 0; index < keys.size(); index++) {
      if (values.get(index) == null) {
        heap.noteMiss(heap.format.hash(keys.get(index)));
      }
    }
    return values;
  }

  /** Looks a key up and leaves no trace in its entry. */
  public @Nullable V peek(K key) {
    int hash = heap.format.hash(key);
    V value = peek(heap.find(hash, key), key);
    if (value != null) {
      return value;
    }
    heap.noteMiss(hash);
    return backing.read(key, ReadDepth.PEEK);
  }

  private @Nullable V peek(@Nullable Node found, K key) {
    return valueOf(found, key, ReadDepth.PEEK, /* willLoad= */ false);
  }

  /** Counts a hit and moves the deadline, but leaves the eviction order alone: for a scan. */
  public void visit(K key) {
    heap.counters.lookup(true);
    Node node = heap.find(heap.format.hash(key), key);
    if (valueOf(node, key, ReadDepth.VISIT, /* willLoad= */ false) == null) {
      backing.read(key, ReadDepth.VISIT);
    }
  }

  public Iterator<Map.Entry<K, V>> iterator() {
    return backing.entries(new EntryIterator<>(heap, this::peek));
  }

  /** Stores a value unconditionally. */
  public void put(K key, V value) {
    pipeline.put(key, value);
  }

  /** Runs a mutation, and returns it for its results. */
  public <M extends Mutation<K, V>> M mutate(M mutation) {
    pipeline.mutate(mutation);
    if (mutation.isRead() && mutation.seen instanceof FullNode node) {
      refreshIfDue(node, mutation.key);
    }
    return mutation;
  }

  /** Runs writes that are all puts or all removals, calling the writer in bulk. */
  public void mutateAll(List<Write<K, V>> writes) {
    batch.run(writes);
  }

  /** Whether entries fall due for a refresh, and the cache has nothing to reload them with. */
  public boolean refreshesByCaller() {
    return refresher != null && !refresher.hasReloader();
  }

  /** Call after a hit, if it {@link #refreshesByCaller}. */
  public void refreshIfDue(
      K key, Source<? super K, ? extends CompletionStage<? extends @Nullable V>> source) {
    if (heap.find(heap.format.hash(key), key) instanceof FullNode node) {
      requireNonNull(refresher).refreshIfDue(node, key, clock.nowForRead(), source);
    }
  }

  /** Reloads a key in the background, unless it is being loaded. */
  public void refresh(K key) {
    requireNonNull(refresher).refresh(key);
  }

  /** Changes the bound, which holds when this returns. */
  public void resize(long maximum) {
    if (maximum < 0) {
      throw new IllegalArgumentException("A bound cannot be negative: " + maximum);
    }
    evictor.resize(maximum);
  }

  /** Makes the asynchronous calls of a view, of which a cache must have only one. */
  public AsyncCalls<K, V> newAsyncCalls(UnaryOperator<V> handOut) {
    return new AsyncCalls<>(
        heap, backing, pipeline, steps, keys -> readFromHeap(keys, ReadDepth.GLANCE), handOut);
  }

  /** Reclaims every dead entry now, and gives up every load that is overdue. */
  public void cleanUp() {
    if (timeouts != null) {
      timeouts.check();
    }
    upkeep.sweep();
  }

  /** Returns the estimated bytes on the heap, or -1 if the bound is of another kind. */
  public long memoryUsed() {
    return weighsBytes ? heap.budget.spent() : -1;
  }

  public Heap<K, V> heap() {
    return heap;
  }

  public Backing<K, V> backing() {
    return backing;
  }

  public Counters counters() {
    return heap.counters;
  }

  public LatchRoute<K, V> latches() {
    return latches;
  }

  public Pipeline<K, V> pipeline() {
    return pipeline;
  }

  public SingleLoads<K, V> singleLoads() {
    return singleLoads;
  }

  public BulkLoads<K, V> bulkLoads() {
    return bulkLoads;
  }
}
