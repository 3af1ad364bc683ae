package dev.larder.internal.engine;

import dev.larder.internal.eviction.Policy;
import dev.larder.internal.expiry.Schedule;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.stats.Count;
import dev.larder.internal.table.Table;
import dev.larder.internal.threads.Gate;
import dev.larder.internal.threads.Headroom;
import org.jspecify.annotations.Nullable;

/**
 * One slice of a cache: a lock, and the table, queues, claims and loads that it guards. These are
 * the steps that keep them in agreement; a method needs the lock unless it says otherwise. No
 * user's code runs here, save a key's {@code equals} and the ticker.
 */
final class Segment<K, V> extends Claims {
  private static final long UNREAD = Long.MIN_VALUE;

  final Engine<K, V> engine;

  final Table<Load<V>> loads;
  final Policy policy;

  private final @Nullable References references;
  private @Nullable Schedule schedule;
  private @Nullable NoticeBoard<K, V> board;

  /** Also read without the lock, as a hint of where to evict. */
  private long weight;

  /**
   * The change in weight since the lock was taken. An insertion and its eviction cancel out here,
   * so a full cache does not contend for the shared budget.
   */
  private long uncharged;

  private long now = UNREAD;

  Segment(Engine<K, V> engine, Table<Node> nodes, Policy policy, Options<K, V> options) {
    super(nodes, options.weakKeys);
    this.engine = engine;
    this.policy = policy;

    loads = new Table<>(nodes, options.weakKeys);
    references = options.usesReferences() ? new References(options.weakKeys, options.values) : null;
  }

  /** Unlocks after a section that cannot have changed an entry. */
  @Override
  public void unlock() {
    if (now != UNREAD) {
      now = UNREAD;
    }
    super.unlock();
  }

  /** Unlocks, charges the budget, and takes the notices posted meanwhile. */
  void unlock(Outbox<K, V> outbox) {
    chargeBudget();
    if (board != null) {
      board.collect(outbox);
    }
    unlock();
  }

  /** Unlocks and delivers the notices, allocating nothing in a segment that never had any. */
  void unlockAndDeliver() {
    if (board == null) {
      chargeBudget();
      unlock();
      return;
    }
    try (Outbox<K, V> outbox = new Outbox<>()) {
      unlock(outbox);
    }
  }

  private void chargeBudget() {
    if (uncharged != 0) {
      engine.budget.charge(uncharged);
      uncharged = 0;
    }
  }

  /** Returns the time, which is read at most once while the lock is held. */
  long now() {
    assert isHeldExclusively();
    if (now == UNREAD) {
      now = engine.now();
    }
    return now;
  }

  long weight() {
    return weight;
  }

  long uncharged() {
    return uncharged;
  }

  @Nullable Schedule schedule() {
    return schedule;
  }

  NoticeBoard<K, V> board() {
    if (board == null) {
      board = new NoticeBoard<>(nodes);
    }
    return board;
  }

  /** Returns a node's value. If the node turns out to be dead, discards it and returns null. */
  @Nullable V liveValue(@Nullable Node node) {
    if (node == null || node.isRetired()) {
      return null;
    }
    if (isDue(node)) {
      discard(node, Change.EXPIRED);
      return null;
    }
    V value = engine.valueOf(node);
    if (references != null && (value == null || engine.keyOf(node) == null)) {
      discard(node, Change.COLLECTED);
      return null;
    }
    return value;
  }

  /** Returns what a new node should hold as its key. */
  Object holdKey(K key) {
    return references == null ? key : references.holdKey(key);
  }

  void setValue(Node node, Object value) {
    node.setValueRelease(references == null ? value : references.holdValue(node, value));
  }

  boolean isDue(Node node) {
    return TimedNode.deadlineOf(node) != TimedNode.NEVER && ((TimedNode) node).condemnIfDue(now());
  }

