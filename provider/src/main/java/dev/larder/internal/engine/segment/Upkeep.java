package dev.larder.internal.engine.segment;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.node.Node;
import dev.larder.internal.node.TimedNode;
import dev.larder.internal.threads.CacheLog;
import java.lang.ref.WeakReference;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reclaims dead entries that no write has met: on the timer, or else along with ordinary calls. */
public final class Upkeep<K, V> {
  private static final long PERIOD_MILLIS = 500;

  /** How many entries are looked at before the lock is let go for a moment. */
  private static final int CHUNK = 256;

  private static final int CALLS_PER_STEP = 16;

  private final Heap<K, V> heap;
  private final @Nullable ScheduledExecutorService timer;
  private final Executor executor;
  private final CacheLog log;
  private final boolean usesReferences;
  private final AtomicBoolean armed = new AtomicBoolean();
  private final AtomicBoolean sweeping = new AtomicBoolean();
  private Chore chore = Chore.NONE;

  /** Without a timer, or one that works; and with references, which can pile up between ticks. */
  private volatile boolean ridesOnCalls;

  // Counted without a lock; a lost count only delays a step.
  private int calls;
  private int callsForChore;

  public Upkeep(
      Heap<K, V> heap, @Nullable ScheduledExecutorService timer, Executor executor, CacheLog log) {
    this.heap = heap;
    this.timer = timer;
    this.executor = executor;
    this.log = log;
    usesReferences = heap.format.usesReferences();
    ridesOnCalls = timer == null || usesReferences;
  }

  /** Call before the cache is used. */
  public void takeOn(Chore work) {
    chore = work;
    armFor(null);
  }

  /** Call after a read, with nothing held. */
  public void afterRead() {
    if (ridesOnCalls) {
      step(null);
      afterCall();
    }
  }

  /** Call after any operation that holds nothing by now. */
  public void afterCall() {
    if (ridesOnCalls && ++callsForChore % CALLS_PER_STEP == 0) {
      chore.doSome();
    }
  }

  /** Call after a commit, with the node that it stored or used. Claims may still be held. */
  public void afterWrite(@Nullable Node node, @Nullable Outbox<K, V> outbox) {
    armFor(node);
    heap.helpResize();
    if (ridesOnCalls) {
      step(outbox);
    }
  }

  /** Tidies the segments in rotation, so that one which gets no calls is not forgotten. */
  private void step(@Nullable Outbox<K, V> outbox) {
    int call = ++calls;
    Segment<K, V> segment =
        call % CALLS_PER_STEP == 0 ? heap.existing(call / CALLS_PER_STEP) : null;
    if (segment != null && (usesReferences || segment.schedule() != null) && segment.tryLock()) {
      try {
        segment.tidy(2 * CALLS_PER_STEP);
      } finally {
        segment.unlock(outbox);
      }
    }
  }

  /** Reclaims everything that is dead now. */
  public void sweep() {
    for (Segment<K, V> segment : heap.segments()) {
      for (boolean first = true; !sweepChunk(segment, first); first = false) {}
    }
    while (chore.doSome()) {}
  }

  private boolean sweepChunk(Segment<K, V> segment, boolean first) {
    segment.lock();
    try {
      if (first) {
        segment.reviewImminent();
      }
      return segment.tidy(CHUNK);
    } finally {
      segment.unlock(null);
    }
  }

  /**
   * Looks again, under the lock, at a node that a reader found dead or gave an earlier deadline.
   */
  public void review(Node node) {
    Segment<K, V> segment = heap.segmentFor(node.hash);
    segment.lock();
    try {
      if (segment.liveValue(node) != null && node instanceof TimedNode timed) {
        segment.file(timed, /* fixed= */ false);
      }
    } finally {
      segment.unlock(null);
    }
    armFor(node);
  }

  /** Sets the timer if this node can die of itself, or the chore has work ahead. */
  public void armFor(@Nullable Node node) {
    if (timer != null && !armed.get() && (isMortal(node) || chore.hasWorkAhead())) {
      arm(timer);
    }
  }

  private boolean isMortal(@Nullable Node node) {
    return node != null
        && !node.isRetired()
        && (usesReferences || TimedNode.deadlineOf(node) != TimedNode.NEVER);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // a tick logs its own failure
  private void arm(ScheduledExecutorService service) {
    if (heap.isClosed() || !armed.compareAndSet(false, true)) {
      return;
    }
    try {
      service.schedule(new Tick(this), PERIOD_MILLIS, TimeUnit.MILLISECONDS);
    } catch (Throwable refusal) {
      ridesOnCalls = true;
      log.warn("The timer refused a task, so expiry now rides on ordinary calls", refusal);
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
      if (upkeep != null && !upkeep.heap.isClosed()) {
        upkeep.tick();
      }
    }
  }

  /**
   * Listeners and chores may block, so they are kept off the timer thread, which serves every
   * cache.
   */
  private void tick() {
    try {
      if (heap.audience.isEmpty() && chore == Chore.NONE) {
        sweep();
      } else if (sweeping.get()) {
        // The executor is stuck, has dropped the task, or is in a slow listener.
        ridesOnCalls = true;
      } else if (anySegment(Segment::hasWorkDue) || chore.hasWorkDue()) {
        sweepOnExecutor();
      }
    } catch (Throwable failure) {
      if (!ridesOnCalls) {
        log.warn("The timer could not reclaim entries, so ordinary calls now do", failure);
      }
      ridesOnCalls = true;
    }
    armed.set(false);
    if (chore.hasWorkAhead() || anySegment(Segment::hasWorkAhead)) {
      arm(requireNonNull(timer));
    }
  }

  private void sweepOnExecutor() {
    sweeping.set(true);
    try {
      executor.execute(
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
    for (Segment<K, V> segment : heap.segments()) {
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
