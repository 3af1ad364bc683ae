package dev.larder.internal.engine.segment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.engine.Engine;
import dev.larder.internal.eviction.AccessQueue;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Checks that an engine at rest agrees with itself. */
public final class Invariants {
  private Invariants() {}

  public static <K, V> void check(Engine<K, V> engine) {
    Heap<K, V> heap = engine.heap();
    long weight = 0;
    for (Segment<K, V> segment : heap.segments()) {
      segment.lock();
      try {
        weight += check(heap, segment);
      } finally {
        segment.unlock();
      }
    }
    assertThat(heap.budget.spent()).as("weight charged to the budget").isEqualTo(weight);
    assertThat(weight).as("total weight").isLessThanOrEqualTo(heap.budget.maximum());
  }

  private static <K, V> long check(Heap<K, V> heap, Segment<K, V> segment) {
    assertThat(segment.allClaims()).as("claims").isEmpty();
    assertThat(segment.loads.size()).as("loads").isZero();
    require(segment.board() == null || segment.board().isEmpty(), "a notice is undelivered");
    assertThat(segment.uncharged()).as("uncharged weight").isZero();

    Set<Node> weighty = new HashSet<>();
    Set<Node> mortal = new HashSet<>();
    List<Node> nodes = new ArrayList<>(segment.nodes.toList());
    assertThat(segment.nodes.size()).as("size of the table").isEqualTo(nodes.size());
    for (Node remnant : segment.remnants == null ? List.<Node>of() : segment.remnants.toList()) {
      Object key = heap.format.keyOf(remnant);
      require(
          key == null || segment.nodes.find(remnant.hash, key) == null,
          "a key has both an entry and a remnant");
      nodes.add(remnant);
    }
    long weight = 0;
    for (Node node : nodes) {
      require(!node.isRetired(), "a retired node is in the table");
      require(heap.segmentFor(node.hash) == segment, "a node is in the wrong segment");
      weight += node.weight();
      if (node.weight() > 0) {
        weighty.add(node);
      }
      if (TimedNode.deadlineOf(node) != TimedNode.NEVER) {
        mortal.add(node);
      }
    }
    assertThat(segment.weight()).as("weight of the segment").isEqualTo(weight);

    segment.policy.queues().forEach(queue -> checkQueue(queue, weighty));
    require(weighty.isEmpty(), "a node is in no access queue");
    if (segment.schedule() != null) {
      segment
          .schedule()
          .forEach(
              node -> {
                require(!node.isRetired(), "a retired node is scheduled");
                require(node.later.earlier == node, "a ring is broken");
                mortal.remove(node);
              });
    }
    require(mortal.isEmpty(), "a node with a deadline is not scheduled");
    return weight;
  }

  private static void checkQueue(AccessQueue queue, Set<Node> unqueued) {
    long weight = 0;
    int size = 0;
    for (Node node = queue.oldest(); node != null; node = queue.after(node)) {
      require(node.older == null || node.older.newer == node, "an access queue is broken");
      require(node.newer == null || node.newer.older == node, "an access queue is broken");
      require(unqueued.remove(node), "a queued node is pinned, queued twice, or not in the table");
      weight += node.weight();
      size++;
    }
    require(queue.weight() == weight && queue.size() == size, "an access queue is miscounted");
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }
}