  /** Adds a node, which readers can see from here on. */
  void insert(Node node, boolean asked) {
    nodes.add(node);
    addWeight(node.weight());
    if (node.weight() > 0) {
      policy.add(node, engine.budget.isExceededWith(uncharged), asked);
    }
  }

  /** Swaps a node for one of another class and the same weight. */
  void replace(Node node, Node successor) {
    nodes.replace(node, successor);
    if (node.weight() > 0) {
      policy.queueOf(node).replace(node, successor);
    }
    retire(node, /* evicted= */ false);
  }

  void reweigh(Node node, int newWeight) {
    int oldWeight = node.weight();
    if (newWeight == oldWeight) {
      return;
    }
    addWeight(newWeight - oldWeight);
    if (newWeight == 0) {
      policy.remove(node, /* evicted= */ false);
    }
    node.setWeight(newWeight);
    if (oldWeight == 0) {
      policy.add(node, engine.budget.isExceededWith(uncharged), /* asked= */ true);
    } else if (newWeight > 0) {
      policy.queueOf(node).reweigh(newWeight - oldWeight);
    }
  }

  void use(Node node) {
    if (node.weight() > 0) {
      policy.use(node);
    }
  }

  /** Files a node under its deadline; see {@link Schedule#file}. */
  void file(TimedNode node, boolean fixed) {
    if (node.deadlineVolatile() == TimedNode.NEVER) {
      unfile(node);
      return;
    }
    if (schedule == null) {
      schedule = new Schedule();
    }
    schedule.file(node, fixed, now());
  }

  /** Takes a node out and reports why. */
  void discard(Node node, Change change) {
    unlink(node, change == Change.EVICTED);
    if (engine.tiering != null && !engine.tiering.isFinal(change)) {
      return;
    }
    K key = engine.keyOf(node);
    V value = engine.valueOf(node);
    report(key == null || value == null ? Change.COLLECTED : change, node.hash, key, value);
  }

  /** Takes a node out, and tells nobody. */
  void unlink(Node node, boolean evicted) {
    thicken(node);
    nodes.remove(node);
    addWeight(-node.weight());
    if (node.weight() > 0) {
      policy.remove(node, evicted);
    }
    retire(node, evicted);
    if (loads.size() > 0) {
      // Otherwise refreshes that never end would keep keys and values beyond the bound.
      Load<V> refresh = loads.findInChain(node.hash, load -> load.refreshes == node);
      if (refresh != null) {
        endLoad(refresh);
      }
    }
  }

  /** Returns the node to evict next: never {@code spared}, and a claimed one only if asked. */
  @Nullable Node victim(@Nullable Node spared, boolean evenIfClaimed) {
    return policy.victim(node -> node == spared || (!evenIfClaimed && isClaimed(node)));
  }

  /** Evicts a node. One that has expired anyway is reported as that. */
  void evict(Node node) {
    discard(node, isDue(node) ? Change.EXPIRED : Change.EVICTED);
  }

  /** Notes that the budget was refunded directly for a node that is being evicted. */
  void refunded(int refund) {
    uncharged += refund;
  }

  /** Counts and posts the departure of a value. */
  void report(Change change, int hash, @Nullable K key, @Nullable V value) {
    switch (change) {
      case EVICTED -> engine.counters.add(Count.EVICTIONS, 1);
      case EXPIRED, LAPSED -> engine.counters.add(Count.EXPIRATIONS, 1);
      case COLLECTED -> engine.counters.add(Count.COLLECTIONS, 1);
      case CREATED, REPLACED, REMOVED -> {}
    }
    post(change, hash, key, value, null);
  }

  void post(Change change, int hash, @Nullable K key, @Nullable V oldValue, @Nullable V newValue) {
    if (engine.isHeard(change)) {
      board().post(new Notice<>(this, hash, change, key, oldValue, newValue));
    }
  }

