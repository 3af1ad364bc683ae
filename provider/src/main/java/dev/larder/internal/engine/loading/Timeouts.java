package dev.larder.internal.engine.loading;

import dev.larder.internal.stats.Counters;
import dev.larder.internal.stats.Metric;
import dev.larder.internal.threads.Background;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Deadlines;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Gate;
import dev.larder.internal.threads.Relay;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives up the calls of a source that take too long. Such a call is neither interrupted nor
 * cancelled, since that closes channels and fails futures that others may share.
 */
public final class Timeouts {
  /** How many calls that were given up may still hold a thread before no other is made. */
  private static final int MOST_ABANDONED = 64;

  final long nanos;
  private final Deadlines deadlines;
  private final Counters counters;
  private final Relay relay;
  private final String subject;
  private final AtomicInteger abandoned = new AtomicInteger();

  /** {@code ticker} is null if the cache goes by the system's clock. */
  public Timeouts(
      long nanos, @Nullable LongSupplier ticker, Counters counters, Relay relay, CacheLog log) {
    this.nanos = nanos;
    this.counters = counters;
    this.relay = relay;
    deadlines = new Deadlines(nanos, ticker);
    subject = log.cache().isEmpty() ? "A load" : "A load of the cache '" + log.cache() + "'";
  }

  /** Gives up now what is overdue. */
  public void check() {
    deadlines.runDue();
  }

  /** Counts a timeout, and returns what its callers get. */
  TimeoutException timeout() {
    return refusal(
        "took longer than its timeout of " + TimeUnit.NANOSECONDS.toMillis(nanos) + " ms");
  }

  private TimeoutException refusal(String what) {
    counters.addRare(Metric.TIMEOUTS, 1);
    return new TimeoutException(subject + " " + what);
  }

  /** Calls a source on another thread, and waits for it. */
  <T, R> @Nullable R call(Source<? super T, ? extends R> source, T request) throws Exception {
    int stuck = abandoned.get();
    if (stuck >= MOST_ABANDONED) {
      throw refusal("was not begun, as " + stuck + " that have timed out are still running");
    }
    Call<T, R> call = new Call<>(source, request);
    try {
      Background.loaders().execute(call);
    } catch (Throwable noThread) {
      call.leave();
      throw noThread;
    }
    call.await();
    if (!call.inTime) {
      throw timeout();
    }
    Failures.<Exception>rethrow(call.failure);
    return call.result;
  }

  /** It is a gate kept by the loader's thread, so that a cycle of waits through it is seen. */
  private final class Call<T, R> extends Gate implements Runnable {
    private final Source<? super T, ? extends R> source;
    private final T request;
    private final @Nullable ClassLoader context = Thread.currentThread().getContextClassLoader();
    private final Deadlines.Deadline deadline;

    // Written before the gate opens.
    boolean inTime;
    @Nullable R result;
    @Nullable Throwable failure;

    Call(Source<? super T, ? extends R> source, T request) {
      this.source = source;
      this.request = request;
      deadline = deadlines.set(this::giveUp);
    }

    private void giveUp() {
      abandoned.incrementAndGet();
      open();
    }

    @Override
    public void run() {
      Thread thread = Thread.currentThread();
      ClassLoader before = thread.getContextClassLoader();
      thread.setContextClassLoader(context);
      keep();
      try {
        result = source.load(request);
      } catch (Throwable thrown) {
        failure = thrown;
      } finally {
        thread.setContextClassLoader(before);
        leave();
      }
    }

    void leave() {
      if (deadline.meet()) {
        inTime = true;
        open();
      } else {
        abandoned.decrementAndGet();
      }
    }
  }

  /** Returns a future that ends as a source's does, or else at the timeout. */
  <R> CompletableFuture<@Nullable R> limit(CompletionStage<? extends @Nullable R> stage) {
    CompletableFuture<@Nullable R> limited = new CompletableFuture<>();
    Deadlines.Deadline deadline =
        deadlines.set(() -> relay.execute(() -> limited.completeExceptionally(timeout())));
    stage.whenComplete(
        (result, failure) -> {
          if (!deadline.meet()) {
            return;
          }
          if (failure != null) {
            limited.completeExceptionally(failure);
          } else {
            limited.complete(result);
          }
        });
    return limited;
  }
}
