package dev.larder.guava;

import static com.google.common.util.concurrent.Futures.immediateCancelledFuture;
import static com.google.common.util.concurrent.Futures.immediateFailedFuture;
import static com.google.common.util.concurrent.Futures.immediateFuture;
import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.util.concurrent.ListenableFuture;
import com.google.common.util.concurrent.SettableFuture;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

class RefreshTest extends Fixture {
  private final List<Thread> reloaders = new ArrayList<>();

  private Library.EitherBuilder refreshing(Library library) {
    return library
        .builder()
        .refreshAfterWrite(1, SECONDS)
        .ticker(ticker)
        .recordStats()
        .removalListener(listener);
  }

  /** Returns a cache whose {@code k=old} is due for a refresh. */
  private LoadingCache<String, String> due(
      Library.EitherBuilder builder, Callable<ListenableFuture<String>> reload) {
    LoadingCache<String, String> cache =
        builder.build(
            new CacheLoader<String, String>() {
              @Override
              public String load(String key) {
                return "loaded";
              }

              @Override
              public ListenableFuture<String> reload(String key, String old) throws Exception {
                reloaders.add(Thread.currentThread());
                return reload.call();
              }
            });
    cache.put("k", "old");
    time.advanceSeconds(2);
    return cache;
  }

  @OnBoth
  void eachKindOfReadReloadsOnItsOwnThreadAndGetsTheNewValue(Library library) throws Exception {
    for (var builder :
        List.of(refreshing(library), refreshing(library).expireAfterWrite(1, DAYS))) {
      reloaders.clear();
      var cache = due(builder, () -> immediateFuture("v" + reloaders.size()));

      assertThat(cache.get("k")).isEqualTo("v1");
      time.advanceSeconds(2);
      assertThat(cache.getIfPresent("k")).isEqualTo("v2");
      time.advanceSeconds(2);
      assertThat(cache.asMap().get("k")).isEqualTo("v3");
      time.advanceSeconds(2);
      assertThat(cache.getAll(List.of("k"))).containsValue("v4");
      time.advanceSeconds(2);
      assertThat(cache.getAllPresent(List.of("k"))).containsValue("v5");
      cache.refresh("k");
      assertThat(cache.get("k")).isEqualTo("v6");
      assertThat(reloaders).containsOnly(Thread.currentThread());
      assertThat(counts(cache)).containsExactly(5, 0, 6, 0, 0);
    }
  }

  @OnBoth
  void aLateFutureBlocksNobodyAndIsStoredWhenItCompletes(Library library) {
    SettableFuture<String> late = SettableFuture.create();
    var cache = due(refreshing(library), () -> late);

    assertThat(cache.getUnchecked("k")).isEqualTo("old");
    assertThat(cache.getUnchecked("k")).isEqualTo("old");
    cache.refresh("k");
    assertThat(reloaders).hasSize(1);

    late.set("new");
    assertThat(heard).containsExactly("REPLACED k=old");
    assertThat(cache.getUnchecked("k")).isEqualTo("new");
    assertThat(counts(cache)).containsExactly(3, 0, 1, 0, 0);
  }

  @OnBoth
  void aReloadThatFailsInAnyWayKeepsTheOldValueAndIsTriedAgain(Library library) {
    List<Callable<ListenableFuture<String>>> failures =
        List.of(
            () -> null,
            () -> immediateFuture(null),
            () -> immediateFailedFuture(new IOException()),
            () -> immediateFailedFuture(new InterruptedException()),
            () -> immediateCancelledFuture(),
            () -> {
              throw new IOException();
            },
            () -> {
              throw new LinkageError();
            });
    for (var failure : failures) {
      var cache = due(refreshing(library), failure);

      assertThat(cache.getUnchecked("k")).isEqualTo("old");
      cache.refresh("k");
      assertThat(cache.getUnchecked("k")).isEqualTo("old");
      assertThat(counts(cache)).containsExactly(2, 0, 0, 3, 0);
    }
    assertThat(Thread.interrupted()).isFalse();
    assertThat(heard).isEmpty();
    assertThat(logs.lines()).hasSize(library == Library.LARDER ? 3 * failures.size() : 0);
  }

  @OnBoth
  void aLateFutureMayFailOrBeCancelled(Library library) {
    List<SettableFuture<String>> futures =
        List.of(SettableFuture.create(), SettableFuture.create(), SettableFuture.create());
    var cache = due(refreshing(library), () -> futures.get(reloaders.size() - 1));

    assertThat(cache.getUnchecked("k")).isEqualTo("old");
    futures.get(0).setException(new IOException());
    assertThat(cache.getUnchecked("k")).isEqualTo("old");
    futures.get(1).cancel(true);
    assertThat(cache.getUnchecked("k")).isEqualTo("old");
    futures.get(2).set("new");

    assertThat(cache.getUnchecked("k")).isEqualTo("new");
    assertThat(counts(cache)).containsExactly(4, 0, 1, 2, 0);
  }

  @OnBoth
  void anInterruptedReloadSetsTheFlagAndASetFlagStopsNoReload(Library library) {
    var cache =
        due(
            refreshing(library),
            () -> {
              if (reloaders.size() == 1) {
                throw new InterruptedException();
              }
              return immediateFuture("new");
            });

    assertThat(cache.getUnchecked("k")).isEqualTo("old");
    assertThat(cache.getUnchecked("k")).isEqualTo("new");
    assertThat(Thread.interrupted()).isTrue();
  }

  @OnBoth
  void asyncReloadingReloadsOnItsExecutor(Library library) {
    List<Runnable> queued = new ArrayList<>();
    LoadingCache<String, String> cache =
        refreshing(library).build(CacheLoader.asyncReloading(loader(key -> "new"), queued::add));
    cache.put("k", "old");
    time.advanceSeconds(2);

    assertThat(cache.getUnchecked("k")).isEqualTo("old");
    assertThat(queued).hasSize(1);
    queued.get(0).run();
    assertThat(cache.getUnchecked("k")).isEqualTo("new");
  }

  @OnBoth
  void refreshingAnAbsentKeyLoadsItAtOnce(Library library) {
    var cache = due(refreshing(library), () -> immediateFuture("reloaded"));
    cache.refresh("absent");

    assertThat(cache.asMap()).containsEntry("absent", "loaded");
    assertThat(counts(cache)).containsExactly(0, 0, 1, 0, 0);
  }

  @OnBoth
  void aCallableRefreshesItsOwnKeyAndNoOther(Library library) throws Exception {
    var cache = due(refreshing(library), () -> immediateFuture("reloaded"));
    cache.putAll(Map.of("plain", "old", "inner", "old"));
    time.advanceSeconds(2);

    assertThat(cache.get("k", () -> cache.get("plain") + " " + cache.get("inner", () -> "called")))
        .isEqualTo("reloaded called");
    time.advanceSeconds(2);
    assertThat(cache.get("k", () -> null)).isEqualTo("reloaded called");
    assertThat(cache.get("k")).isEqualTo("reloaded");
  }

  @OnBoth
  void aPutBeatsAReload(Library library) {
    SettableFuture<String> late = SettableFuture.create();
    var cache = due(refreshing(library), () -> late);
    cache.refresh("k");
    cache.put("k", "put");
    late.set("stale");

    assertThat(cache.getIfPresent("k")).isEqualTo("put");
  }
}
