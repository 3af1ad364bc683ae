package dev.larder.internal.expiry;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.node.TimedNode;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A circular list through the nodes themselves. A node can leave without knowing which ring it is
 * in, and a whole ring can be moved in one step. The ring itself is the link between its ends.
 */
final class Ring extends TimedNode {
  Ring() {
    super(0, "", "");
    join(this, this);
  }

  @Nullable TimedNode first() {
    return later == this ? null : later;
  }

  @Nullable TimedNode last() {
    return earlier == this ? null : earlier;
  }

  void add(TimedNode node) {
    join(requireNonNull(earlier), node);
    join(node, this);
  }

  void takeAll(Ring other) {
    TimedNode first = other.first();
    if (first != null) {
      join(requireNonNull(earlier), first);
      join(requireNonNull(other.last()), this);
      join(other, other);
    }
  }

  void forEach(Consumer<TimedNode> visitor) {
    for (TimedNode node = later; node != null && node != this; node = node.later) {
      visitor.accept(node);
    }
  }

  /** Takes a node out of its ring, and returns whether it was in one. */
  static boolean unlink(TimedNode node) {
    if (node.earlier == null || node.later == null) {
      return false;
    }
    join(node.earlier, node.later);
    node.earlier = null;
    node.later = null;
    return true;
  }

  private static void join(TimedNode before, TimedNode after) {
    before.later = after;
    after.earlier = before;
  }
}
