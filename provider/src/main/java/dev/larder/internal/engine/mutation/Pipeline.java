package dev.larder.internal.engine.mutation;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.Claim;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.engine.segment.Clock;
import dev.larder.internal.engine.segment.Heap;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.engine.segment.Upkeep;
import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.Node;
import dev.larder.internal.threads.Gate;
import dev.larder.internal.threads.Headroom;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The one mutation path: validate, copy, weigh, call the writer, write the tier, commit, count,
 * notify.
 *
 * <p>When none of a user's code has to run between seeing the entry and changing it, both happen in
 * one hold of the segment lock. Otherwise the key is claimed, through its latch if it can be, and
 * the commit takes the lock again.
 */
public final class Pipeline<K, V> {
  /** How many dead entries a write reclaims at most, so that a backlog stalls no caller. */
  private static final int TIDY_PER_WRITE = 16;

  private final Heap<K, V> heap;
  private final Upkeep<K, V> upkeep;
  private final Preparation<K, V> preparation;
  private final Commit<K, V> commit;
  private final LatchRoute<K, V> latches;
  private final Lifetimes<K, V> lifetimes;
  final TierSteps<K, V> tier;
  final @Nullable SystemOfRecord<K, V> writer;

  /** Whether a loaded value can be stored in one hold of the lock. */
  private final boolean loadsInOneStep;

  /** Whether a put can be, and is sure to give its value some time to live. */
  private final boolean putsInOneStep;

  public Pipeline(
      Heap<K, V> heap,
      Upkeep<K, V> upkeep,
      Preparation<K, V> preparation,
      Commit<K, V> commit,
      LatchRoute<K, V> latches,
      TierSteps<K, V> tier,
      @Nullable SystemOfRecord<K, V> writer) {
    this.heap = heap;
    this.upkeep = upkeep;
    this.preparation = preparation;
    this.commit = commit;
    this.latches = latches;
    this.tier = tier;
    this.writer = writer;
    lifetimes = commit.lifetimes;
    loadsInOneStep = !lifetimes.isCustom() && tier.heapRole() == TierSteps.HeapRole.WHOLE;
    putsInOneStep = loadsInOneStep && writer == null && lifetimes.outlastsWrites();
  }

  /**
   * Does what {@code mutate(Write.put(key, value))} does, but as a rule allocates only the node. A
   * mutation is twice a node's size, and between collections those spread the nodes of a filling
   * cache so thinly that reads slow by a fifth.
   */
  public void put(K key, V value) {
    if (!putsInOneStep) {
      mutate(Write.put(key, value));
      return;
    }
    int hash = heap.format.hash(key);
    V storedValue = preparation.valueToStore(value);
    K storedKey = preparation.keyToStore(hash, key);
    int weight =
        preparation.weigh(hash, key, value, storedKey, storedValue, /* ownLifetime= */ false);
    if (latches.tryPut(hash, storedKey, storedValue, weight, preparation.slackOf(weight))
        || tryPutLocked(hash, storedKey, storedValue, weight)) {
      return;
    }
    Write<K, V> write = Write.put(key, value);
    write.hash = hash;
    write.storedKey = storedKey;
    write.storedValue = storedValue;
    write.weight = weight;
    runAndNotify(write);
  }

  /** Returns false if the key is claimed, or the value would have to leave as it arrives. */
  private boolean tryPutLocked(int hash, K key, V value, int weight) {
    Segment<K, V> segment = heap.segmentFor(hash);
    Node stored = null;
    try (Outbox<K, V> outbox = heap.audience.isEmpty() ? null : new Outbox<>()) {
      segment.lock();
      try {
        if (segment.claimOn(hash, key) == null) {
          segment.tidy(TIDY_PER_WRITE);
          Node found = segment.nodes.find(hash, key);
          stored = commit.tryPut(segment, found, hash, key, value, weight);
          if (stored != null && stored == found) {
            latches.openAfterUpdate(segment, stored);
          }
        }
      } finally {
        try {
          // With no outbox, a listener that has been added just now is called here.
          segment.unlock(outbox);
        } finally {
          finish(stored, null, outbox);
        }
      }
    }
    return stored != null;
  }

  /** Runs a mutation from start to end. */
  public void mutate(Mutation<K, V> m) {
    prepare(m);
    runAndNotify(m);
  }

  private void runAndNotify(Mutation<K, V> m) {
    try (Outbox<K, V> outbox = new Outbox<>()) {
      run(m, outbox);
    }
    if (!m.loaded) {
      upkeep.afterCall();
    }
  }

