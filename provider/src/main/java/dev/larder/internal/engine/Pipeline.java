package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.expiry.Lifetimes;
import dev.larder.internal.node.Node;
import dev.larder.internal.threads.Gate;
import java.util.List;
import java.util.function.ToIntBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * The one mutation path: validate, copy, weigh, call the writer, write the tier, commit, count,
 * notify.
 *
 * <p>When none of a user's code has to run between seeing the entry and changing it, both happen in
 * one hold of the segment lock. Otherwise the key is claimed, the lock released, and the commit
 * takes it again.
 */
final class Pipeline<K, V> {
  /** How many dead entries a write reclaims at most, so that a backlog stalls no caller. */
  private static final int TIDY_PER_WRITE = 16;

  private final Engine<K, V> engine;
  private final Commit<K, V> commit;
  private final Lifetimes<K, V> lifetimes;
  private final @Nullable Intake<K, V> intake;
  private final @Nullable ToIntBiFunction<? super K, ? super V> weigher;
  private final @Nullable Writer<K, V> writer;

  Pipeline(Engine<K, V> engine, Options<K, V> options) {
    this.engine = engine;
    commit = new Commit<>(engine, options);
    lifetimes = options.lifetimes;
    intake = options.intake;
    weigher = options.weigher;
    writer = options.writer;
  }

  /** Does all that needs no sight of the entry. */
  void prepare(Mutation<K, V> m) {
    m.hash = engine.hash(m.key);
    if (m.value != null) {
      takeIn(m, m.value);
    }
  }

  /** Runs a prepared mutation, leaving its notices in the outbox. */
  void run(Mutation<K, V> m, Outbox<K, V> outbox) {
    boolean writes = writer != null && !m.loaded;
    if (m.isPlain() && !writes && !lifetimes.isCustom() && engine.tiering == null) {
      for (Gate busy; (busy = tryInOneStep(m, outbox)) != null && waitFor(busy, m, outbox); ) {}
      return;
    }
    engine.segmentFor(m.hash).requireHeadroom();
    try {
      for (Gate busy; (busy = tryClaim(m, outbox)) != null; ) {
        if (!waitFor(busy, m, outbox)) {
          return;
        }
      }
      runClaimed(m, outbox);
    } finally {
      release(m);
    }
  }

  /** Runs a mutation that has claimed its key and seen the entry. */
  void runClaimed(Mutation<K, V> m, Outbox<K, V> outbox) {
    Tiering<K, V> tiering = engine.tiering;
    if (tiering != null) {
      tiering.writes.examine(List.of(m), outbox);
    }
    decide(m);
    if (writer != null && m.isChange() && !m.loaded) {
      writer.write(m.key, m.value);
    }
    if (tiering == null) {
      commitClaimed(m, outbox);
    } else {
      commitAll(List.of(m), outbox);
    }
  }

  /** Commits claimed mutations. If the tier fails, those that did reach it are still committed. */
  void commitAll(List<Mutation<K, V>> decided, Outbox<K, V> outbox) {
    try {
      if (engine.tiering != null) {
        engine.tiering.writes.write(decided);
      }
    } finally {
      decided.forEach(m -> commitClaimed(m, outbox));
    }
  }

  /** A loaded value can always be left unstored, so its wait gives way rather than fail anyone. */
  private boolean waitFor(Gate busy, Mutation<K, V> m, Outbox<K, V> outbox) {
    if (m.loaded) {
      return busy.awaitIfPossible(m.patience());
    }
    outbox.flush();
    if (engine.isShared()) {
      long start = System.nanoTime();
      busy.await();
      requireNonNull(engine.tiering).passageOf(m).slot.waited += System.nanoTime() - start;
    } else {
      busy.await();
    }
    return true;
  }

  /** Returns the claim that is in the way, or null when done. */
  private @Nullable Gate tryInOneStep(Mutation<K, V> m, Outbox<K, V> outbox) {
    Segment<K, V> segment = engine.segmentFor(m.hash);
    Node stored;
    segment.lock();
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
    finish(m, stored, outbox);
    return null;
  }

  /** Claims the key and examines its entry, or returns what has to be waited for first. */
  @Nullable Gate tryClaim(Mutation<K, V> m, Outbox<K, V> outbox) {
    Segment<K, V> segment = engine.segmentFor(m.hash);
    segment.lock();
    try {
      Gate busy = segment.claimOn(m.hash, m.key);
      if (busy == null) {
        examine(segment, m);
        busy = m.loaded ? null : segment.expiryToAwait(m);
      }
      if (busy == null) {
        m.claim = segment.claim(m.hash, m.key, m.seen);
      }
      return busy;
    } finally {
      segment.unlock(outbox);
    }
  }

