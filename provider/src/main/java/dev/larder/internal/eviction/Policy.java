package dev.larder.internal.eviction;

import dev.larder.internal.node.Node;
import java.util.Collection;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The eviction order of one segment. Nodes of weight 0 are pinned, and never shown to it. */
public interface Policy {
  /**
   * Takes in a new node.
   *
   * @param full whether an eviction will follow to make room for it
   * @param asked whether the entry is known to answer a miss, as a loaded one does
   */
  void add(Node node, boolean full, boolean asked);

  /** Notes a read or an update. */
  void use(Node node);

  /**
   * Notes a call that wanted an entry and found none. It needs no lock.
   *
   * @param awaitsPut whether a put of the key that comes next would be the answer to this miss
   */
  default void miss(int hash, boolean awaitsPut) {}

  /**
   * Returns how long the next victim has waited, in units that the cache's segments share; or -1 if
   * that is no guide to which of them should evict. It needs no lock, and is only a hint.
   */
  default int seniority() {
    return -1;
  }

  /** Returns the queue that a node is in. */
  AccessQueue queueOf(Node node);

  /** Returns the node to evict next, of those not {@code spared}; null if there is none. */
  @Nullable Node victim(Predicate<Node> spared);

  /**
   * Lets go of a node.
   *
   * @param evicted whether it left for lack of room, and so may be missed
   */
  void remove(Node node, boolean evicted);

  /** Returns the queues that hold the nodes, for checking invariants. */
  Collection<AccessQueue> queues();
}