  /** Does all that needs no sight of the entry. */
  public void prepare(Mutation<K, V> m) {
    m.hash = heap.format.hash(m.key);
    if (m.value != null) {
      takeIn(m, m.value);
    }
  }

  private void takeIn(Mutation<K, V> m, V value) {
    preparation.complete(m, value);
    tier.encode(m);
  }

  /** Runs a prepared mutation, leaving its notices in the outbox. */
  public void run(Mutation<K, V> m, Outbox<K, V> outbox) {
    if (takesOneStep(m)) {
      for (Gate busy; (busy = tryInOneStep(m, outbox)) != null && waitFor(busy, m, outbox); ) {}
      return;
    }
    try {
      if (claim(m, outbox)) {
        runClaimed(m, outbox);
      }
    } finally {
      release(m);
    }
  }

  private boolean takesOneStep(Mutation<K, V> m) {
    return m.isPlain() && loadsInOneStep && (writer == null || m.loaded);
  }

  /** As {@link #run}, but returns what is in the way rather than wait for it. */
  @Nullable Gate tryRun(Mutation<K, V> m, Outbox<K, V> outbox) {
    if (takesOneStep(m)) {
      return tryInOneStep(m, outbox);
    }
    try {
      Gate busy = tryClaim(m, outbox);
      if (busy == null) {
        runClaimed(m, outbox);
      }
      return busy;
    } finally {
      release(m);
    }
  }

  /** Stores a value, or for null removes the entry, and so ends a claim of {@link LatchRoute}. */
  public void runLatched(Node claimed, K key, @Nullable V value) {
    V stored;
    boolean done;
    try {
      stored = value == null ? null : preparation.valueToStore(value);
      done = stored != null && latches.tryStore(claimed, key, stored, Clock.UNREAD);
    } catch (Throwable refusal) {
      latches.release(claimed, key, /* read= */ false);
      throw refusal;
    }
    if (done) {
      latches.afterStore(claimed);
      return;
    }
    Mutation<K, V> m = value != null ? Write.put(key, value) : Write.removal(key);
    m.hash = claimed.hash;
    m.storedValue = stored;
    latches.handTo(m, claimed);
    try (Outbox<K, V> outbox = new Outbox<>()) {
      try {
        if (value != null) {
          takeIn(m, value);
        }
        runClaimed(m, outbox);
      } finally {
        release(m);
      }
    }
  }

  /** Returns the claim that is in the way, or null when done. */
  private @Nullable Gate tryInOneStep(Mutation<K, V> m, Outbox<K, V> outbox) {
    Segment<K, V> segment = heap.segmentFor(m.hash);
    Node stored;
    if (segment.tryLock()) {
      segment.adoptTime(m.time);
    } else {
      segment.lock();
    }
    m.time = Clock.UNREAD;
    try {
      Claim busy = segment.claimOn(m.hash, m.key);
      if (busy != null) {
        return busy;
      }
      segment.tidy(TIDY_PER_WRITE);
      examine(segment, m);
      decide(m);
      stored = commit.apply(segment, m);
    } finally {
      segment.unlock(outbox);
    }
    finish(stored, m.seen, outbox);
    return null;
  }

  /** Returns false if the mutation gave way instead. */
  private boolean claim(Mutation<K, V> m, Outbox<K, V> outbox) {
    if (!m.isPlain() && !m.loaded && latches.tryClaim(m)) {
      return true;
    }
    if (heap.segmentFor(m.hash).isCrowded()) {
      Headroom.require();
    }
    for (Gate busy; (busy = tryClaim(m, outbox)) != null; ) {
      if (!waitFor(busy, m, outbox)) {
        return false;
      }
    }
    return true;
  }

  /** Claims the key and examines its entry, or returns what has to be waited for first. */
  @Nullable Gate tryClaim(Mutation<K, V> m, Outbox<K, V> outbox) {
    Segment<K, V> segment = heap.segmentFor(m.hash);
    segment.lock();
    try {
      Gate busy = segment.claimOn(m.hash, m.key);
      if (busy == null) {
        examine(segment, m);
        busy = m.loaded ? null : m.expiryToAwait(segment);
      }
      if (busy == null) {
        m.claim = segment.claim(m.hash, m.key, m.seen);
      }
      return busy;
    } finally {
      segment.unlock(outbox);
    }
  }

