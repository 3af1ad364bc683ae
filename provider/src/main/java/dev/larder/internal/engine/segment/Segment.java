package dev.larder.internal.engine.segment;

import dev.larder.internal.engine.claims.Claim;
import dev.larder.internal.engine.claims.ClaimTable;
import dev.larder.internal.engine.claims.Clearing;
import dev.larder.internal.engine.claims.LoadTable;
import dev.larder.internal.engine.notices.Change;
import dev.larder.internal.engine.notices.NoticeBoard;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.eviction.Policy;
import dev.larder.internal.expiry.Schedule;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.Remnant;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.stats.Metric;
import dev.larder.internal.table.Table;
import dev.larder.internal.threads.Gate;
import dev.larder.internal.threads.Headroom;
import org.jspecify.annotations.Nullable;

/**
 * One slice of a cache: a lock, and the table, queues, claims and loads that it guards. These are
 * the steps that keep them in agreement; a method needs the lock unless it says otherwise. No
 * user's code runs here, save a key's {@code equals} and the ticker.
 */
public final class Segment<K, V> extends ClaimTable {
  public final LoadTable<V> loads;
  public final Policy policy;

  /** Null unless the cache keeps stale values or absences. */
  public final @Nullable Remnants<K, V> remnants;

  private final Heap<K, V> heap;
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

  /** A hash that the policy has yet to hear was missed, or 0. Readers race for it, harmlessly. */
  private int pendingMiss;

  private long now = Clock.UNREAD;

  Segment(Heap<K, V> heap, Table<Node> nodes) {
    super(nodes, heap.latchHolders, heap.format.weakKeys());
    this.heap = heap;
    NodeFormat<K, V> format = heap.format;
    loads = new LoadTable<>(this, format.weakKeys());
    policy = heap.order.newPolicy(heap.pace);
    references =
        format.usesReferences() ? new References(format.weakKeys(), format.values()) : null;
    remnants = heap.retention.isNone() ? null : new Remnants<>(heap, this);
  }

  /** Unlocks after a section that cannot have changed an entry. */
  @Override
  public void unlock() {
    now = Clock.UNREAD;
    super.unlock();
  }

  /**
   * Unlocks, charges the budget, and takes the notices posted meanwhile.
   *
   * @param outbox null to deliver them at once, for a caller that holds no claim
   */
  public void unlock(@Nullable Outbox<K, V> outbox) {
    if (uncharged != 0) {
      heap.budget.charge(uncharged);
      uncharged = 0;
    }
    if (board == null || !board.hasNewNotices()) {
      unlock();
    } else if (outbox != null) {
      board.collect(outbox);
      unlock();
    } else {
      try (Outbox<K, V> own = new Outbox<>()) {
        unlock(own);
      }
    }
  }

  /** Releases a claim, if there is one, and lets its waiters go once the lock is free. */
  public void releaseAndUnlock(@Nullable Claim claim, @Nullable Outbox<K, V> outbox) {
    if (claim != null) {
      release(claim);
    }
    unlock(outbox);
    if (claim != null) {
      claim.open();
    }
  }

  /** Returns the time, which is read at most once while the lock is held. */
  public long now() {
    assert isHeldExclusively();
    if (now == Clock.UNREAD) {
      now = heap.clock.now();
    }
    return now;
  }

