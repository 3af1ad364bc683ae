package dev.larder.testing;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** A point at which one thread stops until the test lets it go. */
public final class Pause {
  private final CountDownLatch reached = new CountDownLatch(1);
  private final CountDownLatch released = new CountDownLatch(1);

  /** Stops the first caller only. */
  public void here() {
    if (reached.getCount() > 0) {
      reached.countDown();
      await(released);
    }
  }

  /** Stops as {@link #here()} does, and then returns the value. */
  public <T> T then(T value) {
    here();
    return value;
  }

  public void awaitReached() {
    await(reached);
  }

  public void release() {
    released.countDown();
  }

  public static void await(CountDownLatch latch) {
    try {
      if (!latch.await(Task.PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        throw new AssertionError("a latch never opened");
      }
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
