package dev.larder.internal.engine.segment;

import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.node.Node;

/** Follows the nodes that leave the heap. It is called under the segment lock. */
public interface Departures {
  /** For a cache whose entries are only on the heap. */
  Departures FINAL = new Departures() {};

  default void retired(Node node) {}

  /** Whether a node that leaves for this reason takes its entry along, to be counted and heard. */
  default boolean endsEntry(Node node, Change change) {
    return true;
  }
}