  /**
   * Returns an undelivered notice that the key expired, which the caller should wait for before it
   * runs a user's code: the listener may be about to delete the very row in question. Each mutation
   * is held up once at most.
   */
  @Nullable Gate expiryToAwait(Mutation<K, V> m) {
    Notice<K, V> last = board == null || m.awaitedExpiry ? null : board.lastInLine(m.hash);
    if (last == null || last.change != Change.EXPIRED || !engine.holdsCallers()) {
      return null;
    }
    m.awaitedExpiry = true;
    return last;
  }

  /** Ends a load. Its waiters wake, and without an answer they look again. */
  void endLoad(Load<V> load) {
    loads.remove(load);
    load.open();
  }

  /** Ends every load, so that no result of one is stored. */
  void disownLoads() {
    for (Load<V> load : loads.toList()) {
      load.beaten = true;
      endLoad(load);
    }
  }

  /** Removes every entry, and sees to it that no work already begun brings one back. */
  void clear(Sweep sweep) {
    disownLoads();
    for (Claim claim : allClaims()) {
      claim.overtakenBy = sweep;
    }
    for (Node node : nodes.toList()) {
      if (sweep == Sweep.SILENT) {
        unlink(node, /* evicted= */ false);
      } else if (liveValue(node) != null) {
        discard(node, Change.REMOVED);
        engine.counters.add(Count.REMOVALS, 1);
      }
    }

    schedule = null;
  }

  /**
   * Reclaims dead entries, looking at no more than {@code limit}.
   *
   * @return whether it has caught up
   */
  boolean tidy(int limit) {
    boolean collected = references == null || reapCollected(references, limit);
    return reapExpired(limit) && collected;
  }

  /** Makes the next {@link #tidy} exact to the nanosecond. */
  void reviewImminent() {
    if (schedule != null) {
      schedule.reviewImminent();
    }
  }

  private boolean reapCollected(References queue, int limit) {
    for (int looked = 0; looked < limit && queue.hasCollected(); looked++) {
      liveValue(queue.nextCollected());
    }
    return !queue.hasCollected();
  }

  private boolean reapExpired(int limit) {
    Schedule due = schedule;
    if (due == null || due.isEmpty()) {
      return true;
    }
    for (int looked = 0; looked < limit; looked++) {
      TimedNode node = due.nextToReview(now());
      if (node == null) {
        return true;
      }
      if (liveValue(node) != null) {
        file(node, /* fixed= */ false);
      }
    }
    return false;
  }

  /**
   * Call before taking a claim or a load, without the lock. Many of them at once in one segment is
   * the sign of a deep recursion, and spares the common case the check.
   */
  void requireHeadroom() {
    if (thickClaims() + loads.size() >= 4) {
      Headroom.require();
    }
  }

  /** Whether nothing is loading here, no entry has had a deadline, and the hash is unclaimed. */
  boolean isQuiet(int hash) {
    return isUnclaimed(hash) && loads.size() == 0 && schedule == null;
  }

  /** Whether a node of strong references is live, with no notice of its key undelivered. */
  boolean isPlainlyLive(Node node) {
    long deadline = TimedNode.deadlineOf(node);
    return !node.isRetired()
        && (deadline == TimedNode.NEVER || deadline > now())
        && (board == null || board.lastInLine(node.hash) == null);
  }

  /** Whether {@link #tidy} has anything to look at now. */
  boolean hasWorkDue() {
    return (references != null && references.hasCollected())
        || (schedule != null && !schedule.isEmpty() && schedule.nextToReview(now()) != null);
  }

  /** Whether an entry here can die of itself. */
  boolean hasWorkAhead() {
    return (references != null && nodes.size() > 0) || (schedule != null && !schedule.isEmpty());
  }

  private void retire(Node node, boolean evicted) {
    node.retire(evicted);
    if (engine.tiering != null) {
      engine.tiering.copies.retired(node);
    }
    if (node instanceof TimedNode timed) {
      unfile(timed);
    }
  }

  private void unfile(TimedNode node) {
    if (schedule != null) {
      schedule.remove(node);
    }
  }

  private void addWeight(int change) {
    assert isHeldExclusively();
    weight += change;
    uncharged += change;
  }
}
