package dev.larder.internal.eviction;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.node.Node;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The default policy. New entries wait in a <em>window</em>; to pass into <em>main</em>, one must
 * have been reused sooner than main's victim has now lain idle. A hit only marks its node, so it
 * moves nothing and needs no lock. Misses tell the {@link Tuner} how large the window should be.
 */
final class AdaptivePolicy implements Policy {
  /** Bounds one eviction's work, even while readers mark nodes as fast as they are swept. */
  private static final int LONGEST_SWEEP = 256;

  private final Pace pace;
  private final Window window = new Window();
  private final AccessQueue main = new AccessQueue();

  /** Made by the first eviction. Its fields are final, so a reader needs no lock to see them. */
  private @Nullable Hindsight hindsight;

  private record Hindsight(History history, RecentMisses misses, Tuner tuner) {}

  AdaptivePolicy(Pace pace) {
    this.pace = pace;
  }

  @Override
  public void add(Node node, boolean full, boolean asked) {
    window.heaviest = Math.max(node.weight(), window.heaviest - 1 - window.heaviest / 64);
    Hindsight past = hindsight;
    keepPace(node.weight(), past);
    int tick = pace.tick();
    node.setPushed(past != null && !asked && !past.misses.answer(node.hash));
    Marks.start(
        node, tick, past == null ? Marks.UNKNOWN_GAP : past.history.recall(node.hash, tick));
    node.setInWindow(true);
    window.add(node, tick);
    if (past != null && past.tuner.hasMisses()) {
      past.tuner.count((double) (window.weight() + main.weight()) / (window.size() + main.size()));
    }
    for (int moved = 0; !full && moved < LONGEST_SWEEP && isWindowOver(null); moved++) {
      promote(requireNonNull(window.oldest()));
    }
  }

  private void keepPace(int inserted, @Nullable Hindsight past) {
    window.unreported += inserted;
    if (window.unreported >= pace.batch()) {
      pace.advance(window.unreported);
      window.unreported = 0;
      if (past != null) {
        past.tuner.report();
      }
    }
  }

  @Override
  public void miss(int hash, boolean awaitsPut) {
    Hindsight past = hindsight;
    if (past == null) {
      return;
    }
    if (awaitsPut) {
      past.misses.note(hash);
    }
    int record = past.history.findEvicted(hash);
    if (record != 0 && past.tuner.isListening()) {
      past.tuner.missed(record, past.history.blame(hash));
    }
  }

  @Override
  public int seniority() {
    return pace.windowShare() > 0.5 ? window.waited(pace.tick()) : -1;
  }

  @Override
  public void use(Node node) {
    Marks.use(node, pace);
  }

  @Override
  public @Nullable Node victim(Predicate<Node> spared) {
    Node candidate = null;
    for (int moved = 0; isWindowOver(null); moved++) {
      candidate = sweepWindow(spared);
      if (candidate == null || moved == LONGEST_SWEEP || !isWindowOver(candidate)) {
        break;
      }
      promote(candidate);
      candidate = null;
    }
    // With no gap it cannot be admitted, so main need not be looked at.
    if (candidate != null
        && !Marks.hasGap(candidate)
        && hindsight != null
        && hindsight.tuner.hasObserved(pace.tick())) {
      return candidate;
    }
    Node victim = sweepMain(spared);
    int idle = victim == null ? Marks.TICK_MASK : Marks.ticksBetween(victim.last, pace.tick());
    window.dropPassedDividers();
    int waited = window.waited(pace.tick());
    if (hindsight != null) {
      hindsight.tuner.observe(idle, waited, window.weight());
    }
    if (candidate == null) {
      // The window is growing. Pushed entries must not cost main one that LRU would have kept.
      Node oldest = window.oldest();
      if (victim == null || (oldest != null && oldest.wasPushed() && idle < waited)) {
        candidate = sweepWindow(spared);
      }
      return candidate != null ? candidate : victim;
    }
    if (victim != null && Marks.isReusedWithin(candidate, idle)) {
      promote(candidate);
      return victim;
    }
    return candidate;
  }

  @Override
  public void remove(Node node, boolean evicted) {
    // A key that is removed or expires often comes back, and should not have to prove itself again.
    Hindsight past = evicted ? hindsightFor(window.size() + main.size()) : hindsight;
    if (past != null) {
      past.history.remember(node, evicted, pace.tick());
    }
    queueOf(node).remove(node);
  }

  private Hindsight hindsightFor(int entries) {
    if (hindsight == null) {
      hindsight = new Hindsight(new History(entries), new RecentMisses(), new Tuner(pace));
    } else if (!hindsight.history.suits(entries)) {
      hindsight = new Hindsight(new History(entries), hindsight.misses, hindsight.tuner);
    }
    return hindsight;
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
        leaving == null
            ? window.weight()
            : window.weight() - Math.max(window.heaviest, leaving.weight());
    return size > 1 && weight > pace.windowOf(weight + main.weight());
  }

  private @Nullable Node sweepWindow(Predicate<Node> spared) {
    return window.leastRecent(spared, pace.tick(), pace.handicap(), LONGEST_SWEEP);
  }

  /** Returns the first node with no credit. Those passed over pay, and go to the tail. */
  private @Nullable Node sweepMain(Predicate<Node> spared) {
    Node node = main.oldestExcept(spared);
    for (int passed = 0; node != null && passed < LONGEST_SWEEP; passed++) {
      int credit = Marks.credit(node);
      if (credit == 0) {
        break;
      }
      Marks.setCredit(node, credit - 1);
      main.moveToTail(node);
      node = main.oldestExcept(spared);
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
