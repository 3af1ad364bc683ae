package dev.larder.internal.engine.mutation;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.Clearing;
import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.segment.Evictor;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.Remnant;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.stats.Metric;
import org.jspecify.annotations.Nullable;

/** Makes a change take effect on the heap. Runs under the segment lock. */
public final class Commit<K, V> {
  final Lifetimes<K, V> lifetimes;
  final Evictor<K, V> evictor;
  private final Heap<K, V> heap;

  public Commit(Heap<K, V> heap, Evictor<K, V> evictor, Lifetimes<K, V> lifetimes) {
    this.heap = heap;
    this.evictor = evictor;
    this.lifetimes = lifetimes;
  }

  /**
   * Puts a value with a fixed lifetime at an unclaimed key, whose node was just looked up, and
   * returns the node that has it. If the value would have to leave as it arrives, this does nothing
   * and returns null.
   */
  @Nullable Node tryPut(
      Segment<K, V> segment, @Nullable Node node, int hash, K key, V value, int weight) {
    if (weight > heap.budget.maximum() || heap.isClosed()) {
      return null;
    }
    V previous = segment.liveValue(node);
    Node seen = previous == null ? null : node;
    segment.loads.beat(segment.loads.find(hash, key));
    heap.watchers.noteWrite(hash);
    segment.forget(hash, key);
    long lifetime = lifetimes.onWrite(seen, key, value);
    Node stored =
        seen == null
            ? create(
                segment, hash, key, value, weight, lifetime, /* own= */ false, /* asked= */ false)
            : update(segment, seen, key, value, weight, lifetime, /* own= */ false);
    heap.counters.add(Metric.PUTS, 1);
    segment.post(seen == null ? Change.CREATED : Change.REPLACED, hash, key, previous, value);
    evictor.makeRoomIn(segment, stored);
    return stored;
  }

  /**
   * Applies a mutation. The entry that it saw may have gone since, but no other can have come: the
   * mutation has held the lock or the claim all along.
   *
   * @return the node that now holds the new value, if there is one
   */
  @Nullable Node apply(Segment<K, V> segment, Mutation<K, V> m) {
    Node node = m.seen == null || m.seen.isRetired() ? null : m.seen;
    if (!m.isChange()) {
      if (m.isUse() && node != null) {
        touch(segment, node, m.lifetime);
      }
      return null;
    }
    PendingLoad<V> load = m.load != null ? m.load : segment.loads.find(m.hash, m.key);
    if (load != null && (load.isOpen() || m.yieldsToLoads())) {
      return null;
    }
    heap.watchers.noteWrite(m.hash);
    if (m.load != null) {
      m.load.outliveEntry();
    }
    segment.forget(m.hash, m.key);
    Node stored = null;
    if (m.action == Mutation.Action.STORE) {
      stored = store(segment, m, node);
    } else if (node != null) {
      segment.discard(node, Change.REMOVED);
      count(m, Metric.REMOVALS);
    } else if (leftUnheard(m)) {
      Node seen = requireNonNull(m.seen);
      segment.report(Change.REMOVED, m.hash, heap.format.keyOf(seen), m.previous, seen.weight());
      count(m, Metric.REMOVALS);
    }
    if (m.lacked && (m.claim == null || m.claim.overtakenBy == null)) {
      stored = rememberAbsence(segment, m);
    }
    if (m.load != null) {
      segment.loads.answer(m.load, m.storedValue, null);
    } else {
      segment.loads.beat(load);
    }
    return stored;
  }

  private @Nullable Node rememberAbsence(Segment<K, V> segment, Mutation<K, V> m) {
    long lifetime = heap.retention.absent();
    Remnant absence =
        lifetime == 0
            ? null
            : requireNonNull(segment.remnants)
                .newAbsence(
                    m.hash, requireNonNull(m.storedKey), m.weight, deadline(segment, lifetime));
    if (absence != null) {
      segment.insert(absence, /* asked= */ true);
      segment.file(absence, /* fixed= */ false);
      evictor.makeRoomIn(segment, absence);
    }
    return absence;
  }

  /**
   * Whether the entry was evicted under the mutation's claim, with no listener the wiser. The
   * change is then reported as the caller saw it, as though it had come before the eviction.
   */
  private boolean leftUnheard(Mutation<K, V> m) {
    return m.seen != null && m.seen.wasEvicted() && !heap.audience.hears(Change.EVICTED);
  }

  void touch(Segment<K, V> segment, Node node, long lifetime) {
    segment.use(node);
    if (lifetime != Lifetimes.KEEP && node instanceof TimedNode timed) {
      segment.moveDeadline(timed, lifetimes.afterRead(timed, segment.now(), lifetime));
    }
  }