  /** Takes a time that the caller has just read, or {@link Clock#UNREAD}, as that of this hold. */
  public void adoptTime(long time) {
    now = time;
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

  @Nullable NoticeBoard<K, V> board() {
    return board;
  }

  /** Returns a node's value. If the node turns out to be dead, discards it and returns null. */
  public @Nullable V liveValue(@Nullable Node node) {
    if (node == null || node.isRetired()) {
      return null;
    }
    if (isDue(node)) {
      if (remnants == null || node instanceof Remnant || !remnants.keepStale((TimedNode) node)) {
        discard(node, Change.EXPIRED);
      }
      return null;
    }
    V value = heap.format.valueOf(node);
    if (references != null && (value == null || heap.format.keyOf(node) == null)) {
      discard(node, Change.COLLECTED);
      return null;
    }
    return value;
  }

  /** Returns whether a node has expired, and if so makes that final. */
  public boolean isDue(Node node) {
    long deadline = TimedNode.deadlineOf(node);
    if (deadline == TimedNode.NEVER || deadline > now()) {
      return false;
    }
    // The holder of its latch could otherwise still store into it.
    thicken(node);
    return ((TimedNode) node).condemnIfDue(now());
  }

  /** Returns a node for this segment, which is not yet in it. */
  public Node newNode(int hash, K key, V value, int weight, long deadline) {
    Object heldKey = references == null ? key : references.holdKey(key);
    Node node = heap.format.newNode(hash, heldKey, value, deadline);
    if (references != null) {
      setValue(node, value);
    }
    node.setWeight(weight);
    return node;
  }

  Remnant newRemnant(int hash, K key, Object value, int weight, long deadline) {
    Remnant remnant = new Remnant(hash, references == null ? key : references.holdKey(key), value);
    if (references != null) {
      remnant.setValueRelease(references.holdValue(remnant, value));
    }
    remnant.setWeight(weight);
    remnant.setDeadlineRelease(deadline);
    return remnant;
  }

  private Table<Node> tableOf(Node node) {
    return remnants != null && node instanceof Remnant ? remnants.table : nodes;
  }

  /** Drops a key's stale value or absence. Every write of the key has to. */
  public void forget(int hash, Object key) {
    if (remnants != null) {
      remnants.forget(hash, key);
    }
  }

  public void setValue(Node node, V value) {
    node.setValueRelease(references == null ? value : references.holdValue(node, value));
  }

  /**
   * Adds a node, which readers can see from here on.
   *
   * @param asked whether it is known to answer a miss, as a loaded one does
   */
  public void insert(Node node, boolean asked) {
    tableOf(node).add(node);
    addWeight(node.weight());
    int missed = pendingMiss;
    boolean answers = missed != 0 && missed == node.hash;
    if (missed != 0) {
      pendingMiss = 0;
      policy.miss(missed, /* awaitsPut= */ !answers);
    }
    if (node.weight() > 0) {
      policy.add(node, heap.budget.isExceededWith(uncharged), asked || answers);
    }
  }

  /**
   * Notes a lookup that found nothing, without the lock. A put usually follows, and the policy's
   * memory is then fetched from other processors only once.
   */
  void noteMiss(int hash) {
    if (pendingMiss == 0 && hash != 0) {
      pendingMiss = hash;
    } else {
      policy.miss(hash, /* awaitsPut= */ true);
    }
  }

  /** Swaps a node for one of another class and the same weight. */
  public void replace(Node node, Node successor) {
    nodes.replace(node, successor);
    succeed(node, successor);
  }

  void succeed(Node node, Node successor) {
    if (node.weight() > 0) {
      policy.queueOf(node).replace(node, successor);
    }
    retire(node, /* evicted= */ false);
  }

  public void reweigh(Node node, int newWeight) {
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
      policy.add(node, heap.budget.isExceededWith(uncharged), /* asked= */ true);
    } else if (newWeight > 0) {
      policy.queueOf(node).reweigh(newWeight - oldWeight);
    }
  }

  public void use(Node node) {
    if (node.weight() > 0) {
      policy.use(node);
    }
  }

  /** Call without the lock. */
  void lockAndUse(Node node) {
    lock();
    try {
      if (!node.isRetired()) {
        use(node);
      }
    } finally {
      unlock();
    }
  }

  /** Files a node under its deadline; see {@link Schedule#file}. */
  public void file(TimedNode node, boolean fixed) {
    if (node.deadlineVolatile() == TimedNode.NEVER) {
      unfile(node);
      return;
    }
    if (schedule == null) {
      schedule = new Schedule();
    }
    schedule.file(node, fixed, now());
  }

