package dev.larder.internal.engine.claims;

import dev.larder.internal.node.Node;
import dev.larder.internal.threads.Gate;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A load in flight, and the right to store its result. Unlike a {@link Claim} it holds up no
 * writer: a write ends it, and the result is then dropped. Other readers of the key wait for its
 * answer.
 *
 * <p>It belongs to its key, and any thread may end it under the segment lock. Its keeper only says
 * who is in the loader, so that a cycle of waits can be seen. A load that nobody has taken is
 * reserved for a background task, and whoever gets to it first runs it.
 */
public final class PendingLoad<V> extends Gate {
  /** How a load has ended. */
  public enum Outcome {
    /** It was given up or superseded, and a waiter should take the key over. */
    ABANDONED,
    /** A reader could not wait for its {@link BulkCall}, and has begun a load in its place. */
    TAKEN_OVER,
    /** A write or a clear came first. */
    BEATEN,
    /** The waiters get its value, its absence or its failure. */
    ANSWERED
  }

  /** A refresh has no keeper and no waiters: it may be queued or hung for any length of time. */
  public final boolean isRefresh;

  /** The call that it is part of, if it is not a single load. Set before its keeper. */
  public @Nullable BulkCall call;

  /** Whether anyone has begun to run it. */
  public boolean taken;

  private @Nullable Followers<V> followers;

  /** The node whose value a refresh is to replace. */
  @Nullable Node refreshes;

  // Written under the segment lock before the gate opens, and read after.
  Outcome outcome = Outcome.ABANDONED;
  @Nullable V value;
  @Nullable Throwable failure;

  PendingLoad(int hash, Object key, boolean isRefresh, @Nullable Node refreshes) {
    super(hash, key);
    this.isRefresh = isRefresh;
    this.refreshes = refreshes;
  }

  /** Call under the lock before its result is stored, which may itself make the entry leave. */
  public void outliveEntry() {
    refreshes = null;
  }

  /** Call under the lock, while it has not ended. Returns false if too many wait already. */
  public boolean follow(Followers.Follower<V> follower, AtomicInteger inCache) {
    if (followers == null) {
      followers = new Followers<>(inCache);
    }
    return followers.add(follower);
  }

  /** Call once it has ended. */
  public @Nullable Followers<V> followers() {
    return followers;
  }

  public Outcome outcome() {
    return outcome;
  }

  public @Nullable V value() {
    return value;
  }

  public @Nullable Throwable failure() {
    return failure;
  }
}
