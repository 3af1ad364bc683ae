package dev.larder.internal.engine.segment;

import dev.larder.internal.node.Node;
import dev.larder.internal.table.WeakKey;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * The reference queue of a segment whose keys or values the collector may take. A node's own key
 * and value fields then hold the references, each of which points back to it. Guarded by the lock.
 */
final class References {
  private final ReferenceQueue<Object> queue = new ReferenceQueue<>();
  private final boolean weakKeys;
  private final Strength values;

  /** Taken from the queue to see whether there is anything in it. */
  private @Nullable Reference<?> peeked;

  References(boolean weakKeys, Strength values) {
    this.weakKeys = weakKeys;
    this.values = values;
  }

  private interface Owned {
    @Nullable Node owner();
  }

  private static final class Key extends WeakKey implements Owned {
    @Nullable Node owner;

    Key(Object key, ReferenceQueue<Object> queue) {
      super(key, queue);
    }

    @Override
    public @Nullable Node owner() {
      return owner;
    }
  }

  private static final class WeakValue extends WeakReference<Object> implements Owned {
    private final Node owner;

    WeakValue(Node owner, Object value, ReferenceQueue<Object> queue) {
      super(value, queue);
      this.owner = owner;
    }

    @Override
    public Node owner() {
      return owner;
    }
  }

  private static final class SoftValue extends SoftReference<Object> implements Owned {
    private final Node owner;

    SoftValue(Node owner, Object value, ReferenceQueue<Object> queue) {
      super(value, queue);
      this.owner = owner;
    }

    @Override
    public Node owner() {
      return owner;
    }
  }

  /** Returns what a new node should hold as its key. */
  Object holdKey(Object key) {
    return weakKeys ? new Key(key, queue) : key;
  }

  /** Returns what a node should hold as its value, and ties the node's key to it. */
  Object holdValue(Node node, Object value) {
    if (node.key instanceof Key key) {
      key.owner = node;
    }
    return switch (values) {
      case STRONG -> value;
      case SOFT -> new SoftValue(node, value, queue);
      case WEAK -> new WeakValue(node, value, queue);
    };
  }

  boolean hasCollected() {
    if (peeked == null) {
      peeked = queue.poll();
    }
    return peeked != null;
  }

  /** Returns the node of a cleared reference. It may since have left, or been given a new value. */
  @Nullable Node nextCollected() {
    Node owner = hasCollected() && peeked instanceof Owned owned ? owned.owner() : null;
    peeked = null;
    return owner;
  }
}
