package dev.larder.examples.shop;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.ConfigurableApplicationContext;

/** Spring's annotations through its own JCache adapter, without the starter. */
class SpringAnnotationsTest {
  private static ConfigurableApplicationContext app;
  private static Notes notes;

  @BeforeAll
  static void start(@TempDir Path directory) throws IOException {
    String settings = Apps.settings(directory, "larder.notes.store-by-value = false");
    app = Apps.onJCache(settings, Notes.class);
    notes = app.getBean(Notes.class);
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @BeforeEach
  void empty() {
    Apps.cache(app, "notes").clear();
  }

  private static Object get(boolean sync, String key, Callable<?> body) throws Exception {
    return sync ? notes.getSync(key, body) : notes.get(key, body);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aResultIsComputedOnce(boolean sync) throws Exception {
    assertThat(get(sync, "a", () -> "first")).isEqualTo("first");
    assertThat(get(sync, "a", () -> "second")).isEqualTo("first");
    assertThat(Apps.cache(app, "notes").get("a")).isEqualTo("first");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nullIsCached(boolean sync) throws Exception {
    assertThat(get(sync, "a", () -> null)).isNull();
    assertThat(get(sync, "a", () -> "second")).isNull();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anExceptionReachesTheCallerUnwrappedAndIsNotCached(boolean sync) throws Exception {
    for (Exception failure : List.of(new IOException("checked"), new ArithmeticException())) {
      Callable<?> failing =
          () -> {
            throw failure;
          };
      assertThatThrownBy(() -> get(sync, "a", failing)).isSameAs(failure);
    }
    assertThat(get(sync, "a", () -> "recovered")).isEqualTo("recovered");
  }

  @Test
  void severalArgumentsMakeOneKey() {
    Object first = notes.getByBoth("a", 1);

    assertThat(notes.getByBoth("a", 1)).isSameAs(first);
    assertThat(notes.getByBoth("a", 2)).isNotSameAs(first);
  }

  @Test
  void syncCallersOfOneKeyShareOneCall() throws Exception {
    AtomicInteger calls = new AtomicInteger();
    CountDownLatch arrived = new CountDownLatch(8);
    Callable<Object> slow =
        () -> {
          arrived.await();
          return calls.incrementAndGet();
        };
    Callable<Object> caller =
        () -> {
          arrived.countDown();
          return notes.getSync("a", slow);
        };

    assertThat(Threads.race(Collections.nCopies(8, caller))).containsOnly(1);
    assertThat(calls).hasValue(1);
  }

  @Test
  void syncCallersOfKeysWithOneHashDoNotWaitForEachOther() throws Exception {
    CountDownLatch inside = new CountDownLatch(2);
    Callable<Object> meet =
        () -> {
          inside.countDown();
          return inside.await(30, SECONDS);
        };
    List<Callable<Object>> callers =
        List.of(() -> notes.getSync("Aa", meet), () -> notes.getSync("BB", meet));

    assertThat(Threads.race(callers)).containsExactly(true, true);
  }

  @Test
  void aSyncMethodRunsOnTheCallersThread() throws Exception {
    assertThat(notes.getSync("a", Thread::currentThread)).isSameAs(Thread.currentThread());
  }

  @Test
  void aSyncMethodMayCallItselfWithOtherKeys() throws Exception {
    assertThat(fibonacci(50)).isEqualTo(12_586_269_025L);
    assertThat(Apps.cache(app, "notes")).hasSize(51);
  }

  private static long fibonacci(int n) throws Exception {
    return (long) notes.getSync("f" + n, () -> n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2));
  }

  @Test
  void aSyncMethodThatCallsItselfWithItsOwnKeyFailsInsteadOfHanging() throws Exception {
    assertThatThrownBy(() -> notes.getSync("a", () -> notes.getSync("a", () -> "inner")))
        .isInstanceOf(IllegalStateException.class);
    assertThat(notes.getSync("a", () -> "later")).isEqualTo("later");
  }

  @Test
  void evictingAllDuringASyncMethodKeepsItsResultOut() throws Exception {
    Callable<Object> overtaken =
        () -> {
          Callable<Object> evictor =
              () -> {
                notes.evictAll();
                return null;
              };
          Threads.race(List.of(evictor));
          return "old";
        };

    assertThat(notes.getSync("a", overtaken)).isEqualTo("old");
    assertThat(notes.getSync("a", () -> "new")).isEqualTo("new");
  }

  @Test
  void cachePutReplacesTheResult() throws Exception {
    notes.get("a", () -> "old");
    notes.put("a", "new");

    assertThat(notes.get("a", () -> "computed")).isEqualTo("new");
  }

  @Test
  void cacheEvictRemovesOnlyItsKey() throws Exception {
    notes.put("a", "old");
    notes.put("b", "old");
    notes.evict("a");

    assertThat(notes.get("a", () -> "new")).isEqualTo("new");
    assertThat(notes.get("b", () -> "new")).isEqualTo("old");
  }

  @Test
  void allEntriesEmptiesTheCacheAfterOrBeforeTheCall() {
    for (Runnable eviction : List.<Runnable>of(notes::evictAll, notes::evictAllFirst)) {
      notes.put("a", "old");
      notes.put("b", "old");
      eviction.run();

      assertThat(Apps.cache(app, "notes")).isEmpty();
    }
  }

  @Test
  void springCannotCacheAFutureInAJCache() {
    assertThatThrownBy(() -> notes.getLater("a").join())
        .isInstanceOf(UnsupportedOperationException.class)
        .hasMessageContaining("CompletableFuture");
  }
}
