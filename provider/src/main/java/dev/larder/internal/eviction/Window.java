package dev.larder.internal.eviction;

import dev.larder.internal.node.Node;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The queue of new entries, in the order of their last uses to within a tick.
 *
 * <p>A hit only marks its node. When a marked node comes to the head, it is moved to where its last
 * use puts it, and a <em>divider</em> before each tick's nodes shows where that is. To send it to
 * the tail would keep an entry that was read once for twice as long as one that waits to be read.
 */
final class Window extends AccessQueue {
  private static final int DIVIDERS = 64;

  /** Those that are linked, by tick. */
  private @Nullable Divider @Nullable [] dividers;

  // The ticks of the nodes before the first divider, and of those after the last.
  private int oldestTick;
  private int newestTick;

  /** The weight added since the cache's clock was last told. */
  long unreported;

  /** The greatest recent weight. It fades, so that one giant is not remembered for good. */
  int heaviest;

  /** Stands before the nodes of the tick that is its {@code last}. */
  private static final class Divider extends Node {
    Divider() {
      super(0, "", "");
    }
  }

  @Override
  @Nullable Node entryFrom(@Nullable Node link) {
    Node node = link;
    while (node instanceof Divider) {
      node = node.newer;
    }
    return node;
  }

  void add(Node node, int tick) {
    if (tick != newestTick) {
      divide(tick);
    }
    add(node);
  }

  private void divide(int tick) {
    dropPassedDividers();
    newestTick = tick;
    if (dividers == null) {
      dividers = new Divider[DIVIDERS];
    }
    Divider divider = dividers[tick % DIVIDERS];
    if (divider == null) {
      divider = new Divider();
      dividers[tick % DIVIDERS] = divider;
    } else {
      unlink(divider);
    }
    divider.last = (char) tick;
    linkBefore(null, divider);
  }

  /**
   * Returns the least recently used node.
   *
   * @param handicap how many ticks earlier than it was an entry's only read is taken to have been
   */
  @Nullable Node leastRecent(Predicate<Node> spared, int tick, int handicap, int longestSweep) {
    Node node = oldestExcept(spared);
    for (int moved = 0; moved < longestSweep; moved++) {
      dropPassedDividers();
      if (node == null || Marks.credit(node) == 0) {
        break;
      }
      Marks.setCredit(node, 0);
      int age = Marks.ticksBetween(node.last, tick) + (Marks.wasReadOnce(node) ? handicap : 0);
      if (age > waited(tick)) {
        break;
      }
      unlink(node);
      linkBefore(dividerAfter(age, tick), node);
      node = oldestExcept(spared);
    }
    return node;
  }

  /** Returns the ticks since the oldest node took its place. */
  int waited(int tick) {
    return size() == 0 ? 0 : Marks.ticksBetween(oldestTick, tick);
  }

  /** Brings {@link #waited} up to date. */
  void dropPassedDividers() {
    while (dividers != null && firstLink() instanceof Divider passed) {
      unlink(passed);
      dividers[passed.last % DIVIDERS] = null;
      oldestTick = passed.last;
    }
  }

  /** Returns the divider that ends the nodes of this age, or null if they are the newest. */
  private @Nullable Divider dividerAfter(int age, int tick) {
    for (int younger = Math.min(age, DIVIDERS) - 1; dividers != null && younger >= 0; younger--) {
      int wanted = (tick - younger) & Marks.TICK_MASK;
      Divider divider = dividers[wanted % DIVIDERS];
      if (divider != null && divider.last == wanted) {
        return divider;
      }
    }
    return null;
  }
}