  private @Nullable Node store(Segment<K, V> segment, Mutation<K, V> m, @Nullable Node node) {
    if (node == null && m.storedValue == m.origin()) {
      return null;
    }
    K key = requireNonNull(m.storedKey);
    V value = requireNonNull(m.storedValue);
    Change exit = immediateExit(segment, m);
    if (exit == Change.LAPSED) {
      segment.report(exit, m.hash, key, value, m.weight);
      return null;
    }
    Node stored = null;
    if (exit == null && node != null) {
      stored = update(segment, node, key, value, m.weight, m.lifetime, m.ownLifetime);
    } else if (exit == null) {
      long lifetime = m.lifetime != Lifetimes.KEEP ? m.lifetime : lifetimeLeft(segment, m);
      stored = create(segment, m.hash, key, value, m.weight, lifetime, m.ownLifetime, m.loaded);
    } else if (node != null) {
      segment.unlink(node, /* evicted= */ false);
    }
    count(m, Metric.PUTS);
    if (node == null && !leftUnheard(m)) {
      segment.post(Change.CREATED, m.hash, key, null, value);
    } else {
      segment.post(Change.REPLACED, m.hash, key, m.previous, value);
    }
    if (exit == null) {
      evictor.makeRoomIn(segment, stored);
    } else if (m.claim == null || m.claim.overtakenBy != Clearing.SILENT) {
      segment.report(exit, m.hash, key, value, m.weight);
    }
    return stored;
  }

  /** Returns what remains to the entry that a mutation has seen: 0 if it has expired. */
  private long lifetimeLeft(Segment<K, V> segment, Mutation<K, V> m) {
    long deadline = TimedNode.deadlineOf(requireNonNull(m.seen));
    if (deadline == TimedNode.NEVER) {
      return Lifetimes.FOREVER;
    }
    return deadline <= segment.now() ? 0 : deadline - segment.now();
  }

  /** Returns why the value must leave as it arrives, without any reader seeing it; or null. */
  private @Nullable Change immediateExit(Segment<K, V> segment, Mutation<K, V> m) {
    if ((m.lifetime == Lifetimes.KEEP ? lifetimeLeft(segment, m) : m.lifetime) == 0) {
      return m.previous == null ? Change.LAPSED : Change.EXPIRED;
    }
    if (heap.isClosed() || (m.claim != null && m.claim.overtakenBy != null)) {
      return Change.REMOVED;
    }
    // Storing what was worked out from an evicted value would bring that value back.
    boolean overtaken = m.seen != null && m.seen.wasEvicted();
    return overtaken || m.weight > heap.budget.maximum() ? Change.EVICTED : null;
  }

  private Node create(
      Segment<K, V> segment,
      int hash,
      K key,
      V value,
      int weight,
      long lifetime,
      boolean own,
      boolean asked) {
    Node node = segment.newNode(hash, key, value, weight, deadline(segment, lifetime));
    stamp(segment, node, own);
    segment.insert(node, asked);
    if (node instanceof TimedNode timed) {
      segment.file(timed, /* fixed= */ !own && !lifetimes.movesOnRead());
    }
    return node;
  }

  private Node update(
      Segment<K, V> segment, Node node, K key, V value, int weight, long lifetime, boolean own) {
    Node target = node;
    if (node instanceof TimedNode || lifetime == Lifetimes.KEEP || lifetime == Lifetimes.FOREVER) {
      stamp(segment, node, own);
      // Readers take the deadline first, so none pairs the old value with the new deadline.
      segment.setValue(node, value);
      if (lifetime != Lifetimes.KEEP && node instanceof TimedNode timed) {
        segment.moveDeadline(timed, deadline(segment, lifetime));
      }
    } else {
      target = segment.newNode(node.hash, key, value, node.weight(), deadline(segment, lifetime));
      stamp(segment, target, own);
      segment.replace(node, target);
      if (target instanceof TimedNode timed) {
        segment.file(timed, /* fixed= */ false);
      }
    }
    segment.reweigh(target, weight);
    segment.use(target);
    return target;
  }

  private static long deadline(Segment<?, ?> segment, long lifetime) {
    return lifetime == Lifetimes.FOREVER
        ? TimedNode.NEVER
        : Lifetimes.deadline(segment.now(), lifetime);
  }

  private void stamp(Segment<K, V> segment, Node node, boolean ownLifetime) {
    if (heap.format.stamped()) {
      ((FullNode) node).setWrittenAtRelease(segment.now());
    }
    node.setOwnLifetime(ownLifetime);
  }

  private void count(Mutation<K, V> m, Metric metric) {
    if (!m.loaded) {
      heap.counters.add(metric, 1);
    }
  }
}
