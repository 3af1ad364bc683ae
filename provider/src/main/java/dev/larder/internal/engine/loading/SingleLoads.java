package dev.larder.internal.engine.loading;

import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.threads.Headroom;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Loads a missing key on the caller's thread, and shares the result with all who ask meanwhile. The
 * values returned are the stored instances.
 */
public final class SingleLoads<K, V> {
  private final LoadSteps<K, V> steps;

  public SingleLoads(LoadSteps<K, V> steps) {
    this.steps = steps;
  }

  /**
   * Returns the value of a key that the caller has just missed; null if the source has none.
   *
   * @param missNoted false if the read left it to the load to tell the policy
   */
  public @Nullable V load(K key, Source<? super K, ? extends V> source, boolean missNoted)
      throws LoadFailure {
    Attempt<K, V> attempt = steps.newAttempt(key);
    attempt.missUnnoted = !missNoted;
    List<Attempt<K, V>> alone = List.of(attempt);
    do {
      try (Outbox<K, V> outbox = new Outbox<>()) {
        try {
          steps.begin(attempt, outbox);
          if (attempt.crowded) {
            Headroom.require();
          }
          if (attempt.own && !steps.nextToRun(alone, /* replace= */ false).isEmpty()) {
            steps.complete(attempt, steps.<K, V>call(alone, source, key, any -> true), outbox);
          }
        } finally {
          steps.abandon(attempt);
        }
      }
    } while (!steps.awaitOthers(attempt));
    return attempt.result;
  }

  /** Calls a source and counts the load, for a caller that has claimed the key. Stores nothing. */
  public @Nullable V call(K key, Source<? super K, ? extends V> source) throws LoadFailure {
    return steps.<K, V>call(List.of(), source, key, any -> true);
  }

  /** Lets a load of the key that another thread is running finish first, if that is possible. */
  public void awaitRunning(K key) {
    steps.awaitRunning(key);
  }
}
