package dev.larder.internal.threads;

/** A task that can lose its purpose while it waits, and need not be kept in a queue then. */
public interface Errand extends Runnable {
  /** Whether running it would do nothing, now and from now on. It takes no lock. */
  boolean isMoot();

  /** Whether any task is known to be moot. */
  static boolean canDrop(Runnable task) {
    return task instanceof Errand errand && errand.isMoot();
  }
}
