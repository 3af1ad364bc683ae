package dev.larder.internal.eviction;

import dev.larder.internal.node.Node;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A doubly linked queue through the nodes themselves, with their total weight. */
public class AccessQueue {
  private @Nullable Node oldest;
  private @Nullable Node newest;
  private long weight;
  private int size;

  public @Nullable Node oldest() {
    return entryFrom(oldest);
  }

  /** Returns the entry that follows one. */
  public @Nullable Node after(Node node) {
    return entryFrom(node.newer);
  }

  /** Returns the first entry at or after a link. A subclass may link nodes that are not entries. */
  @Nullable Node entryFrom(@Nullable Node link) {
    return link;
  }

  final @Nullable Node firstLink() {
    return oldest;
  }

  public long weight() {
    return weight;
  }

  public int size() {
    return size;
  }

  @Nullable Node oldestExcept(Predicate<Node> spared) {
    Node node = oldest();
    while (node != null && spared.test(node)) {
      node = after(node);
    }
    return node;
  }

  void add(Node node) {
    linkBefore(null, node);
    weight += node.weight();
    size++;
  }

  void remove(Node node) {
    unlink(node);
    weight -= node.weight();
    size--;
  }

  void moveToTail(Node node) {
    if (node != newest) {
      join(node.older, node.newer);
      linkBefore(null, node);
    }
  }

  /** Puts a new node of the same weight in the place of an old one. */
  public void replace(Node node, Node successor) {
    join(node.older, successor);
    join(successor, node.newer);
    node.older = null;
    node.newer = null;
    successor.last = node.last;
    successor.usage = node.usage;
    successor.setPushed(node.wasPushed());
    successor.setInWindow(node.isInWindow());
  }

  /** Notes that the weight of one of the nodes has changed by this much. */
  public void reweigh(int change) {
    weight += change;
  }

  /** Links a node before another, or for null at the tail. It is not counted. */
  final void linkBefore(@Nullable Node next, Node node) {
    join(next == null ? newest : next.older, node);
    join(node, next);
  }

  final void unlink(Node node) {
    join(node.older, node.newer);
    node.older = null;
    node.newer = null;
  }

  private void join(@Nullable Node older, @Nullable Node newer) {
    if (older == null) {
      oldest = newer;
    } else {
      older.newer = newer;
    }
    if (newer == null) {
      newest = older;
    } else {
      newer.older = older;
    }
  }
}
