package dev.larder.guava;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.cache.Cache;
import com.google.common.cache.LoadingCache;
import com.google.common.cache.RemovalCause;
import com.google.common.cache.RemovalListeners;
import com.google.common.cache.RemovalNotification;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class RemovalTest extends Fixture {
  @OnBoth
  void theListenerHasRunOnTheCallersThreadWhenTheCallReturns(Library library) {
    Thread caller = Thread.currentThread();
    Cache<String, String> cache =
        library
            .builder()
            .maximumSize(1)
            .removalListener(
                removal -> {
                  if (Thread.currentThread() == caller) {
                    heard.add(removal.getCause() + " " + removal.wasEvicted());
                  }
                })
            .build();
    cache.put("a", "1");

    cache.put("a", "2");
    assertThat(heard).containsExactly("REPLACED false");
    cache.put("b", "3");
    assertThat(heard).endsWith("SIZE true");
    cache.invalidateAll();
    assertThat(heard).endsWith("EXPLICIT false").hasSize(3);
  }

  @OnBoth
  void cleanUpReclaimsAndReportsExpiredEntries(Library library) {
    Cache<String, String> cache =
        library
            .builder()
            .expireAfterAccess(2, SECONDS)
            .ticker(ticker)
            .removalListener(listener)
            .build();
    cache.put("idle", "1");
    cache.put("read", "2");
    time.advanceSeconds(1);
    assertThat(cache.getIfPresent("read")).isEqualTo("2");
    time.advanceSeconds(1);
    cache.cleanUp();

    assertThat(cache.size()).isOne();
    // The timer may have got there first.
    Task.eventually("the notification", () -> !heard.isEmpty());
    assertThat(heard).containsExactly("EXPIRED idle=1");
  }

  @OnBoth
  void anAsynchronousListenerRunsOnItsExecutor(Library library) {
    List<Runnable> queued = new ArrayList<>();
    Cache<String, String> cache =
        library
            .builder()
            .removalListener(RemovalListeners.asynchronous(listener, queued::add))
            .build();
    cache.put("k", "v");
    cache.invalidate("k");

    assertThat(heard).isEmpty();
    queued.forEach(Runnable::run);
    assertThat(heard).containsExactly("EXPLICIT k=v");
  }

  @OnBoth
  void aListenerMayUseItsKeyAndMayFail(Library library) {
    AtomicReference<LoadingCache<String, String>> self = new AtomicReference<>();
    self.set(
        library
            .builder()
            .removalListener(
                removal -> {
                  self.get().getUnchecked("k");
                  throw new LinkageError();
                })
            .build(loader(key -> "loaded")));
    self.get().put("k", "put");
    self.get().invalidate("k");

    assertThat(self.get().getIfPresent("k")).isEqualTo("loaded");
  }

  @OnBoth
  void weakKeysAndWeakOrSoftValuesAreComparedByIdentity(Library library) {
    List<String> held = new ArrayList<>();
    List<String> equal = new ArrayList<>();
    for (var builder : List.of(library.builder().weakKeys(), library.from("weakKeys"))) {
      Cache<Object, Object> cache = builder.build();
      cache.put(held, "v");
      assertThat(cache.getIfPresent(equal)).isNull();
      assertThat(cache.getIfPresent(held)).isEqualTo("v");
    }
    for (var builder :
        List.of(
            library.builder().weakValues(),
            library.builder().softValues(),
            library.from("weakValues"),
            library.from("softValues"))) {
      Cache<Object, Object> cache = builder.build();
      cache.put("k", held);
      assertThat(cache.asMap().remove("k", equal)).isFalse();
      assertThat(cache.asMap().remove("k", held)).isTrue();
    }
  }

  @OnBoth
  void aCollectedValueIsReportedAsNullOnACallersThread(Library library) {
    List<RemovalNotification<Object, Object>> removals = new CopyOnWriteArrayList<>();
    List<Thread> threads = new CopyOnWriteArrayList<>();
    Cache<String, Object> cache =
        library
            .builder()
            .weakValues()
            .removalListener(
                removal -> {
                  threads.add(Thread.currentThread());
                  removals.add(removal);
                })
            .build();
    cache.put("k", new Object());

    Task.eventually(
        "a collection",
        () -> {
          System.gc();
          cache.cleanUp();
          return !removals.isEmpty();
        });
    assertThat(removals).hasSize(1);
    assertThat(removals.get(0).getKey()).isEqualTo("k");
    assertThat(removals.get(0).getValue()).isNull();
    assertThat(removals.get(0).getCause()).isEqualTo(RemovalCause.COLLECTED);
    assertThat(threads).containsExactly(Thread.currentThread());
  }

  private Library.EitherBuilder expiring() {
    return Library.LARDER.builder().expireAfterWrite(1, SECONDS).ticker(ticker);
  }

  @Test
  void idleCachesReportExpiryEvenWhileAnothersListenerIsStuck() {
    Pause pause = new Pause();
    Cache<String, String> stuck =
        expiring().removalListener(removal -> pause.here()).build(loader(key -> "v"));
    stuck.put("k", "v");
    time.advanceSeconds(1);
    pause.awaitReached();

    Cache<String, String> loading = expiring().removalListener(listener).build(loader(key -> "v"));
    Cache<String, String> manual = expiring().removalListener(listener).build();
    loading.put("loading", "v");
    manual.put("manual", "v");
    time.advanceSeconds(1);
    Task.eventually("both notifications", () -> heard.size() == 2);
    pause.release();

    assertThat(heard).containsExactlyInAnyOrder("EXPIRED loading=v", "EXPIRED manual=v");
    assertThat(List.of(stuck, loading, manual)).allMatch(cache -> cache.size() == 0);
  }

  @Test
  void aListenerInTheBackgroundRunsOnADaemonWithTheBuildersClasses() throws Exception {
    CompletableFuture<List<Object>> seen = new CompletableFuture<>();
    var builder =
        expiring()
            .removalListener(
                removal -> {
                  Thread thread = Thread.currentThread();
                  seen.complete(List.of(thread.isDaemon(), thread.getContextClassLoader()));
                });
    try (URLClassLoader classes = new URLClassLoader(new URL[0])) {
      Cache<String, String> cache =
          Task.call(
                  () -> {
                    Thread.currentThread().setContextClassLoader(classes);
                    return builder.<String, String>build(loader(key -> "v"));
                  })
              .join();
      cache.put("k", "v");
      time.advanceSeconds(1);

      assertThat(seen.get()).containsExactly(true, classes);
      assertThat(cache.size()).isZero();
    }
  }
}
