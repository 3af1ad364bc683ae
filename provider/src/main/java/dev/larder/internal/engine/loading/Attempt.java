package dev.larder.internal.engine.loading;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.engine.claims.BulkCall;
import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.threads.Gate;
import java.util.concurrent.TimeUnit;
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

  /** The value that a refresh is to replace. */
  @Nullable V refreshed;

  Attempt(K key) {
    super(key);
    loaded = true;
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
    if (requireNonNull(load).isOpen()) {
      return;
    }
    if (value != null) {
      store(value);
    } else {
      delete();
    }
  }

  @Override
  protected @Nullable V origin() {
    return refreshed;
  }

  @Override
  protected long patience() {
    return inBulk ? BULK_PATIENCE_NANOS : Long.MAX_VALUE;
  }
}
