package dev.larder.internal.engine;

import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.stats.Count;
import org.jspecify.annotations.Nullable;

/**
 * What is left of {@link Pipeline} for an unconditional put when no other step applies: no weigher,
 * writer, lifetime or listener, and no claim, load or deadline in the segment.
 *
 * <p>It exists to allocate nothing but the node. A {@link Mutation} is twice a node's size, and
 * between collections those spread the nodes of a filling cache so thinly that reads slow by a
 * fifth.
 */
final class BarePut<K, V> {
  private final Engine<K, V> engine;
  private final Pipeline<K, V> pipeline;

  private BarePut(Engine<K, V> engine, Pipeline<K, V> pipeline) {
    this.engine = engine;
    this.pipeline = pipeline;
  }

  /** Returns null if the options rule it out for good. */
  static <K, V> @Nullable BarePut<K, V> of(
      Engine<K, V> engine, Pipeline<K, V> pipeline, Options<K, V> options) {
    boolean bare =
        options.weigher == null
            && options.writer == null
            && options.tier == null
            && !options.usesReferences()
            && !options.stampsWrites()
            && options.lifetimes.isEternal();
    return bare ? new BarePut<>(engine, pipeline) : null;
  }

  void put(K key, V value) {
    int hash = engine.hash(key);
    K storedKey = pipeline.keyToStore(hash, key);
    V storedValue = pipeline.valueToStore(value);
    if (!tryPut(hash, storedKey, storedValue)) {
      Write<K, V> write = Write.put(key, value);
      write.storedKey = storedKey;
      write.storedValue = storedValue;
      engine.mutate(write);
    }
  }

  private boolean tryPut(int hash, K key, V value) {
    Segment<K, V> segment = engine.segmentFor(hash);
    Node node;

    segment.lock();
    try {
      if (!segment.isQuiet(hash)
          || engine.listener() != null
          || engine.maximum() == 0
          || engine.isClosed()) {
        return false;
      }
      engine.loads().noteWrite(hash);
      node = segment.nodes.find(hash, key);
      if (node == null) {
        node = new Node(hash, key, value);
        segment.insert(node, /* asked= */ false);
        engine.evictor.makeRoomIn(segment, node);
      } else {
        update(segment, node, value);
      }
    } finally {
      // A listener that is being registered just now may yet hear of the eviction.
      segment.unlockAndDeliver();
    }
    engine.counters.add(Count.PUTS, 1);
    engine.enforceBound(node);
    engine.upkeep.helpResize();
    return true;
  }

  /** Stores into a locked segment's node, which the caller has claimed, if nothing else is due. */
  boolean tryUpdate(Segment<K, V> segment, Node node, V value) {
    if (node.isRetired()
        || node instanceof TimedNode
        || segment.loads.size() > 0
        || engine.listener() != null
        || engine.isClosed()) {
      return false;
    }
    engine.loads().noteWrite(node.hash);
    update(segment, node, value);
    engine.counters.add(Count.PUTS, 1);
    return true;
  }

  private void update(Segment<K, V> segment, Node node, V value) {
    if (node.hasOwnLifetime()) {
      node.setOwnLifetime(false);
    }
    node.setValueRelease(value);
    segment.use(node);
  }
}
