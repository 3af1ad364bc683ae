package dev.larder.internal.engine.loading;

import dev.larder.internal.engine.claims.PendingLoad;
import dev.larder.internal.engine.notices.Outbox;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Keys reserved for a bulk load in the background. {@link #cancel} must be called in the end. */
public final class Reservation<K, V> {
  private final BulkLoads<K, V> bulk;
  private final LoadSteps<K, V> steps;
  private final boolean replace;
  private final List<Attempt<K, V>> attempts = new ArrayList<>();

  Reservation(BulkLoads<K, V> bulk, LoadSteps<K, V> steps, boolean replace) {
    this.bulk = bulk;
    this.steps = steps;
    this.replace = replace;
  }

  void reserve(List<Attempt<K, V>> wanted) {
    attempts.clear();
    try (Outbox<K, V> outbox = new Outbox<>()) {
      for (Attempt<K, V> attempt : wanted) {
        if (steps.reserve(attempt, replace, outbox)) {
          attempts.add(attempt);
        }
      }
    }
  }

  /** Loads the keys that no write has beaten, or sees to it that another thread does. */
  public void run(Source<Set<K>, Map<K, V>> source) throws LoadFailure {
    while (!attempts.isEmpty()) {
      bulk.runRound(attempts, (attempt, outbox) -> steps.take(attempt), replace, source);
      attempts.stream().filter(Attempt::wasTakenOver).forEach(each -> steps.awaitRunning(each.key));
      reserve(attempts.stream().filter(this::wasLetDown).toList());
    }
  }

  /** Whether another thread had the load, and gave up or found nothing with its own loader. */
  private boolean wasLetDown(Attempt<K, V> attempt) {
    return attempt.obstacle != null
        && attempt.result == null
        && (attempt.load == null || attempt.load.outcome() != PendingLoad.Outcome.BEATEN);
  }

  /** Gives up the keys that nobody has begun to load. */
  public void cancel() {
    for (Attempt<K, V> attempt : attempts) {
      if (attempt.load != null) {
        steps.take(attempt);
        steps.abandon(attempt);
      }
    }
  }
}
