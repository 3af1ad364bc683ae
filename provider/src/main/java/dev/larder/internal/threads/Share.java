package dev.larder.internal.threads;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A bounded share of a pool's threads, for tasks that all depend on one source and so stall
 * together. Its first thread is its own. The others come from an allowance that all shares draw on,
 * so that many stalled ones still leave threads for the rest.
 *
 * <p>A share that runs users' callbacks can be full of ones that wait for its own queue. Such a
 * share takes spare threads for as long as that queue stands still.
 */
final class Share implements Executor {
  static final int MOST_THREADS = 32;

  private static final int MOST_SPARES = 4096;
  private static final long STANDSTILL_MILLIS = 100;
  private static final int SHORTEST_TO_PRUNE = 64;

  private final Executor pool;
  private final Semaphore allowance;
  private final boolean takesSpares;

  // Guarded by this.
  private @Nullable Queue<Runnable> waiting;
  private int pruneAt = SHORTEST_TO_PRUNE;
  private int threads;
  private int spares;
  private boolean watched;
  private long tasksEnded;

  Share(Executor pool, Semaphore allowance) {
    this(pool, allowance, /* takesSpares= */ false);
  }

  Share(Executor pool, Semaphore allowance, boolean takesSpares) {
    this.takesSpares = takesSpares;
    this.pool = pool;
    this.allowance = allowance;
  }

  @Override
  public void execute(Runnable task) {
    if (takeThreadOrQueue(task)) {
      try {
        pool.execute(() -> work(task, /* spare= */ false));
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
    if (takesSpares && !watched) {
      watch();
    }
    return false;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // a later task sets the watch again
  private synchronized void watch() {
    watched = true;
    long seen = tasksEnded;
    Background.alarms().schedule(() -> check(seen), STANDSTILL_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Doubles the threads if no task has ended. */
  private synchronized void check(long seen) {
    watched = false;
    Queue<Runnable> queue = waiting;
    if (queue == null || queue.isEmpty()) {
      return;
    }
    int wanted = tasksEnded == seen ? Math.min(threads + spares, MOST_SPARES - spares) : 0;
    for (; wanted > 0 && !queue.isEmpty(); wanted--) {
      Runnable task = queue.element();
      Background.loaders().execute(() -> work(task, /* spare= */ true));
      queue.remove();
      spares++;
    }
    watch();
  }

  private void work(Runnable first, boolean spare) {
    for (Runnable task = first; task != null; task = nextOrLeave(spare)) {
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

  private synchronized @Nullable Runnable nextOrLeave(boolean spare) {
    tasksEnded++;
    Runnable next = waiting == null ? null : waiting.poll();
    if (next == null) {
      waiting = null;
      pruneAt = SHORTEST_TO_PRUNE;
      if (spare) {
        spares--;
      } else {
        giveThreadBack();
      }
    }
    return next;
  }

  private synchronized void giveThreadBack() {
    if (--threads > 0) {
      allowance.release();
    }
  }
}
