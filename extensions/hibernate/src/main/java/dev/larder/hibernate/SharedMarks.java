package dev.larder.hibernate;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.stream.Collectors.toMap;

import dev.larder.jcache.LarderCache;
import java.util.Collection;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import javax.cache.CacheException;

/**
 * Marks in Redis, which may lose any of them. A missing one is put back as "changed just now", and
 * by a load, which another node's change beats.
 */
final class SharedMarks implements Marks {
  private final LarderCache<Object, Object> cache;
  private final Timing timing;
  private final Set<Object> prepared = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean restoring = new AtomicBoolean();

  SharedMarks(LarderCache<Object, Object> cache, Timing timing) {
    this.cache = cache;
    this.timing = timing;
  }

  @Override
  public Mark read(Object subject) {
    try {
      if (cache.get(subject) instanceof Mark mark) {
        return mark;
      } else if (cache.statistics().getTierState().equals("up")) {
        restore(subject);
      }
    } catch (CacheException unknown) {
      // As for a missing one. The tier has logged its trouble.
    }
    return timing.changedNow();
  }

  /** What has taken one mark has most likely taken all. */
  @SuppressWarnings("FutureReturnValueIgnored") // after a failure the next read tries again
  private void restore(Object subject) {
    cache.getOrCompute(subject, same -> timing.changedNow());
    if (prepared.contains(subject) && restoring.compareAndSet(false, true)) {
      load(prepared).whenComplete((done, failure) -> restoring.set(false));
    }
  }

  @Override
  public void update(Object subject, UnaryOperator<Mark> change) {
    cache.invoke(
        subject,
        (entry, none) -> {
          entry.setValue(
              change.apply(
                  Entries.valueIn(entry) instanceof Mark mark ? mark : timing.changedNow()));
          return true;
        });
  }

  @Override
  public void prepare(Collection<?> subjects) {
    if (prepared.addAll(subjects)) {
      load(subjects).handle((done, failure) -> true).join();
    }
  }

  private CompletableFuture<?> load(Collection<?> subjects) {
    return cache
        .async()
        .getAll(
            Set.copyOf(subjects),
            missing -> {
              Mark now = timing.changedNow();
              return completedFuture(missing.stream().collect(toMap(each -> each, each -> now)));
            });
  }
}
