package dev.larder.internal.engine.claims;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The asynchronous callers who wait for one load. They join under the segment lock, and are told by
 * whoever runs the load, once it has ended and nobody else can join.
 */
public final class Followers<V> {
  /** Bounds what a load that never ends can hold. */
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

  /** Returns false if there are too many. */
  boolean add(Follower<V> follower) {
    if (--joinsUntilPruning == 0) {
      waiting.removeIf(Follower::hasLeft);
      joinsUntilPruning = Math.max(FEWEST_TO_PRUNE, waiting.size());
    }
    return waiting.size() < MOST && waiting.add(follower);
  }

  /** Call with no lock or claim held. */
  public void tell(@Nullable Answer<V> answer) {
    waiting.forEach(follower -> follower.hear(answer));
  }
}
