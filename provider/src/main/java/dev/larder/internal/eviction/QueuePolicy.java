package dev.larder.internal.eviction;

import dev.larder.internal.node.Node;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Evicts the oldest of one queue: by last use, which is LRU, or by arrival, which is FIFO. */
final class QueuePolicy implements Policy {
  private final AccessQueue queue = new AccessQueue();
  private final boolean movesOnUse;

  QueuePolicy(boolean movesOnUse) {
    this.movesOnUse = movesOnUse;
  }

  @Override
  public void add(Node node, boolean full, boolean asked) {
    queue.add(node);
  }

  @Override
  public void use(Node node) {
    if (movesOnUse) {
      queue.moveToTail(node);
    }
  }

  @Override
  public AccessQueue queueOf(Node node) {
    return queue;
  }

  @Override
  public @Nullable Node victim(Predicate<Node> spared) {
    return queue.oldestExcept(spared);
  }

  @Override
  public void remove(Node node, boolean evicted) {
    queue.remove(node);
  }

  @Override
  public Collection<AccessQueue> queues() {
    return List.of(queue);
  }
}
