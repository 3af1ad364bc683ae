package dev.larder.internal.engine.segment;

import dev.larder.internal.node.FullNode;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.node.WeightedNode;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/**
 * How one cache's entries are held in nodes.
 *
 * @param weakKeys whether keys are held weakly, and compared by identity
 * @param stamped whether entries need the time of their last write
 * @param alwaysTimed whether an entry needs room for a deadline even while it has none
 */
public record NodeFormat<K, V>(
    boolean weakKeys, Strength values, boolean weighted, boolean stamped, boolean alwaysTimed) {

  public boolean usesReferences() {
    return weakKeys || values != Strength.STRONG;
  }

  public int hash(Object key) {
    return mix(weakKeys ? System.identityHashCode(key) : key.hashCode());
  }

  /**
   * Every bit of the hash code reaches all of the product's upper half, whose low bits choose the
   * segment and the bin. The multiplier came from a random search for one that puts consecutive and
   * evenly spaced codes, as ids are, into fewer shared bins than chance would, at every table size.
   * The golden ratio does that for high bits only.
   */
  public static int mix(int code) {
    return (int) ((code * 0x725cf6e6fdcbfe53L) >>> 32);
  }

  @SuppressWarnings("unchecked")
  public @Nullable K keyOf(Node node) {
    return (K) (weakKeys ? ((Reference<?>) node.key).get() : node.key);
  }

  @SuppressWarnings("unchecked")
  public @Nullable V valueOf(Node node) {
    Object held = node.valueVolatile();
    return (V) (values == Strength.STRONG ? held : ((Reference<?>) held).get());
  }

  /** Returns the smallest node that has the fields which an entry with this deadline needs. */
  Node newNode(int hash, Object key, Object value, long deadline) {
    boolean timed = deadline != TimedNode.NEVER || alwaysTimed;
    if (!timed && !stamped) {
      return weighted ? new WeightedNode(hash, key, value) : new Node(hash, key, value);
    }
    TimedNode node =
        stamped || weighted ? new FullNode(hash, key, value) : new TimedNode(hash, key, value);
    node.setDeadlineRelease(deadline);
    return node;
  }
}
