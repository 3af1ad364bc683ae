package dev.larder.guava;

import java.security.PrivilegedAction;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The executor of a loading cache that has both a listener and a timer.
 *
 * <p>A native cache gives one executor two kinds of work. A refresh has to stay on the thread that
 * asked for it. The listener, for entries that the timer found, has to leave the timer's thread,
 * where it would hold up every other cache. A timer of this class's own tells the two apart.
 */
final class Dispatcher implements Executor {
  private static final long IDLE_SECONDS = 2;

  static final ScheduledExecutorService TIMER = newTimer();

  /** It needs no limit, as a cache has one such task at a time. */
  private static final Executor WORKERS =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          IDLE_SECONDS,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          task -> Daemon.of(task, /* isTimer= */ false));

  @Override
  public void execute(Runnable task) {
    if (Thread.currentThread() instanceof Daemon daemon && daemon.isTimer) {
      WORKERS.execute(task);
    } else {
      task.run();
    }
  }

  private static ScheduledExecutorService newTimer() {
    var timer = new ScheduledThreadPoolExecutor(1, task -> Daemon.of(task, /* isTimer= */ true));
    timer.setKeepAliveTime(IDLE_SECONDS, TimeUnit.SECONDS);
    timer.allowCoreThreadTimeOut(true);
    return timer;
  }

  /** Keeps nothing of the thread that started it, which may be an application's that is to go. */
  private static final class Daemon extends Thread {
    final boolean isTimer;

    private Daemon(Runnable task, boolean isTimer) {
      super(
          rootGroup(),
          task,
          isTimer ? "larder-guava-timer" : "larder-guava-worker",
          /* stackSize= */ 0,
          /* inheritThreadLocals= */ false);
      this.isTimer = isTimer;
      setDaemon(true);
      setContextClassLoader(Daemon.class.getClassLoader());
    }

    /** Until JDK 24 a thread also inherits the code sources on the stack, unless it is cut here. */
    @SuppressWarnings("removal")
    static Thread of(Runnable task, boolean isTimer) {
      PrivilegedAction<Thread> creation = () -> new Daemon(task, isTimer);
      return Runtime.version().feature() < 24
          ? java.security.AccessController.doPrivileged(creation)
          : creation.run();
    }

    private static ThreadGroup rootGroup() {
      ThreadGroup group = currentThread().getThreadGroup();
      while (group.getParent() != null) {
        group = group.getParent();
      }
      return group;
    }
  }
}
