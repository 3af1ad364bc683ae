package dev.larder.internal.engine.loading;

import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.threads.Headroom;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Loads a missing key on the caller's thread, and shares the result with all who ask meanwhile. The
 * values returned are the stored instances.
 */
public final class SingleLoads<K, V> {
  private final LoadSteps<K, V> steps;
  private final Predicate<@Nullable V> sound;

  public SingleLoads(LoadSteps<K, V> steps) {
    this.steps = steps;
    sound = steps.calls.expectsValues() ? Objects::nonNull : any -> true;
  }

  /**
   * Returns the value of a key that the caller has just missed; null if the source has none.
   *
   * @param missNoted false if the read left it to the load to tell the policy
   */
  public @Nullable V load(K key, Source<? super K, ? extends V> source, boolean missNoted)
      throws LoadFailure {
    Attempt<K, V> attempt = steps.newAttempt(key, missNoted);
    List<Attempt<K, V>> alone = List.of(attempt);
    steps.holdBack(alone);
    try {
      if (attempt.isOpen()) {
        run(attempt, alone, source);
      }
    } catch (LoadFailure failure) {
      steps.cover(alone, failure);
    }
    steps.count(alone);
    return attempt.result;
  }

  private void run(
      Attempt<K, V> attempt, List<Attempt<K, V>> alone, Source<? super K, ? extends V> source)
      throws LoadFailure {
    do {
      try (Outbox<K, V> outbox = new Outbox<>()) {
        try {
          steps.begin(attempt, outbox);
          if (attempt.crowded) {
            Headroom.require();
          }
          if (attempt.own && !steps.nextToRun(alone, /* replace= */ false).isEmpty()) {
            steps.complete(attempt, steps.<K, V>call(alone, source, attempt.key, sound), outbox);
          }
        } finally {
          steps.abandon(attempt);
        }
      }
    } while (!steps.awaitOthers(attempt));
  }

  /** Calls a source and counts the load, for a caller that has claimed the key. Stores nothing. */
  public @Nullable V call(K key, Source<? super K, ? extends V> source) throws LoadFailure {
    return steps.<K, V>call(List.of(), source, key, sound);
  }

  /** Lets a load of the key that another thread is running finish first, if that is possible. */
  public void awaitRunning(K key) {
    steps.awaitRunning(key);
  }
}
