package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.BulkCall;
import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.threads.Gate;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One caller's attempt to get one key loaded: what it found, and then the mutation that stores the
 * result. One thread uses it at a time, but it may pass from one to another.
 */
final class Attempt<K, V> extends Mutation<K, V> {
  /** A bulk load holds other keys meanwhile, which must not be held up by this one's processor. */
  private static final long BULK_PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  /** The call of a bulk loader that would load the key; null for a single load. */
  @Nullable BulkCall call;

  /** Whether that call has other entries to store. */
  boolean inBulk;

  /** A bulk load that this attempt has given up waiting for, and is to take the key from. */
  @Nullable PendingLoad<V> overdue;

  /** Whether the policy has yet to hear of the miss that led here. */
  boolean missUnnoted;

  /** Whether its segment {@linkplain Segment#isCrowded was crowded} when it began. */
  boolean crowded;

  /** The stored instance that answers the caller. */
  @Nullable V result;

  /** Another thread's claim or load, which must end first. */
  @Nullable Gate obstacle;

  /** Whether it falls to this attempt to run {@link #load}, and to end it. */
  boolean own;

  /** Whether the source is asked even if it was lately found to lack the key. */
  boolean ignoresAbsence;

  /** Whether its obstacle is a claim. */
  boolean metClaim;

  /** Whether the answer is that the key has no value. */
  boolean absent;

  /** Whether the source's answer was malformed, so that nothing follows from a missing value. */
  boolean inconclusive;

  /** What the load that it ran or waited for has failed with. */
  @Nullable Throwable failure;

  // For the statistics.
  boolean servedStale;
  boolean servedAbsence;

  // Of a refresh: the value that it is to replace, and when that was written, if that is known.
  boolean isRefresh;
  @Nullable V refreshed;
  long refreshedVersion;

  /** What a refresh runs in a cache that has no {@link Reloader}. */
  @Nullable Source<? super K, ? extends CompletionStage<? extends @Nullable V>> callersSource;

  /** Null for a caller that blocks. */
  @Nullable CompletableFuture<?> callersFuture;

  /** Whether it counts against the loads in flight. Of a batch, only the first key does. */
  boolean mayBeRefused;

  /** How an asynchronous attempt waits, if its obstacle is a load. */
  @Nullable Follower<K, V> follower;

  /** Tells the followers of an asynchronous attempt's load, which has ended. */
  @Nullable Runnable news;

  Attempt(K key) {
    super(key);
    loaded = true;
  }

  static <K, V> List<Attempt<K, V>> stillOwn(List<Attempt<K, V>> attempts) {
    return select(attempts, attempt -> attempt.own);
  }

  static <K, V> List<Attempt<K, V>> stillOpen(List<Attempt<K, V>> attempts) {
    return select(attempts, Attempt::isOpen);
  }

  static <K, V> List<Attempt<K, V>> failed(List<Attempt<K, V>> attempts) {
    return select(attempts, attempt -> attempt.failure != null);
  }

  /** Most loads are of one key, and then make no list. */
  static <K, V> List<Attempt<K, V>> select(
      List<Attempt<K, V>> attempts, Predicate<Attempt<K, V>> test) {
    if (attempts.size() <= 1) {
      return attempts.isEmpty() || test.test(attempts.get(0)) ? attempts : List.of();
    }
    return attempts.stream().filter(test).toList();
  }

  /** Whether it has neither an answer nor a failure. */
  boolean isOpen() {
    return result == null && !absent && failure == null;
  }

  /** Whether its load has ended. It needs no lock. */
  boolean hasEnded() {
    return requireNonNull(load).isOpen();
  }

  void answerWithAbsence() {
    absent = true;
    servedAbsence = true;
  }

  void tellFollowers() {
    Runnable tell = news;
    if (tell != null) {
      news = null;
      tell.run();
    }
  }

  /** Whether a reader took over the load that this attempt was running. */
  boolean wasTakenOver() {
    return obstacle == null
        && load != null
        && load.isOpen()
        && load.outcome() == PendingLoad.Outcome.TAKEN_OVER;
  }

  @Override
  protected boolean isPlain() {
    return true;
  }

  @Override
  protected void decide(@Nullable V current) {
    if (hasEnded()) {
      return;
    }
    if (value != null) {
      store(value);
    } else if (isRefresh || current == null) {
      deleteAsLacked();
    }
  }

  @Override
  protected @Nullable V origin() {
    return refreshed;
  }

  @Override
  protected long patience() {
    return callersFuture != null ? 0 : inBulk ? BULK_PATIENCE_NANOS : Long.MAX_VALUE;
  }
}
