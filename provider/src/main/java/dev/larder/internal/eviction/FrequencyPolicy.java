package dev.larder.internal.eviction;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.node.Node;
import java.util.Collection;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * LFU: evicts the entry with the fewest uses since it arrived, and of those the least recently
 * used. The count is kept in {@code last}, and stops at 65,535.
 */
final class FrequencyPolicy implements Policy {
  /** A queue for each count that some node has. */
  private final TreeMap<Character, AccessQueue> queues = new TreeMap<>();

  @Override
  public void add(Node node, boolean full, boolean asked) {
    node.last = 0;
    enqueue(node);
  }

  @Override
  public void use(Node node) {
    remove(node, /* evicted= */ false);
    if (node.last < Character.MAX_VALUE) {
      node.last++;
    }
    enqueue(node);
  }

  private void enqueue(Node node) {
    queues.computeIfAbsent(node.last, count -> new AccessQueue()).add(node);
  }

  @Override
  public AccessQueue queueOf(Node node) {
    return requireNonNull(queues.get(node.last));
  }

  @Override
  public @Nullable Node victim(Predicate<Node> spared) {
    for (AccessQueue queue : queues.values()) {
      Node node = queue.oldestExcept(spared);
      if (node != null) {
        return node;
      }
    }
    return null;
  }

  @Override
  public void remove(Node node, boolean evicted) {
    AccessQueue queue = queueOf(node);
    queue.remove(node);
    if (queue.size() == 0) {
      queues.remove(node.last);
    }
  }

  @Override
  public Collection<AccessQueue> queues() {
    return queues.values();
  }
}
