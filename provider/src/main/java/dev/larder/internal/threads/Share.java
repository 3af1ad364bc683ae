package dev.larder.internal.threads;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * A bounded share of a pool's threads, for tasks that all depend on one source and so stall
 * together. Its first thread is its own. The others come from an allowance that all shares draw on,
 * so that many stalled ones still leave threads for the rest.
 */
final class Share implements Executor {
  static final int MOST_THREADS = 32;

  private static final int SHORTEST_TO_PRUNE = 64;

  private final Executor pool;
  private final Semaphore allowance;

  // Guarded by this.
  private @Nullable Queue<Runnable> waiting;
  private int pruneAt = SHORTEST_TO_PRUNE;
  private int threads;

  Share(Executor pool, Semaphore allowance) {
    this.pool = pool;
    this.allowance = allowance;
  }

  @Override
  public void execute(Runnable task) {
    if (takeThreadOrQueue(task)) {
      try {
        pool.execute(() -> work(task));
      } catch (Throwable refusal) {
        giveThreadBack();
        throw refusal;
      }
    }
  }

  private synchronized boolean takeThreadOrQueue(Runnable task) {
    if (threads == 0 || (threads < MOST_THREADS && allowance.tryAcquire())) {
      threads++;
      return true;
    }
    if (waiting == null) {
      waiting = new ArrayDeque<>();
    } else if (waiting.size() >= pruneAt) {
      waiting.removeIf(Errand::canDrop);
      pruneAt = Math.max(SHORTEST_TO_PRUNE, 2 * waiting.size());
    }
    waiting.add(task);
    return false;
  }

  private void work(Runnable first) {
    for (Runnable task = first; task != null; task = nextOrLeave()) {
      try {
        task.run();
      } catch (Throwable failure) {
        Thread thread = Thread.currentThread();
        thread.getUncaughtExceptionHandler().uncaughtException(thread, failure);
      }
      // One task's interrupt is not the next one's.
      Thread.interrupted();
    }
  }

  private synchronized @Nullable Runnable nextOrLeave() {
    Runnable next = waiting == null ? null : waiting.poll();
    if (next == null) {
      waiting = null;
      pruneAt = SHORTEST_TO_PRUNE;
      giveThreadBack();
    }
    return next;
  }

  private synchronized void giveThreadBack() {
    if (--threads > 0) {
      allowance.release();
    }
  }
}
