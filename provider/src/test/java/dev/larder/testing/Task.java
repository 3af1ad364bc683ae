package dev.larder.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Gate;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;

/** A call on a thread of its own. */
public final class Task<T> {
  static final long PATIENCE_SECONDS = 30;

  public final Thread thread;
  private final FutureTask<T> future;

  private Task(Callable<T> call) {
    future = new FutureTask<>(call);
    thread = new Thread(future);
    thread.setDaemon(true);
    thread.start();
  }

  public static <T> Task<T> call(Callable<T> call) {
    return new Task<>(call);
  }

  public static Task<Object> run(Runnable action) {
    return new Task<>(Executors.callable(action));
  }

  /** Runs an action on several threads at once, giving each its number, and waits for all. */
  public static void race(int threads, IntConsumer action) {
    CountDownLatch ready = new CountDownLatch(threads);
    List<Task<?>> tasks = new ArrayList<>();
    for (int index = 0; index < threads; index++) {
      int number = index;
      tasks.add(
          run(
              () -> {
                ready.countDown();
                Pause.await(ready);
                action.accept(number);
              }));
    }
    tasks.forEach(Task::join);
  }

  /** Waits for what no latch can signal, such as another thread parking or a collection. */
  public static void eventually(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS)) {
        throw new AssertionError("never happened: " + what);
      }
      LockSupport.parkNanos(200_000);
    }
  }

  public static void awaitCollected(Reference<?> reference) {
    eventually(
        "a collection",
        () -> {
          System.gc();
          return reference.refersTo(null);
        });
  }

  /** Returns once the call is waiting inside the cache for another thread. */
  public Task<T> awaitBlocked() {
    eventually("a wait", () -> LockSupport.getBlocker(thread) instanceof Gate || future.isDone());
    assertThat(future.isDone()).as("finished without waiting").isFalse();
    return this;
  }

  /** Returns the result, or throws what the call threw. */
  public T join() {
    try {
      return future.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      Failures.rethrow(e.getCause());
      throw new AssertionError(e);
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError("stuck at " + Arrays.toString(thread.getStackTrace()), e);
    }
  }
}
