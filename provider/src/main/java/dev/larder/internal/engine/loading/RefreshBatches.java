package dev.larder.internal.engine.loading;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;

/** Gathers the refreshes that fall due together, and hands them to the executor in batches. */
final class RefreshBatches<K, V> {
  /** How long a batch that is not full waits for more. No caller waits with it. */
  private static final long GATHERING_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private static final int SHORTEST_TO_PRUNE = 1024;

  private final int size;
  private final LoadSteps<K, V> steps;
  private final Reloads<K, V> reloads;
  private final Executor executor;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition full = lock.newCondition();

  // Guarded by the lock.
  private final Queue<Attempt<K, V>> waiting = new ArrayDeque<>();
  private int pruneAt = SHORTEST_TO_PRUNE;

  /** Whether a task is on its way that will take the next batch. */
  private volatile boolean scheduled;

  private volatile boolean anyWaiting;

  RefreshBatches(int size, LoadSteps<K, V> steps, Reloads<K, V> reloads, Executor executor) {
    this.size = size;
    this.steps = steps;
    this.reloads = reloads;
    this.executor = executor;
  }

  /** Queues a refresh. {@link #send} must follow, at once or after the caller's other keys. */
  void add(Attempt<K, V> attempt) {
    lock.lock();
    try {
      if (waiting.size() >= pruneAt) {
        // Behind a stalled source, those whose entries have gone must not pile up.
        waiting.removeIf(Attempt::hasEnded);
        pruneAt = Math.max(SHORTEST_TO_PRUNE, 2 * waiting.size());
      }
      waiting.add(attempt);
      anyWaiting = true;
      if (waiting.size() >= size) {
        full.signal();
      }
    } finally {
      lock.unlock();
    }
  }

  /** Sees to it that what is queued will run. If the executor refuses, it is all given up. */
  void send() {
    if (!anyWaiting || scheduled || !takeScheduling()) {
      return;
    }
    Thread sender = Thread.currentThread();
    try {
      executor.execute(() -> work(/* onSender= */ Thread.currentThread() == sender));
    } catch (Throwable refusal) {
      for (var batch = next(false); !batch.isEmpty(); batch = next(false)) {
        batch.forEach(steps::abandon);
      }
      throw refusal;
    }
  }

  private boolean takeScheduling() {
    lock.lock();
    try {
      boolean mine = !scheduled;
      scheduled = true;
      return mine;
    } finally {
      lock.unlock();
    }
  }

  /** An executor that runs tasks on the spot would have a reader wait, and the stack grow. */
  private void work(boolean onSender) {
    List<Attempt<K, V>> batch = next(/* gather= */ !onSender);
    if (!onSender) {
      try {
        send();
      } finally {
        reloads.runTogether(batch);
      }
      return;
    }
    for (; !batch.isEmpty(); batch = next(false)) {
      reloads.runTogether(batch);
    }
  }

  private List<Attempt<K, V>> next(boolean gather) {
    List<Attempt<K, V>> batch = new ArrayList<>();
    lock.lock();
    try {
      if (gather) {
        awaitFull();
      }
      while (batch.size() < size && !waiting.isEmpty()) {
        Attempt<K, V> attempt = waiting.remove();
        if (!attempt.hasEnded()) {
          batch.add(attempt);
        }
      }
      anyWaiting = !waiting.isEmpty();
      scheduled = false;
      return batch;
    } finally {
      lock.unlock();
    }
  }

  private void awaitFull() {
    try {
      for (long left = GATHERING_NANOS; left > 0 && waiting.size() < size; ) {
        left = full.awaitNanos(left);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
