package dev.larder.spring;

import static java.util.concurrent.TimeUnit.MINUTES;

import dev.larder.AsyncCache;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.TierException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Makes one cache's puts, removals and clears. A caller that may block gets the blocking call, and
 * any other the asynchronous one. Larder orders the asynchronous calls among themselves; this class
 * puts the blocking ones behind them.
 */
final class Changes {
  private static final Object EVERY_KEY = new Object();

  private final LarderCache<Object, Object> cache;
  private final AsyncCache<Object, Object> async;

  /** Whether a change can take long: for a tier, a writer or a synchronous listener. */
  private final boolean mayWait;

  /** The changes that have returned and are not yet made, by key. */
  private final Map<Object, CompletableFuture<?>> pending = new ConcurrentHashMap<>();

  private final Throttle tierFailures = new Throttle();
  private final Throttle otherFailures = new Throttle();

  Changes(LarderCache<Object, Object> cache, boolean mayWait) {
    this.cache = cache;
    this.mayWait = mayWait;
    async = cache.async();
  }

  void put(Object key, Object value) {
    if (mustNotWait()) {
      leavePending(key, async.put(key, value));
      return;
    }
    awaitThoseOf(key);
    try {
      cache.put(key, value);
    } catch (TierException failure) {
      report(failure);
    }
  }

  /** Returns whether the key is known to have had a value. */
  boolean remove(Object key) {
    if (mustNotWait()) {
      leavePending(key, async.invalidate(key));
      return false;
    }
    awaitThoseOf(key);
    try {
      return cache.remove(key);
    } catch (TierException failure) {
      report(failure);
      return false;
    }
  }

  void clear() {
    if (mustNotWait()) {
      leavePending(EVERY_KEY, async.invalidateAll());
      return;
    }
    pending.keySet().forEach(this::awaitThoseOf);
    try {
      cache.clear();
    } catch (TierException failure) {
      report(failure);
    }
  }

  private boolean mustNotWait() {
    return mayWait && Callers.mustNotBlock();
  }

  /** Returns once every change of the key that has returned is made, or has failed. */
  void awaitThoseOf(Object key) {
    if (mayWait && !pending.isEmpty()) {
      CompletableFuture<?> clearing = pending.get(EVERY_KEY);
      if (clearing != null) {
        clearing.join();
      }
      // A read takes its turn behind them. Their own futures also wait for the listeners, which
      // may be the callers here.
      if (key != EVERY_KEY && pending.containsKey(key)) {
        async.getIfPresent(key).handle((value, failure) -> true).join();
      }
    }
  }

  /** Returns a future that is done when all the changes so far are. */
  CompletableFuture<?> settled() {
    return CompletableFuture.allOf(pending.values().toArray(CompletableFuture<?>[]::new));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // failures are reported before they get there
  private void leavePending(Object key, CompletableFuture<?> change) {
    if (change.isDone()) {
      // A refused key or value is the caller's to hear of, as it would be had it waited.
      Throwable failure = failureOf(change);
      if (failure instanceof RuntimeException refusal && !(failure instanceof TierException)) {
        throw refusal;
      } else if (failure != null) {
        report(failure);
      }
      return;
    }
    CompletableFuture<?> reported =
        change.handle(
            (none, failure) -> {
              if (failure != null) {
                report(MethodFailure.original(failure));
              }
              return true;
            });
    CompletableFuture<?> all = pending.merge(key, reported, CompletableFuture::allOf);
    all.whenComplete((none, failure) -> pending.remove(key, all));
  }

  private static @Nullable Throwable failureOf(CompletableFuture<?> done) {
    try {
      done.join();
      return null;
    } catch (RuntimeException failure) {
      return MethodFailure.original(failure);
    }
  }

  private void report(Throwable failure) {
    boolean ofTier = failure instanceof TierException;
    if ((ofTier ? tierFailures : otherFailures).admits()) {
      Log.warn(
          (ofTier
                      ? "The cache '%s' could not change its tier, and deletes the entry when it can."
                      : "The cache '%s' failed to make a change that no caller waited for.")
                  .formatted(cache.getName())
              + " Further such failures are not logged for a minute",
          failure);
    }
  }

  private static final class Throttle {
    private final AtomicLong next = new AtomicLong(System.nanoTime());

    boolean admits() {
      long now = System.nanoTime();
      long due = next.get();
      return now - due >= 0 && next.compareAndSet(due, now + MINUTES.toNanos(1));
    }
  }
}
