package dev.larder.internal.threads;

import java.security.PrivilegedAction;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The timer and the executor that all caches share. Their threads are daemons that start on demand,
 * end when idle, and take over nothing from the thread that happened to start them.
 */
public final class Background {
  private static final long IDLE_SECONDS = 2;

  /** Tasks block on I/O, so the limit is not the cores. Each {@link Share} has a far lower one. */
  private static final int MOST_WORKERS = 1024;

  private static final ScheduledExecutorService TIMER = newTimer("larder-timer-");
  private static final ScheduledExecutorService ALARMS = newTimer("larder-alarm-");
  private static final Executor EXECUTOR = newExecutor();

  private static final Executor LOADERS =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          IDLE_SECONDS,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          threads("larder-loader-"));

  private Background() {}

  public static ScheduledExecutorService timer() {
    return TIMER;
  }

  public static Executor executor() {
    return EXECUTOR;
  }

  /** Returns a timer for tasks that take no time, which the reclaiming of entries cannot delay. */
  static ScheduledExecutorService alarms() {
    return ALARMS;
  }

  /** Returns an executor that never queues, for tasks whose number their callers bound. */
  public static Executor loaders() {
    return LOADERS;
  }

  /** Returns a timer with one thread. It needs no shutting down. */
  public static ScheduledThreadPoolExecutor newTimer(String prefix) {
    var timer = new ScheduledThreadPoolExecutor(1, threads(prefix));
    timer.setKeepAliveTime(IDLE_SECONDS, TimeUnit.SECONDS);
    timer.allowCoreThreadTimeOut(true);
    return timer;
  }

  /** A task goes to an idle worker, else to a new one, and is queued only as a last resort. */
  private static Executor newExecutor() {
    var queue =
        new LinkedTransferQueue<Runnable>() {
          @Override
          public boolean offer(Runnable task) {
            return tryTransfer(task);
          }

          /** Not {@code put}, which on some JDKs calls the method above. */
          void enqueue(Runnable task) {
            super.offer(task);
          }
        };
    return new ThreadPoolExecutor(
        0,
        MOST_WORKERS,
        IDLE_SECONDS,
        TimeUnit.SECONDS,
        queue,
        threads("larder-worker-"),
        (task, pool) -> queue.enqueue(task));
  }

  private static ThreadFactory threads(String prefix) {
    AtomicInteger count = new AtomicInteger();
    return task -> newThread(task, prefix + count.incrementAndGet());
  }

  static Thread newThread(Runnable task, String name) {
    return withoutCallersContext(() -> newDaemon(task, name));
  }

  private static Thread newDaemon(Runnable task, String name) {
    ThreadGroup root = Thread.currentThread().getThreadGroup();
    while (root.getParent() != null) {
      root = root.getParent();
    }
    Thread thread = new Thread(root, task, name, 0, /* inheritThreadLocals= */ false);
    thread.setDaemon(true);
    thread.setContextClassLoader(Background.class.getClassLoader());
    return thread;
  }

  /** Before JDK 24, a new thread holds the class loader of every frame on its creator's stack. */
  @SuppressWarnings("removal")
  private static Thread withoutCallersContext(PrivilegedAction<Thread> creation) {
    return Runtime.version().feature() < 24
        ? java.security.AccessController.doPrivileged(creation)
        : creation.run();
  }
}
