package dev.larder.internal.engine.segment;

import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.Remnant;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.stats.Metric;
import dev.larder.internal.table.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The stale values and remembered absences of one segment. As they are not in its table of nodes,
 * no call sees them that does not ask. A key has an entry or a remnant, never both. All but {@link
 * #find} needs the segment lock.
 */
public final class Remnants<K, V> {
  final Table<Node> table;
  private final Heap<K, V> heap;
  private final Segment<K, V> segment;

  Remnants(Heap<K, V> heap, Segment<K, V> segment) {
    this.heap = heap;
    this.segment = segment;
    table = new Table<>(segment.nodes, heap.format.weakKeys());
  }

  /** Returns a key's remnant, which may have outlived its time. */
  @Nullable Remnant find(int hash, Object key) {
    return table.size() == 0 ? null : (Remnant) table.find(hash, key);
  }

  public boolean hasAbsence(int hash, Object key) {
    Remnant remnant = find(hash, key);
    return remnant != null && remnant.isAbsence && remnant.deadlineVolatile() > segment.now();
  }

  public List<Node> toList() {
    return table.toList();
  }

  /** Gives an expired entry's place to its stale value. Returns false if that is not to be kept. */
  boolean keepStale(TimedNode expired) {
    long until = Lifetimes.deadline(expired.expiredAt(), heap.retention.stale());
    K key = heap.format.keyOf(expired);
    V value = heap.format.valueOf(expired);
    if (heap.retention.stale() == 0 || until <= segment.now() || key == null || value == null) {
      return false;
    }
    Remnant stale = segment.newRemnant(expired.hash, key, value, expired.weight(), until);
    stale.setWrittenAtRelease(expired.expiredAt());
    try {
      table.add(stale);
    } catch (RuntimeException ofCompareTo) {
      return false;
    }
    segment.nodes.remove(expired);
    segment.succeed(expired, stale);
    segment.loads.endRefreshOf(expired);
    segment.file(stale, /* fixed= */ false);
    heap.counters.departure(Metric.EXPIRATIONS, expired.weight());
    if (!heap.audience.waitsForStale()) {
      segment.post(Change.EXPIRED, expired.hash, key, value, null);
    }
    return true;
  }

  /** Returns an absence that is not yet in the segment, or null if there is no room for one. */
  public @Nullable Remnant newAbsence(int hash, K key, int weight, long deadline) {
    return weight > heap.budget.maximum() || heap.isClosed()
        ? null
        : segment.newRemnant(hash, key, Remnant.NOTHING, weight, deadline);
  }

  /** Drops what is known of a key, if anything. */
  public void forget(int hash, Object key) {
    Remnant remnant = find(hash, key);
    if (remnant != null) {
      discard(remnant, Change.EXPIRED);
    }
  }

  void forgetAll() {
    table.toList().forEach(remnant -> discard((Remnant) remnant, Change.EXPIRED));
  }

  /** However a stale value leaves, what has ended its entry is expiry. */
  void discard(Remnant remnant, Change change) {
    segment.unlink(remnant, change == Change.EVICTED);
    if (!remnant.isAbsence && heap.audience.waitsForStale()) {
      K key = heap.format.keyOf(remnant);
      V value = heap.format.valueOf(remnant);
      Change cause = key == null || value == null ? Change.COLLECTED : Change.EXPIRED;
      segment.post(cause, remnant.hash, key, value, null);
    }
  }
}
