package dev.larder.internal.engine.segment;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.Clearing;
import dev.larder.internal.engine.claims.LatchHolders;
import dev.larder.internal.engine.claims.WriteWatchers;
import dev.larder.internal.engine.notices.Audience;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.eviction.Marks;
import dev.larder.internal.eviction.Order;
import dev.larder.internal.eviction.Pace;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.Remnant;
import dev.larder.internal.stats.Counters;
import dev.larder.internal.table.Bins;
import dev.larder.internal.table.Table;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The segments of one cache, and what they share. A segment is made when it is first written, so a
 * cache with few entries is small. No method here needs a lock.
 */
public final class Heap<K, V> {
  public final NodeFormat<K, V> format;
  public final Clock clock;
  public final Counters counters;
  public final Audience<K, V> audience;
  public final Budget budget;
  public final Pace pace;
  public final Bins bins;
  public final Order order;
  public final Retention retention;
  public final LatchHolders latchHolders = new LatchHolders();
  public final WriteWatchers watchers = new WriteWatchers();

  /** Written under its own monitor. */
  private final @Nullable Segment<K, V>[] segments;

  private Departures departures = Departures.FINAL;
  private volatile boolean closed;

  /** The size of a heap, and how it chooses what to evict. */
  public record Bound(long maximum, Order order, int segments, int initialCapacity) {}

  @SuppressWarnings({"unchecked", "rawtypes"}) // a generic array
  public Heap(
      Bound bound,
      NodeFormat<K, V> format,
      Retention retention,
      Clock clock,
      Counters counters,
      Audience<K, V> audience) {
    this.format = format;
    this.retention = retention;
    this.clock = clock;
    this.counters = counters;
    this.audience = audience;
    order = bound.order();
    budget = new Budget(bound.maximum());
    pace = new Pace(bound.maximum(), bound.segments());
    bins =
        new Bins(
            Integer.numberOfTrailingZeros(bound.segments()),
            Math.min(bound.initialCapacity(), bound.maximum()));
    segments = new Segment[bound.segments()];
  }

  /** Call before the first write. */
  public void setDepartures(Departures departures) {
    this.departures = departures;
  }

  Departures departures() {
    return departures;
  }

  /** Returns a power of two. */
  public int segmentCount() {
    return segments.length;
  }

  /** Returns the segment of a hash, or null if nothing has been written there. */
  public @Nullable Segment<K, V> existing(int hash) {
    Segment<K, V> segment = segments[hash & (segments.length - 1)];
    VarHandle.acquireFence();
    return segment;
  }

  public Segment<K, V> segmentFor(int hash) {
    Segment<K, V> segment = existing(hash);
    return segment != null ? segment : make(hash & (segments.length - 1));
  }

  private Segment<K, V> make(int index) {
    synchronized (segments) {
      Segment<K, V> segment = segments[index];
      if (segment == null) {
        segment = new Segment<>(this, new Table<>(bins, index, format.weakKeys()));
        VarHandle.releaseFence();
        segments[index] = segment;
      }
      return segment;
    }
  }

  /** Returns the segments so far. Whoever makes another will see what the caller has done. */
  public List<Segment<K, V>> segments() {
    List<Segment<K, V>> made = new ArrayList<>(segments.length);
    synchronized (segments) {
      for (Segment<K, V> segment : segments) {
        if (segment != null) {
          made.add(segment);
        }
      }
    }
    return made;
  }

  /** Locks each segment in turn. */
  public void forEachSegment(Consumer<Segment<K, V>> action) {
    try (Outbox<K, V> outbox = new Outbox<>()) {
      for (Segment<K, V> segment : segments()) {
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

  public @Nullable Node find(int hash, Object key) {
    Segment<K, V> segment = bins.surelyLacks(hash) ? null : existing(hash);
    return segment == null ? null : segment.nodes.find(hash, key);
  }

  /** Returns a key's stale value or absence, if its time is not up, and counts that as a use. */
  public @Nullable Remnant findRemnant(int hash, Object key) {
    Segment<K, V> segment = existing(hash);
    Remnant remnant =
        segment == null || segment.remnants == null ? null : segment.remnants.find(hash, key);
    if (remnant == null || remnant.deadlineVolatile() <= clock.now()) {
      return null;
    }
    noteHit(remnant);
    return remnant;
  }

  /** Whether the source was lately found to lack a key. */
  public boolean knowsAbsent(int hash, Object key) {
    Remnant remnant = retention.absent() == 0 ? null : findRemnant(hash, key);
    return remnant != null && remnant.isAbsence;
  }

  /** Drops every stale value and absence. */
  public void forgetRemnants() {
    if (!retention.isNone()) {
      forEachSegment(segment -> requireNonNull(segment.remnants).forgetAll());
    }
  }

  /** Tells the policy of a lookup that found nothing. */
  public void noteMiss(int hash) {
    Segment<K, V> segment = existing(hash);
    if (segment != null) {
      segment.noteMiss(hash);
    }
  }

  /** Notes a hit for the policy. Only the default one and FIFO do without the lock. */
  public void noteHit(Node node) {
    if (order == Order.ADAPTIVE) {
      Marks.use(node, pace);
    } else if (order != Order.FIFO) {
      segmentFor(node.hash).lockAndUse(node);
    }
  }

  /** Returns the number of entries, with any that are dead but not yet reclaimed. */
  public long size() {
    long size = 0;
    for (int index = 0; index < segments.length; index++) {
      Segment<K, V> segment = existing(index);
      size += segment == null ? 0 : segment.nodes.size();
    }
    return size;
  }

  /** Moves one table that is still in an old array, and returns whether there was one. */
  boolean helpResize() {
    int stripe = bins.laggingStripe();
    if (stripe < 0) {
      return false;
    }
    Segment<K, V> segment = segmentFor(stripe);
    segment.lock();
    try {
      segment.nodes.catchUp();
    } finally {
      segment.unlock();
    }
    return true;
  }

  /** Removes every entry, without waiting for any claim or load. */
  public void clear(Clearing clearing) {
    watchers.noteEmptied();
    forEachSegment(segment -> segment.clear(clearing));
    shrinkBins();
  }

  /** Gives up an array that is far too large for the entries that are left. */
  void shrinkBins() {
    bins.shrinkTo(size());
    while (helpResize()) {}
  }

  /** Beats every load, and returns each key that has an entry or may be about to get one. */
  @SuppressWarnings("unchecked") // a claim's key is a K
  public Set<K> keysToRemove() {
    List<K> keys = new ArrayList<>();
    forEachSegment(
        segment -> {
          segment.loads.beatAll();
          segment.nodes.toList().forEach(node -> keys.add(requireNonNull(format.keyOf(node))));
          segment.allClaims().forEach(claim -> keys.add((K) claim.key));
        });
    return new LinkedHashSet<>(keys);
  }

  /** Drops the contents and the listener. A write that is under way stores nothing. */
  public void close() {
    closed = true;
    audience.setListener(null);
    clear(Clearing.SILENT);
  }

  public boolean isClosed() {
    return closed;
  }
}
