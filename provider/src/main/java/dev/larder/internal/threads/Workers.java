package dev.larder.internal.threads;

import java.lang.ref.WeakReference;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where one cache's background work runs: on the application's executor or Larder's, and in either
 * case under the application's context class loader, which loaders and listeners rely on.
 *
 * <p>As an executor it is for work that limits itself to one task at a time.
 */
public final class Workers implements Executor {
  /** The threads that all shares together may have beyond one each. */
  private static final Semaphore ALLOWANCE = new Semaphore(256);

  private final Executor executor;
  private final Supplier<@Nullable ClassLoader> context;

  /**
   * @param executor null for Larder's own
   * @param context asked on the thread that hands a task over
   */
  public Workers(@Nullable Executor executor, Supplier<@Nullable ClassLoader> context) {
    this.executor = executor != null ? executor : Background.executor();
    this.context = context;
  }

  /**
   * Takes the calling thread's context class loader for the application's, and holds it weakly. A
   * task from a loader below it keeps that, as when a shared library has built the cache.
   */
  public static Workers inCallersContext(@Nullable Executor executor) {
    var builders = new WeakReference<>(Thread.currentThread().getContextClassLoader());
    return new Workers(executor, () -> callersIfBelow(builders.get()));
  }

  private static @Nullable ClassLoader callersIfBelow(@Nullable ClassLoader builders) {
    ClassLoader callers = Thread.currentThread().getContextClassLoader();
    ClassLoader ancestor = callers;
    while (ancestor != null && ancestor != builders) {
      ancestor = ancestor.getParent();
    }
    return ancestor == builders ? callers : builders;
  }

  @Override
  public void execute(Runnable task) {
    executor.execute(new InContext(task, context.get()));
  }

  /** Returns an executor for any number of tasks. An application's own sets its own limits. */
  public Executor newShare() {
    return executor == Background.executor() ? newOwnShare(/* takesSpares= */ false) : this;
  }

  /** As {@link #newShare}, but always of Larder's threads. */
  Executor newOwnShare(boolean takesSpares) {
    return new Workers(new Share(Background.executor(), ALLOWANCE, takesSpares), context);
  }

  private record InContext(Runnable task, @Nullable ClassLoader loader) implements Errand {
    @Override
    public boolean isMoot() {
      return Errand.canDrop(task);
    }

    @Override
    public void run() {
      Thread thread = Thread.currentThread();
      ClassLoader before = thread.getContextClassLoader();
      thread.setContextClassLoader(loader != null ? loader : before);
      try {
        task.run();
      } finally {
        thread.setContextClassLoader(before);
      }
    }
  }
}
