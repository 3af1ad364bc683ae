package dev.larder.internal.node;

/** An entry with a weight: 48 bytes. */
public final class WeightedNode extends Node {
  int weight;

  public WeightedNode(int hash, Object key, Object value) {
    super(hash, key, value);
  }
}
