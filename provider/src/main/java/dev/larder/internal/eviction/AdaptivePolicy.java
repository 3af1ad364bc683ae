package dev.larder.internal.eviction;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.node.Node;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The default policy. New entries wait in a <em>window</em>; to pass into <em>main</em>, one must
 * have been reused sooner than main's victim has now lain idle. Both queues give a second chance to
 * marked nodes, so a hit moves nothing and needs no lock.
 */
final class AdaptivePolicy implements Policy {
  /** Bounds one eviction's work, even while readers mark nodes as fast as they are swept. */
  private static final int LONGEST_SWEEP = 256;

  private final Pace pace;
  private final AccessQueue window = new AccessQueue();
  private final AccessQueue main = new AccessQueue();
  private @Nullable History history;
  private long unreported;

  /** The change to the window that this segment has called for and not yet reported, in weight. */
  private double growth;

  /** A moving mean of the recent blame, from -1 to 1. */
  private double trend;

  /** The greatest recent weight. It fades, so that one giant is not remembered for good. */
  private int heaviest;

  AdaptivePolicy(Pace pace) {
    this.pace = pace;
  }

  @Override
  public void add(Node node, boolean full) {
    heaviest = Math.max(node.weight(), heaviest - 1 - heaviest / 64);
    unreported += node.weight();
    if (unreported >= pace.batch()) {
      pace.advance(unreported);
      unreported = 0;
      pace.growWindow((long) growth);
      growth %= 1;
    }
    int tick = pace.tick();
    int gap = Marks.UNKNOWN_GAP;
    if (history != null) {
      gap = history.recall(node.hash, tick);
      adapt(history.blame(node.hash), node.weight());
    }
    Marks.start(node, tick, gap);
    node.setInWindow(true);
    window.add(node);
    for (int moved = 0; !full && moved < LONGEST_SWEEP && isWindowOver(null); moved++) {
      promote(requireNonNull(window.oldest()));
    }
  }

  /**
   * Blame that keeps falling on one side means that the traffic has changed, and is followed in
   * longer steps. Main's counts for a little more, since an entry kept there tends to hit again.
   */
  private void adapt(int blame, int weight) {
    if (blame != 0) {
      trend += (blame - trend) / 10;
      growth += (blame > 0 ? 1 : -1.25) * (trend * blame > 0.5 ? 4 : 1) * weight;
    }
  }

  @Override
  public void use(Node node) {
    Marks.use(node, pace);
  }

  @Override
  public @Nullable Node victim(Predicate<Node> spared) {
    Node candidate = null;
    for (int moved = 0; isWindowOver(null); moved++) {
      candidate = sweep(window, spared);
      if (candidate == null || moved == LONGEST_SWEEP || !isWindowOver(candidate)) {
        break;
      }
      promote(candidate);
      candidate = null;
    }
    Node victim = sweep(main, spared);
    if (candidate == null) {
      return victim != null ? victim : sweep(window, spared);
    }
    if (victim != null
        && Marks.isReusedWithin(candidate, Marks.ticksBetween(victim.last, pace.tick()))) {
      promote(candidate);
      return victim;
    }
    return candidate;
  }

  @Override
  public void remove(Node node, boolean evicted) {
    if (evicted) {
      int present = window.size() + main.size();
      if (history == null || !history.suits(present)) {
        history = new History(present);
      }
      history.remember(node, pace.tick());
    }
    queueOf(node).remove(node);
  }

  @Override
  public Collection<AccessQueue> queues() {
    return List.of(window, main);
  }

  /**
   * Whether the window, less one node, exceeds its share. It may always hold one entry. The node is
   * taken to be a heavy one, or each heavy arrival would push light ones into main untested.
   */
  private boolean isWindowOver(@Nullable Node leaving) {
    int size = leaving == null ? window.size() : window.size() - 1;
    long weight =
        leaving == null ? window.weight() : window.weight() - Math.max(heaviest, leaving.weight());
    return size > 1 && weight > pace.windowPerSegment();
  }

  /** Returns the first node with no credit. Those passed over pay, and go to the tail. */
  private @Nullable Node sweep(AccessQueue queue, Predicate<Node> spared) {
    Node node = queue.oldestExcept(spared);
    for (int passed = 0; node != null && passed < LONGEST_SWEEP; passed++) {
      int credit = Marks.credit(node);
      if (credit == 0) {
        break;
      }
      Marks.setCredit(node, queue == window ? 0 : credit - 1);
      queue.moveToTail(node);
      node = queue.oldestExcept(spared);
    }
    return node;
  }

  private void promote(Node node) {
    window.remove(node);
    node.setInWindow(false);
    main.add(node);
  }

  @Override
  public AccessQueue queueOf(Node node) {
    return node.isInWindow() ? window : main;
  }
}
