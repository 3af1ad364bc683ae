package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.node.WeightedNode;
import dev.larder.internal.stats.Count;
import org.jspecify.annotations.Nullable;

/** Makes a decided {@link Mutation} take effect. Runs under the segment lock. */
final class Commit<K, V> {
  private final Engine<K, V> engine;
  private final Lifetimes<K, V> lifetimes;
  private final boolean weighted;
  private final boolean stamped;

  Commit(Engine<K, V> engine, Options<K, V> options) {
    this.engine = engine;
    lifetimes = options.lifetimes;
    weighted = options.weigher != null;
    stamped = options.stampsWrites();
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
      if (m.action == Mutation.Action.TOUCH && node != null) {
        touch(segment, node, m.lifetime);
      }
      return null;
    }
    Load<V> load =
        m.load != null || segment.loads.size() == 0 ? m.load : segment.loads.find(m.hash, m.key);
    if (load != null && (load.isOpen() || m.yieldsToLoads())) {
      return null;
    }
    engine.loads().noteWrite(m.hash);
    Node stored = null;
    if (m.action == Mutation.Action.STORE) {
      stored = store(segment, m, node);
    } else if (node != null) {
      segment.discard(node, Change.REMOVED);
      count(m, Count.REMOVALS);
    } else if (leftUnheard(m)) {
      segment.report(Change.REMOVED, m.hash, engine.keyOf(requireNonNull(m.seen)), m.previous);
      count(m, Count.REMOVALS);
    }
    if (load != null) {
      if (load == m.load) {
        load.answer(m.storedValue, null);
      } else {
        load.beaten = true;
      }
      segment.endLoad(load);
    }
    return stored;
  }

  /**
   * Whether the entry was evicted under the mutation's claim, with no listener the wiser. The
   * change is then reported as the caller saw it, as though it had come before the eviction.
   */
  private boolean leftUnheard(Mutation<K, V> m) {
    return m.seen != null && m.seen.wasEvicted() && !engine.isHeard(Change.EVICTED);
  }

  void touch(Segment<K, V> segment, Node node, long lifetime) {
    segment.use(node);
    if (lifetime != Lifetimes.KEEP && node instanceof TimedNode timed) {
      timed.setDeadlineRelease(lifetimes.afterRead(timed, segment.now(), lifetime));
      segment.file(timed, /* fixed= */ false);
    }
  }

  private @Nullable Node store(Segment<K, V> segment, Mutation<K, V> m, @Nullable Node node) {
    if (node == null && m.storedValue == m.origin()) {
      return null;
    }
    long deadline = deadline(segment, m);
    Change exit = immediateExit(segment, m, deadline);
    if (exit == Change.LAPSED) {
      segment.report(exit, m.hash, m.storedKey, m.storedValue);
      return null;
    }
    Node stored = null;
    if (exit == null) {
      stored = node == null ? create(segment, m, deadline) : update(segment, m, node, deadline);
    } else if (node != null) {
      segment.unlink(node, /* evicted= */ false);
    }
    count(m, Count.PUTS);
    if (node == null && !leftUnheard(m)) {
      segment.post(Change.CREATED, m.hash, m.storedKey, null, m.storedValue);
    } else {
      segment.post(Change.REPLACED, m.hash, m.storedKey, m.previous, m.storedValue);
    }
    if (exit == null) {
      engine.evictor.makeRoomIn(segment, stored);
    } else if (m.claim == null || m.claim.overtakenBy != Sweep.SILENT) {
      segment.report(exit, m.hash, m.storedKey, m.storedValue);
    }
    return stored;
  }

  private long deadline(Segment<K, V> segment, Mutation<K, V> m) {
    if (m.lifetime == Lifetimes.KEEP) {
      return TimedNode.deadlineOf(requireNonNull(m.seen));
    }
    return m.lifetime == Lifetimes.FOREVER
        ? TimedNode.NEVER
        : Lifetimes.deadline(segment.now(), m.lifetime);
  }

  /** Returns why the value must leave as it arrives, without any reader seeing it; or null. */
  private @Nullable Change immediateExit(Segment<K, V> segment, Mutation<K, V> m, long deadline) {
    if (deadline != TimedNode.NEVER && deadline <= segment.now()) {
      return m.previous == null ? Change.LAPSED : Change.EXPIRED;
    }
    if (engine.isClosed() || (m.claim != null && m.claim.overtakenBy != null)) {
      return Change.REMOVED;
    }
    // Storing what was worked out from an evicted value would bring that value back.
    boolean overtaken = m.seen != null && m.seen.wasEvicted();
    return overtaken || m.weight > engine.budget.maximum() ? Change.EVICTED : null;
  }

  private Node create(Segment<K, V> segment, Mutation<K, V> m, long deadline) {
    Node node = newNode(segment, m, deadline, m.weight);
    segment.insert(node, m.loaded);
    file(segment, m, node);
    return node;
  }

  private Node update(Segment<K, V> segment, Mutation<K, V> m, Node node, long deadline) {
    Node target = node;
    if (deadline != TimedNode.NEVER && !(node instanceof TimedNode)) {
      target = newNode(segment, m, deadline, node.weight());
      segment.replace(node, target);
    } else {
      stamp(segment, m, node);
      // Readers take the deadline first, so none pairs the old value with the new deadline.
      segment.setValue(node, requireNonNull(m.storedValue));
      if (m.lifetime != Lifetimes.KEEP && node instanceof TimedNode timed) {
        timed.setDeadlineRelease(deadline);
      }
    }
    if (m.lifetime != Lifetimes.KEEP) {
      file(segment, m, target);
    }
    segment.reweigh(target, m.weight);
    segment.use(target);
    return target;
  }

  /** Returns the smallest node that has the fields this entry needs. */
  Node newNode(Segment<K, V> segment, Mutation<K, V> m, long deadline, int weight) {
    Object key = segment.holdKey(requireNonNull(m.storedKey));
    Object value = requireNonNull(m.storedValue);
    boolean timed = deadline != TimedNode.NEVER || lifetimes.movesOnRead();
    Node node;
    if (stamped || (timed && weighted)) {
      node = new FullNode(m.hash, key, value);
    } else if (timed) {
      node = new TimedNode(m.hash, key, value);
    } else {
      node = weighted ? new WeightedNode(m.hash, key, value) : new Node(m.hash, key, value);
    }
    if (node instanceof TimedNode timedNode) {
      timedNode.setDeadlineRelease(deadline);
    }
    segment.setValue(node, value);
    node.setWeight(weight);
    stamp(segment, m, node);
    return node;
  }

  private void stamp(Segment<K, V> segment, Mutation<K, V> m, Node node) {
    if (stamped) {
      ((FullNode) node).setWrittenAtVolatile(segment.now());
    }
    if (node.hasOwnLifetime() != m.ownLifetime) {
      node.setOwnLifetime(m.ownLifetime);
    }
  }

  private void file(Segment<K, V> segment, Mutation<K, V> m, Node node) {
    if (node instanceof TimedNode timed) {
      segment.file(timed, /* fixed= */ !m.ownLifetime && !lifetimes.movesOnRead());
    }
  }

  private void count(Mutation<K, V> m, Count count) {
    if (!m.loaded) {
      engine.counters.add(count, 1);
    }
  }
}