  /** A loaded value can always be left unstored, so its wait gives way rather than fail anyone. */
  private boolean waitFor(Gate busy, Mutation<K, V> m, Outbox<K, V> outbox) {
    if (m.loaded) {
      return busy.awaitIfPossible(m.patience());
    }
    outbox.flush();
    long start = System.nanoTime();
    busy.await();
    m.waited += System.nanoTime() - start;
    return true;
  }

  private void examine(Segment<K, V> segment, Mutation<K, V> m) {
    Node node = segment.nodes.find(m.hash, m.key);
    m.previous = segment.liveValue(node);
    m.seen = m.previous == null ? null : node;
    if (m.seen == null && m.asksForValue()) {
      segment.policy.miss(m.hash, /* awaitsPut= */ !m.isUnconditionalPut());
    }
  }

  private void runClaimed(Mutation<K, V> m, Outbox<K, V> outbox) {
    List<Mutation<K, V>> alone = List.of(m);
    tier.examine(alone, outbox);
    decide(m);
    if (m.latched && latches.tryEnd(m)) {
      return;
    }
    if (writer != null && m.isChange() && !m.loaded) {
      writer.write(m.key, m.value);
    }
    commitAll(alone, outbox);
  }

  /** Asks the mutation what it wants, and works out all that could still refuse it. */
  void decide(Mutation<K, V> m) {
    if (m.lookup) {
      heap.counters.lookup(m.previous != null);
    }
    long before = m.time;
    m.decide(m.previous);
    if (m.time == before) {
      m.time = Clock.UNREAD;
    }
    if (m.action == Mutation.Action.STORE && m.storedValue == null) {
      takeIn(m, requireNonNull(m.value));
    } else if (m.action == Mutation.Action.REMOVE) {
      if (m.lacked) {
        preparation.completeAbsence(m);
      }
      tier.prepareRemoval(m);
    }
    if (!m.ownLifetime) {
      m.lifetime = lifetime(m);
    } else {
      m.lifetime = m.action == Mutation.Action.STORE ? lifetimes.given(m.lifetime) : Lifetimes.KEEP;
    }
  }

  private long lifetime(Mutation<K, V> m) {
    if (m.action == Mutation.Action.STORE) {
      return lifetimes.onWrite(m.seen, m.key, requireNonNull(m.value));
    }
    return m.action == Mutation.Action.TOUCH && m.seen != null
        ? lifetimes.onRead(m.seen, m.key, requireNonNull(m.previous))
        : Lifetimes.KEEP;
  }

  /** Commits claimed mutations. If the tier fails, those that did reach it are still committed. */
  void commitAll(List<Mutation<K, V>> decided, Outbox<K, V> outbox) {
    try {
      tier.write(decided);
    } finally {
      for (int index = 0; index < decided.size(); index++) {
        commitClaimed(decided.get(index), outbox);
      }
    }
  }

  /** Commits and releases the claim in one hold of the lock. */
  void commitClaimed(Mutation<K, V> m, Outbox<K, V> outbox) {
    Segment<K, V> segment = lockClaimed(m);
    Node stored;
    try {
      if (m.isChange()) {
        segment.tidy(TIDY_PER_WRITE);
      }
      stored = tier.apply(segment, m);
    } finally {
      releaseAndUnlock(segment, m, outbox);
    }
    finish(stored, m.seen, outbox);
  }

  /** Releases the claim, if it is still held. */
  void release(Mutation<K, V> m) {
    if (m.claim != null || m.latched) {
      tier.release(m);
      releaseAndUnlock(lockClaimed(m), m, null);
    }
  }

  /** From here on the lock does a latch's work, unless another call has made that a claim. */
  private Segment<K, V> lockClaimed(Mutation<K, V> m) {
    Segment<K, V> segment = heap.segmentFor(m.hash);
    segment.lock();
    if (m.latched) {
      m.latched = false;
      m.claim = segment.endThinClaim(requireNonNull(m.seen));
    }
    return segment;
  }

  private void releaseAndUnlock(
      Segment<K, V> segment, Mutation<K, V> m, @Nullable Outbox<K, V> outbox) {
    Claim claim = m.claim;
    m.claim = null;
    segment.releaseAndUnlock(claim, outbox);
  }

  private void finish(@Nullable Node stored, @Nullable Node seen, @Nullable Outbox<K, V> outbox) {
    if (stored != null) {
      commit.evictor.enforceBound(stored, outbox);
    }
    upkeep.afterWrite(stored != null ? stored : seen, outbox);
  }
}
