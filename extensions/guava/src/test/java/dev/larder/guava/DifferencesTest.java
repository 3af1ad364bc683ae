package dev.larder.guava;

import static dev.larder.guava.Library.GUAVA;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** Holds both columns of the table in {@code docs/migrating-from-guava.md} to what happens. */
class DifferencesTest extends Fixture {
  @OnBoth
  void onlyGuavaEvictsBelowTheBound(Library library) {
    Cache<Integer, Integer> cache = library.builder().maximumSize(1_000).build();
    for (int key = 0; key < 1_000; key++) {
      cache.put(key, key);
    }

    assertThat(cache.size() < 1_000).isEqualTo(library == GUAVA);
  }

  @OnBoth
  void onlyGuavaStoresALoadThatWasInvalidated(Library library) throws Exception {
    Cache<String, String> cache = library.builder().build();
    String loaded =
        cache.get(
            "k",
            () -> {
              cache.invalidate("k");
              return "stale";
            });

    assertThat(loaded).isEqualTo("stale");
    assertThat(cache.asMap().containsKey("k")).isEqualTo(library == GUAVA);
  }

  @OnBoth
  void onlyGuavaReportsAValueThatNeverEnteredOrNeverLeft(Library library) throws Exception {
    Cache<String, String> cache = library.builder().removalListener(listener).build();
    cache.get(
        "k",
        () -> {
          cache.put("k", "put");
          return "lost";
        });
    cache.put("k", cache.getIfPresent("k"));

    assertThat(heard)
        .isEqualTo(library == GUAVA ? List.of("REPLACED k=lost", "REPLACED k=put") : List.of());
  }

  @OnBoth
  void onlyGuavaTakesComputeIfAbsentOfAPresentKeyForAWrite(Library library) {
    Cache<String, String> cache =
        library.builder().expireAfterWrite(2, SECONDS).ticker(ticker).build();
    cache.put("k", "v");
    time.advanceSeconds(1);
    cache.asMap().computeIfAbsent("k", key -> "other");
    time.advanceSeconds(1);

    assertThat(cache.asMap().containsKey("k")).isEqualTo(library == GUAVA);
  }

  @OnBoth
  void onlyGuavaFailsTheWaitersOfAnInterruptedLoad(Library library) {
    Pause pause = new Pause();
    Cache<String, String> cache = library.builder().build();
    Task.call(
        () ->
            cache.get(
                "k",
                () -> {
                  throw pause.then(new InterruptedException());
                }));
    pause.awaitReached();
    Task<Throwable> waiter = waiting(() -> catchThrowable(() -> cache.get("k", () -> "v")));
    pause.release();

    assertThat(waiter.join() != null).isEqualTo(library == GUAVA);
  }

  @OnBoth
  void onlyGuavaMakesAMissWaitForARefresh(Library library) {
    List<Runnable> queued = new ArrayList<>();
    AtomicBoolean reloading = new AtomicBoolean();
    LoadingCache<String, String> cache =
        library
            .builder()
            .expireAfterWrite(1, SECONDS)
            .ticker(ticker)
            .build(
                CacheLoader.asyncReloading(
                    loader(key -> reloading.get() ? "reloaded" : "loaded"), queued::add));
    cache.put("k", "old");
    cache.refresh("k");
    time.advanceSeconds(1);
    Task<String> reader = Task.call(() -> cache.get("k"));
    Task.eventually(
        "a wait or an answer",
        () -> !reader.thread.isAlive() || reader.thread.getState() == Thread.State.WAITING);
    reloading.set(true);
    queued.get(0).run();

    assertThat(reader.join()).isEqualTo(library == GUAVA ? "reloaded" : "loaded");
  }

  @OnBoth
  void onlyGuavaDropsASpecificationsMaximumSizeForAWeigher(Library library) {
    Cache<Integer, Integer> cache =
        library.from("maximumSize=1").weigher((key, value) -> 1).build();
    cache.put(1, 1);
    cache.put(2, 2);

    assertThat(cache.size()).isEqualTo(library == GUAVA ? 2 : 1);
  }
}
