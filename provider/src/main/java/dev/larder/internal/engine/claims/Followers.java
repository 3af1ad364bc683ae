package dev.larder.internal.engine.claims;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The asynchronous callers who wait for one load. They join under the segment lock, and are told by
 * whoever runs the load, once it has ended and nobody else can join.
 */
public final class Followers<V> {
  /** Bounds what a cache's loads can hold if they never end. */
  public static final int MOST = 250_000;

  private static final int FEWEST_TO_PRUNE = 64;

  /** One caller. */
  public interface Follower<V> {
    /** Takes the load's answer, or for null has to look at the key again. */
    void hear(@Nullable Answer<V> answer);

    /** Whether its caller waits no longer. It takes no lock. */
    boolean hasLeft();
  }

  /** A value, a failure, or for neither an absence. */
  public record Answer<V>(@Nullable V value, @Nullable Throwable failure) {}

  private final List<Follower<V>> waiting = new ArrayList<>();
  private int joinsUntilPruning = FEWEST_TO_PRUNE;

  /** Those of all the cache's loads that have not ended. */
  private final AtomicInteger inCache;

  Followers(AtomicInteger inCache) {
    this.inCache = inCache;
  }

  /** Returns false if there are too many. */
  boolean add(Follower<V> follower) {
    if (--joinsUntilPruning == 0) {
      int before = waiting.size();
      waiting.removeIf(Follower::hasLeft);
      inCache.addAndGet(waiting.size() - before);
      joinsUntilPruning = Math.max(FEWEST_TO_PRUNE, waiting.size());
    }
    if (inCache.get() >= MOST) {
      return false;
    }
    inCache.incrementAndGet();
    return waiting.add(follower);
  }

  /** Hears that the load has ended, so that only its source still holds them. */
  void countOut() {
    inCache.addAndGet(-waiting.size());
  }

  /** Call with no lock or claim held. */
  public void tell(@Nullable Answer<V> answer) {
    waiting.forEach(follower -> follower.hear(answer));
  }
}
