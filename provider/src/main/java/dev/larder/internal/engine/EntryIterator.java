package dev.larder.internal.engine;

import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.LookaheadIterator;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.node.Node;
import dev.larder.internal.table.Table;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Walks the heap's live entries a few bins at a time. It is weakly consistent: it meets no key
 * twice, and meets every entry that stays throughout.
 */
final class EntryIterator<K, V> extends LookaheadIterator<Map.Entry<K, V>> {
  private final Heap<K, V> heap;
  private final BiFunction<@Nullable Node, K, @Nullable V> peek;
  private final Queue<Segment<K, V>> segments;
  private final Queue<Node> nodes = new ArrayDeque<>();
  private long cursor;

  /** {@code peek} gives the live value of a key, starting from a node that was found for it. */
  EntryIterator(Heap<K, V> heap, BiFunction<@Nullable Node, K, @Nullable V> peek) {
    this.heap = heap;
    this.peek = peek;
    segments = new ArrayDeque<>(heap.segments());
  }

  @Override
  protected Map.@Nullable Entry<K, V> findNext() {
    Map.Entry<K, V> entry = null;
    while (entry == null && !(nodes.isEmpty() && segments.isEmpty())) {
      if (nodes.isEmpty()) {
        scan(segments.element());
      } else {
        entry = entryOf(nodes.remove());
      }
    }
    return entry;
  }

  private Map.@Nullable Entry<K, V> entryOf(Node node) {
    K key = heap.format.keyOf(node);
    if (key == null) {
      return null;
    }
    // A write may have put another node in this one's place since the scan.
    V value = peek.apply(node.isRetired() ? heap.find(node.hash, key) : node, key);
    return value == null ? null : Map.entry(key, value);
  }

  private void scan(Segment<K, V> segment) {
    segment.lock();
    try {
      cursor = segment.nodes.scan(cursor, nodes::add);
    } finally {
      segment.unlock();
    }
    if (cursor == Table.END) {
      cursor = 0;
      segments.remove();
    }
  }
}