  private void examine(Segment<K, V> segment, Mutation<K, V> m) {
    Node node = segment.nodes.find(m.hash, m.key);
    if (node == null && m.asksForValue()) {
      segment.policy.miss(m.hash);
    }
    m.previous = segment.liveValue(node);
    m.seen = m.previous == null ? null : node;
  }

  /** Asks the mutation what it wants, and works out all that could still refuse it. */
  void decide(Mutation<K, V> m) {
    if (m.lookup) {
      engine.counters.lookup(m.previous != null);
    }
    m.decide(m.previous);
    if (m.action == Mutation.Action.STORE && m.storedValue == null) {
      takeIn(m, requireNonNull(m.value));
    }
    if (m.action == Mutation.Action.REMOVE
        && engine.tiering != null
        && engine.isHeard(Change.REMOVED)
        && m.previous != null) {
      m.storedKey = keyToStore(m.hash, m.key);
    }
    if (!m.ownLifetime) {
      m.lifetime = lifetime(m);
    } else if (m.action != Mutation.Action.STORE) {
      m.lifetime = Lifetimes.KEEP;
    }
  }

  void takeIn(Mutation<K, V> m, V value) {
    if (m.storedValue == null) {
      m.storedValue = valueToStore(value);
    }
    keyAndWeigh(m, value);
    if (engine.tiering != null) {
      engine.tiering.passageOf(m).record =
          engine.tiering.records.write(requireNonNull(m.storedKey), m.storedValue);
    }
  }

  void keyAndWeigh(Mutation<K, V> m, V value) {
    if (m.storedKey == null) {
      m.storedKey = keyToStore(m.hash, m.key);
    }
    if (weigher != null) {
      m.weight = weigher.applyAsInt(m.key, value);
      if (m.weight < 0) {
        throw new IllegalStateException("The weigher returned a negative weight: " + m.weight);
      }
    }
  }

  K keyToStore(int hash, K key) {
    if (intake == null) {
      return key;
    }
    // An entry's key is a private copy already.
    Node node = intake.isCostly(key) ? engine.find(hash, key) : null;
    K known = node == null ? null : engine.keyOf(node);
    return known != null ? known : intake.key(key);
  }

  V valueToStore(V value) {
    return intake == null ? value : intake.value(value);
  }

  private long lifetime(Mutation<K, V> m) {
    boolean byPolicy = m.seen != null && !m.seen.hasOwnLifetime();
    if (m.action == Mutation.Action.STORE) {
      V value = requireNonNull(m.value);
      return byPolicy ? lifetimes.onUpdate(m.key, value) : lifetimes.onCreate(m.key, value);
    }
    return m.action == Mutation.Action.TOUCH && byPolicy
        ? lifetimes.onRead(m.key, requireNonNull(m.previous))
        : Lifetimes.KEEP;
  }

  /** Commits and releases the claim in one hold of the lock. */
  private void commitClaimed(Mutation<K, V> m, Outbox<K, V> outbox) {
    Segment<K, V> segment = engine.segmentFor(m.hash);
    Node stored;
    lockClaimed(segment, m);
    try {
      if (m.isChange()) {
        segment.tidy(TIDY_PER_WRITE);
      }
      stored =
          engine.tiering == null
              ? commit.apply(segment, m)
              : engine.tiering.writes.apply(segment, m);
    } finally {
      releaseAndUnlock(segment, m, outbox);
    }
    finish(m, stored, outbox);
  }

  /** Releases the claim, if it is still held. */
  void release(Mutation<K, V> m) {
    if (m.claim != null || m.thinlyClaimed) {
      if (engine.tiering != null) {
        engine.tiering.release(m);
      }
      Segment<K, V> segment = engine.segmentFor(m.hash);
      lockClaimed(segment, m);
      releaseAndUnlock(segment, m, new Outbox<>());
    }
  }

  /** From here on the lock does a thin claim's work, unless another call has made that thick. */
  private void lockClaimed(Segment<K, V> segment, Mutation<K, V> m) {
    segment.lock();
    if (m.thinlyClaimed) {
      m.thinlyClaimed = false;
      m.claim = segment.endThinClaim(requireNonNull(m.seen));
    }
  }

  private void releaseAndUnlock(Segment<K, V> segment, Mutation<K, V> m, Outbox<K, V> outbox) {
    Claim claim = m.claim;
    m.claim = null;
    if (claim != null) {
      segment.release(claim);
    }
    segment.unlock(outbox);
    if (claim != null) {
      claim.open();
    }
  }

  private void finish(Mutation<K, V> m, @Nullable Node stored, Outbox<K, V> outbox) {
    if (stored != null) {
      engine.evictor.enforceBound(stored, outbox);
    }
    engine.upkeep.afterWrite(stored != null ? stored : m.seen, outbox);
  }
}
