package dev.larder.redis.link;

import dev.larder.internal.threads.Background;

/** Work that blocks, run in the background by one thread at a time. It handles its own failures. */
public final class Chore {
  private final Runnable work;

  // Guarded by this.
  private boolean running;
  private boolean again;

  public Chore(Runnable work) {
    this.work = work;
  }

  /** Starts it, unless it is running. */
  public void start() {
    start(/* afresh= */ false);
  }

  /** Sees to it that a run begins after this call. */
  void startAfresh() {
    start(/* afresh= */ true);
  }

  private synchronized void start(boolean afresh) {
    if (running) {
      again |= afresh;
    } else {
      Background.executor().execute(this::run);
      running = true;
    }
  }

  private void run() {
    try {
      work.run();
    } finally {
      finish();
    }
  }

  private synchronized void finish() {
    running = false;
    if (again) {
      again = false;
      start();
    }
  }
}
