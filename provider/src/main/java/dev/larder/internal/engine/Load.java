package dev.larder.internal.engine;

import dev.larder.internal.node.Node;
import dev.larder.internal.threads.Gate;
import org.jspecify.annotations.Nullable;

/**
 * A load in flight, and the right to store its result. Unlike a {@link Claim} it holds up no
 * writer: a write ends it, and the result is then dropped. Other readers of the key wait for its
 * answer.
 *
 * <p>A load with no keeper is reserved for a background task, and whoever gets to it first runs it.
 */
final class Load<V> extends Gate {
  /** A refresh has no keeper and no waiters: it may be queued or hung for any length of time. */
  final boolean isRefresh;

  /** The node whose value a refresh is to replace. Guarded by the segment lock. */
  @Nullable Node refreshes;

  // Written under the segment lock before the gate opens, and read after.
  boolean beaten;
  boolean answered;
  @Nullable V value;
  @Nullable Throwable failure;

  Load(int hash, Object key, boolean isRefresh) {
    super(hash, key);
    this.isRefresh = isRefresh;
  }

  void answer(@Nullable V value, @Nullable Throwable failure) {
    this.answered = true;
    this.value = value;
    this.failure = failure;
  }
}
