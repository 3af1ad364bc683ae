package dev.larder.internal.expiry;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.node.TimedNode;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A circular list through the nodes themselves. A node can leave without knowing which ring it is
 * in, and a whole ring can be moved in one step.
 */
final class Ring {
  private final TimedNode anchor = new TimedNode(0, "", "");

  Ring() {
    join(anchor, anchor);
  }

  @Nullable TimedNode first() {
    return anchor.later == anchor ? null : anchor.later;
  }

  @Nullable TimedNode last() {
    return anchor.earlier == anchor ? null : anchor.earlier;
  }

  void add(TimedNode node) {
    join(requireNonNull(anchor.earlier), node);
    join(node, anchor);
  }

  void takeAll(Ring other) {
    TimedNode first = other.first();
    if (first != null) {
      join(requireNonNull(anchor.earlier), first);
      join(requireNonNull(other.last()), anchor);
      join(other.anchor, other.anchor);
    }
  }

  void forEach(Consumer<TimedNode> visitor) {
    for (TimedNode node = anchor.later; node != null && node != anchor; node = node.later) {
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

  private static void join(TimedNode earlier, TimedNode later) {
    earlier.later = later;
    later.earlier = earlier;
  }
}