  /** Gives an entry a new deadline. */
  public void moveDeadline(TimedNode node, long deadline) {
    boolean noticed = Schedule.noticesMove(node, deadline);
    node.setDeadlineRelease(deadline);
    if (!noticed) {
      file(node, /* fixed= */ false);
    }
  }

  /** Takes a node out and reports why. */
  public void discard(Node node, Change change) {
    if (remnants != null && node instanceof Remnant remnant) {
      remnants.discard(remnant, change);
      return;
    }
    boolean ends = heap.departures().endsEntry(node, change);
    unlink(node, change == Change.EVICTED);
    if (ends) {
      K key = heap.format.keyOf(node);
      V value = heap.format.valueOf(node);
      Change cause = key == null || value == null ? Change.COLLECTED : change;
      report(cause, node.hash, key, value, node.weight());
    }
  }

  /** Takes a node out, and tells nobody. */
  public void unlink(Node node, boolean evicted) {
    thicken(node);
    tableOf(node).remove(node);
    addWeight(-node.weight());
    if (node.weight() > 0) {
      policy.remove(node, evicted);
    }
    retire(node, evicted);
    loads.endRefreshOf(node);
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

  /** Counts and posts the departure of a value. Its weight is 0 if that is not known. */
  public void report(Change change, int hash, @Nullable K key, @Nullable V value, int weight) {
    switch (change) {
      case EVICTED -> heap.counters.departure(Metric.EVICTIONS, weight);
      case EXPIRED, LAPSED -> heap.counters.departure(Metric.EXPIRATIONS, weight);
      case COLLECTED -> heap.counters.departure(Metric.COLLECTIONS, weight);
      case CREATED, REPLACED, REMOVED -> {}
    }
    post(change, hash, key, value, null);
  }

  public void post(
      Change change, int hash, @Nullable K key, @Nullable V oldValue, @Nullable V newValue) {
    if (heap.audience.hears(change)) {
      if (board == null) {
        board = new NoticeBoard<>(heap.audience, this, nodes);
      }
      board.post(change, hash, key, oldValue, newValue);
    }
  }

  /** See {@link NoticeBoard#expiryToAwait}. */
  public @Nullable Gate expiryToAwait(int hash) {
    return board == null ? null : board.expiryToAwait(hash);
  }

  /** Removes every entry, and sees to it that no work already begun brings one back. */
  void clear(Clearing clearing) {
    loads.beatAll();
    for (Claim claim : allClaims()) {
      claim.overtakenBy = clearing;
    }
    for (Node node : nodes.toList()) {
      if (clearing == Clearing.SILENT) {
        unlink(node, /* evicted= */ false);
      } else if (liveValue(node) != null) {
        discard(node, Change.REMOVED);
        heap.counters.add(Metric.REMOVALS, 1);
      }
    }
    if (remnants != null) {
      remnants.forgetAll();
    }
    schedule = null;
  }

  /**
   * Reclaims dead entries, looking at no more than {@code limit}.
   *
   * @return whether it has caught up
   */
  public boolean tidy(int limit) {
    boolean collected = references == null || reapCollected(references, limit);
    return (schedule == null || reapExpired(schedule, limit)) && collected;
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

  private boolean reapExpired(Schedule due, int limit) {
    for (int looked = 0; looked < limit; looked++) {
      TimedNode node = due.isEmpty() ? null : due.nextToReview(now());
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
   * Whether many claims and loads are held at once. That is the sign of a deep recursion, which
   * calls for {@link Headroom}, and spares the common case that check. It needs no lock.
   */
  public boolean isCrowded() {
    return thickClaims() + loads.size() >= 4;
  }

  /** Whether a node of strong references is live, with no load or undelivered notice of its key. */
  public boolean isAtRest(Node node) {
    long deadline = TimedNode.deadlineOf(node);
    return !node.isRetired()
        && (deadline == TimedNode.NEVER || deadline > now())
        && (board == null || !board.hasNoticeOf(node.hash))
        && loads.find(node.hash, node.key) == null;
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
    heap.departures().retired(node);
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
