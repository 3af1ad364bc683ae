package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.node.Node;
import dev.larder.internal.table.Table;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Walks the live entries a few bins at a time. It is weakly consistent: it meets no key twice,
 * meets every entry that stays throughout, and never returns null, because {@link #hasNext} fetches
 * ahead.
 */
final class EntryIterator<K, V> implements Iterator<Map.Entry<K, V>> {
  private final Engine<K, V> engine;
  private final Queue<Node> nodes = new ArrayDeque<>();
  private int segmentIndex;
  private long cursor;
  private Map.@Nullable Entry<K, V> ahead;

  EntryIterator(Engine<K, V> engine) {
    this.engine = engine;
  }

  @Override
  public boolean hasNext() {
    while (ahead == null) {
      Node node = nodes.poll();
      if (node != null) {
        ahead = entryOf(node);
      } else if (segmentIndex < engine.segments.length) {
        scan();
      } else {
        return false;
      }
    }
    return true;
  }

  @Override
  public Map.Entry<K, V> next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Map.Entry<K, V> entry = requireNonNull(ahead);
    ahead = null;
    return entry;
  }

  private Map.@Nullable Entry<K, V> entryOf(Node node) {
    K key = engine.keyOf(node);
    if (key == null) {
      return null;
    }
    // A write may have put another node in this one's place since the scan.
    V value = engine.peek(node.isRetired() ? engine.find(node.hash, key) : node, key);
    return value == null ? null : Map.entry(key, value);
  }

  private void scan() {
    Segment<K, V> segment = engine.segments[segmentIndex];
    segment.lock();
    try {
      cursor = segment.nodes.scan(cursor, nodes::add);
    } finally {
      segment.unlock();
    }
    if (cursor == Table.END) {
      cursor = 0;
      segmentIndex++;
    }
  }
}
