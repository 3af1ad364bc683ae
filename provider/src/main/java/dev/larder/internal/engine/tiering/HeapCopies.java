package dev.larder.internal.engine.tiering;

import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.node.Node;
import dev.larder.internal.stats.Metric;
import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the heap from holding what the tier no longer does.
 *
 * <p>Whoever asks the tier takes a {@link #stamp} first, and the answer is admitted only if that is
 * unchanged. An invalidation changes the stamp before it looks for the node, and an admission lists
 * its node before it checks the stamp, so one of the two always sees the other. A {@linkplain
 * Addresses#isPlain plain} key's node is not listed: its address leads to its segment, whose lock
 * both then take.
 */
final class HeapCopies<K, V> implements Tier.Owner {
  /** Addresses share stamps. A needless change costs one more read of the tier. */
  private static final int STAMPS = 2048;

  private final Heap<K, V> heap;
  private final AtomicLongArray stamps = new AtomicLongArray(STAMPS);
  private final AtomicLong epoch = new AtomicLong();

  // A node is listed and struck off under its segment's lock.
  private final Map<String, Node> nodes = new ConcurrentHashMap<>();
  private final Map<Node, String> addresses = new ConcurrentHashMap<>();

  /** The nodes that are no copies, since the tier could not take their entries. */
  private final Set<Node> originals = ConcurrentHashMap.newKeySet();

  /** The grace of each copy whose record was written under another {@code stale-if-error}. */
  private final Map<Node, Long> oddGraces = new ConcurrentHashMap<>();

  /** Whether any of those has ever had a node. Most caches are thus spared an identity hash. */
  private volatile boolean hasListed;

  private final long usualGrace;

  /** The wall-clock time at which the engine's clock read zero. */
  final long origin;

  HeapCopies(Heap<K, V> heap, long usualGrace) {
    this.usualGrace = usualGrace;
    this.heap = heap;
    origin = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis()) - heap.clock.now();
  }

  long toWallClock(long time) {
    return time >= Slot.NEVER - origin ? Slot.NEVER : origin + time;
  }

  long stamp(String address) {
    return epoch.get() + stamps.get(indexOf(address));
  }

  long epoch() {
    return epoch.get();
  }

  /** Keeps out whatever has been read from the tier and not yet admitted. */
  void disownReads(String address) {
    stamps.incrementAndGet(indexOf(address));
  }

  private static int indexOf(String address) {
    return ((address.hashCode() * 0x9e3779b9) >>> 16) % STAMPS;
  }

  /** Inserts a node into its locked segment, unless its value may be out of date. */
  boolean admit(Segment<K, V> segment, Node node, TierWork work, boolean asked) {
    String address = work.slot.address;
    boolean plain = Addresses.isPlain(node.key);
    boolean oddGrace = work.grace != usualGrace && !work.absence;
    if ((!plain || oddGrace || work.heapOnly) && !hasListed) {
      hasListed = true;
    }
    if (!plain && nodes.putIfAbsent(address, node) != null) {
      return false;
    }
    boolean admitted = false;
    try {
      // An original cannot be read again, so it does not give way to a neighbour's stamp.
      if (work.heapOnly ? epoch() == work.epoch : stamp(address) == work.stamp) {
        segment.insert(node, asked);
        if (!plain) {
          addresses.put(node, address);
        }
        if (oddGrace) {
          oddGraces.put(node, work.grace);
        }
        if (work.heapOnly) {
          originals.add(node);
        }
        admitted = true;
      }
    } finally {
      if (!admitted) {
        node.retire(/* evicted= */ false);
        nodes.remove(address, node);
      }
    }
    return admitted;
  }

  /** Called under the lock for each node that leaves. */
  void retired(Node node) {
    if (!hasListed) {
      return;
    }
    String address = addresses.remove(node);
    if (address != null) {
      nodes.remove(address, node);
    }
    originals.remove(node);
    oddGraces.remove(node);
  }

  long graceOf(Node node) {
    return hasListed ? oddGraces.getOrDefault(node, usualGrace) : usualGrace;
  }

  @Nullable Node nodeAt(String address) {
    Object key = Addresses.plainKeyAt(address);
    return key == null ? nodes.get(address) : heap.find(heap.format.hash(key), key);
  }

  boolean isOriginal(@Nullable Node node) {
    return node != null && hasListed && originals.contains(node);
  }

  boolean hasOriginals() {
    return !originals.isEmpty();
  }

  @Nullable String addressOf(Node node) {
    if (!Addresses.isPlain(node.key)) {
      return addresses.get(node);
    }
    return node.isRetired() ? null : Addresses.of(node.key);
  }

  @Override
  public long now() {
    return origin + heap.clock.now();
  }

  @Override
  public boolean isOnHeap(String address) {
    return nodeAt(address) != null;
  }

  @Override
  public boolean keepsCopies() {
    return heap.budget.maximum() > 0;
  }

  @Override
  public void invalidate(String address) {
    disownReads(address);
    Object key = Addresses.plainKeyAt(address);
    if (key != null) {
      dropPlain(heap.format.hash(key), key);
      return;
    }
    Node node = nodes.get(address);
    if (node != null) {
      Segment<K, V> segment = heap.segmentFor(node.hash);
      segment.lock();
      try {
        drop(segment, node);
      } finally {
        segment.unlock(null);
      }
    }
  }

  /** Whoever makes the segment from here on will see the new stamp. */
  private void dropPlain(int hash, Object key) {
    Segment<K, V> segment = heap.existing(hash);
    if (segment == null) {
      return;
    }
    segment.lock();
    try {
      segment.forget(hash, key);
      Node node = segment.nodes.find(hash, key);
      if (node != null) {
        drop(segment, node);
      }
    } finally {
      segment.unlock(null);
    }
  }

  @Override
  public long copiesWhenFull() {
    long maximum = heap.budget.maximum();
    return heap.budget.spent() < maximum - maximum / 8 ? Long.MAX_VALUE : heap.size();
  }

  @Override
  public void invalidateAll() {
    disownAllReads();
    heap.forEachSegment(segment -> segment.nodes.toList().forEach(node -> drop(segment, node)));
    heap.forgetRemnants();
  }

  void disownAllReads() {
    epoch.incrementAndGet();
  }

  /** An expired copy harms nobody, and is left for a thread that may run its listeners. */
  private void drop(Segment<K, V> segment, Node node) {
    if (!node.isRetired() && !segment.isDue(node)) {
      segment.unlink(node, /* evicted= */ false);
    }
  }

  @Override
  public void evicted(String address) {
    heap.counters.add(Metric.EVICTIONS, 1);
    invalidate(address);
  }

  /** An absence that has lapsed is no expiry, and only its record says what it is. */
  @Override
  public boolean leavesExpiryToTier() {
    return !heap.audience.hears(Change.EXPIRED) && heap.retention.absent() == 0;
  }

  @Override
  public void expired() {
    heap.counters.add(Metric.EXPIRATIONS, 1);
  }
}
