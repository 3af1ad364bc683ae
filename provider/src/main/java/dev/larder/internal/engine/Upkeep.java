package dev.larder.internal.engine;

import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.threads.Failures;
import java.lang.ref.WeakReference;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reclaims dead entries that no write has met: on the timer, or else along with ordinary calls. */
final class Upkeep<K, V> {
  private static final long PERIOD_MILLIS = 500;

  /** How many entries are looked at before the lock is let go for a moment. */
  private static final int CHUNK = 256;

  private static final int CALLS_PER_STEP = 16;

  private final Engine<K, V> engine;
  private final @Nullable ScheduledExecutorService timer;
  private final boolean usesReferences;
  private final AtomicBoolean armed = new AtomicBoolean();
  private final AtomicBoolean sweeping = new AtomicBoolean();

  /** Without a timer, or one that works; and with references, which can pile up between ticks. */
  private volatile boolean ridesOnCalls;

  /** Counted without a lock; a lost count only delays a step. */
  private int calls;

  Upkeep(Engine<K, V> engine, Options<K, V> options) {
    this.engine = engine;
    timer = options.timer;
    usesReferences = options.usesReferences();
    ridesOnCalls = timer == null || usesReferences;
  }

  void afterRead() {
    if (ridesOnCalls && ++calls % CALLS_PER_STEP == 0) {
      try (Outbox<K, V> outbox = new Outbox<>()) {
        step(outbox);
      }
      if (engine.tiering != null) {
        engine.tiering.expiry.reapSome();
      }
    }
  }

  void afterTouch(Node node) {
    armFor(node);
    afterRead();
  }

  void afterWrite(@Nullable Node node, Outbox<K, V> outbox) {
    armFor(node);
    armForTier();
    helpResize();
    if (ridesOnCalls && ++calls % CALLS_PER_STEP == 0) {
      step(outbox);
    }
  }

  /** Moves one table that is still in an old array, and returns whether there was one. */
  boolean helpResize() {
    int stripe = engine.bins.laggingStripe();
    if (stripe < 0) {
      return false;
    }
    Segment<K, V> segment = engine.segments[stripe];
    segment.lock();
    try {
      segment.nodes.catchUp();
    } finally {
      segment.unlock();
    }
    return true;
  }

  /** Tidies the segments in rotation, so that one which gets no calls is not forgotten. */
  private void step(Outbox<K, V> outbox) {
    Segment<K, V> segment =
        engine.segments[(calls / CALLS_PER_STEP) & (engine.segments.length - 1)];
    if ((usesReferences || segment.schedule() != null) && segment.tryLock()) {
      try {
        segment.tidy(2 * CALLS_PER_STEP);
      } finally {
        segment.unlock(outbox);
      }
    }
  }

  /** Reclaims everything that is dead now. */
  void sweep() {
    for (Segment<K, V> segment : engine.segments) {
      for (boolean first = true; !sweepChunk(segment, first); first = false) {}
    }
    while (engine.tiering != null && engine.tiering.expiry.reapSome()) {}
  }

  private boolean sweepChunk(Segment<K, V> segment, boolean first) {
    try (Outbox<K, V> outbox = new Outbox<>()) {
      segment.lock();
      try {
        if (first) {
          segment.reviewImminent();
        }
        return segment.tidy(CHUNK);
      } finally {
        segment.unlock(outbox);
      }
    }
  }

  /**
   * Looks again, under the lock, at a node that a reader found dead or gave an earlier deadline.
   */
  void review(Node node) {
    Segment<K, V> segment = engine.segmentFor(node.hash);
    try (Outbox<K, V> outbox = new Outbox<>()) {
      segment.lock();
      try {
        if (segment.liveValue(node) != null && node instanceof TimedNode timed) {
          segment.file(timed, /* fixed= */ false);
        }
      } finally {
        segment.unlock(outbox);
      }
      armFor(node);
    }
  }

  void armForTier() {
    if (engine.tiering != null && engine.tiering.expiry.hasWorkAhead()) {
      arm();
    }
  }

  private void armFor(@Nullable Node node) {
    if (node != null
        && !node.isRetired()
        && (usesReferences || TimedNode.deadlineOf(node) != TimedNode.NEVER)) {
      arm();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // a tick logs its own failure
  private void arm() {
    if (timer == null || engine.isClosed() || armed.get() || !armed.compareAndSet(false, true)) {
      return;
    }
    try {
      timer.schedule(new Tick(this), PERIOD_MILLIS, TimeUnit.MILLISECONDS);
    } catch (Throwable refusal) {
      ridesOnCalls = true;
      Failures.log("The timer refused a task, so expiry now rides on ordinary calls", refusal);
    }
  }

  /** Holds the cache weakly, so that the timer keeps none alive. */
  private static final class Tick extends WeakReference<Upkeep<?, ?>> implements Runnable {
    Tick(Upkeep<?, ?> upkeep) {
      super(upkeep);
    }

    @Override
    public void run() {
      Upkeep<?, ?> upkeep = get();
      if (upkeep != null && !upkeep.engine.isClosed()) {
        upkeep.tick();
      }
    }
  }

  /**
   * Listeners and tiers may block, so they are kept off the timer thread, which serves every cache.
   */
  private void tick() {
    try {
      if (engine.listener() == null && engine.tiering == null) {
        sweep();
      } else if (sweeping.get()) {
        // The executor is stuck, has dropped the task, or is in a slow listener.
        ridesOnCalls = true;
      } else if (anySegment(Segment::hasWorkDue)
          || (engine.tiering != null && engine.tiering.expiry.hasWorkDue())) {
        sweepOnExecutor();
      }
    } catch (Throwable failure) {
      if (!ridesOnCalls) {
        Failures.log("The timer could not reclaim entries, so ordinary calls now do", failure);
      }
      ridesOnCalls = true;
    }
    armed.set(false);
    armForTier();
    if (anySegment(Segment::hasWorkAhead)) {
      arm();
    }
  }

  private void sweepOnExecutor() {
    sweeping.set(true);
    try {
      engine.executor.execute(
          () -> {
            try {
              sweep();
              ridesOnCalls = usesReferences;
            } finally {
              sweeping.set(false);
            }
          });
    } catch (Throwable refusal) {
      sweeping.set(false);
      throw refusal;
    }
  }

  private boolean anySegment(Predicate<Segment<K, V>> test) {
    for (Segment<K, V> segment : engine.segments) {
      segment.lock();
      try {
        if (test.test(segment)) {
          return true;
        }
      } finally {
        segment.unlock();
      }
    }
    return false;
  }
}
