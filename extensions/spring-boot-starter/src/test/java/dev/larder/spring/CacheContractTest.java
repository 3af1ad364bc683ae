package dev.larder.spring;

import static dev.larder.spring.Apps.await;
import static dev.larder.spring.Apps.startUntilItWaits;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.jcache.LarderCacheManager;
import dev.larder.jcache.ManagerBuilder;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;
import org.springframework.cache.Cache.ValueRetrievalException;
import org.springframework.cache.Cache.ValueWrapper;

class CacheContractTest {
  private final LarderCacheManager larder =
      new ManagerBuilder(URI.create("contract"), getClass().getClassLoader()).build();
  private final LarderSpringCacheManager manager = new LarderSpringCacheManager(larder);
  private final Cache cache = manager.getCache("books");

  @AfterEach
  void close() {
    larder.close();
  }

  @Test
  void aNullIsAValue() {
    cache.put("k", null);

    assertThat(cache.get("k").get()).isNull();
    assertThat(cache.get("k", String.class)).isNull();
    assertThat(cache.get("k", () -> "loaded")).isNull();
    assertThat(((ValueWrapper) cache.retrieve("k").join()).get()).isNull();
    assertThat(cache.retrieve("k", () -> completedFuture("loaded")).join()).isNull();
    assertThat(cache.putIfAbsent("k", "other").get()).isNull();
  }

  @Test
  void aMissOnTheHeapIsKnownAtOnce() {
    assertThat(cache.get("k")).isNull();
    assertThat(cache.retrieve("k")).isNull();
  }

  @Test
  void aWrongTypeIsRefused() {
    cache.put("k", 1);

    assertThat(cache.get("k", Number.class)).isEqualTo(1);
    assertThatIllegalStateException().isThrownBy(() -> cache.get("k", String.class));
  }

  @Test
  void immediateChangesSayWhatTheyFound() {
    assertThat(cache.putIfAbsent("k", 1)).isNull();
    assertThat(cache.putIfAbsent("k", 2).get()).isEqualTo(1);
    assertThat(cache.evictIfPresent("k")).isTrue();
    assertThat(cache.evictIfPresent("k")).isFalse();
    assertThat(cache.invalidate()).isFalse();
    cache.put("k", 3);
    assertThat(cache.invalidate()).isTrue();
    assertThat(cache.get("k")).isNull();
  }

  @Test
  void allWhoShareAFailedLoadGetItsOwnException() throws Exception {
    var failure = new IOException("down");
    var release = new CountDownLatch(1);
    List<Throwable> thrown = new CopyOnWriteArrayList<>();
    Callable<String> failing =
        () -> {
          await(release);
          throw failure;
        };
    Thread first =
        startUntilItWaits(() -> thrown.add(catchThrowable(() -> cache.get("k", failing))));
    Thread second =
        startUntilItWaits(() -> thrown.add(catchThrowable(() -> cache.get("k", () -> "own"))));
    var third = cache.retrieve("k", () -> completedFuture("own")).handle((value, e) -> e);
    release.countDown();
    first.join();
    second.join();

    assertThat(thrown)
        .hasSize(2)
        .allMatch(each -> each instanceof ValueRetrievalException && each.getCause() == failure);
    assertThat(third.join()).isSameAs(failure);
  }

  @Test
  void aBlockingCallerWhoSharesAFailedFutureGetsItsException() throws Exception {
    var failure = new IllegalStateException("down");
    var source = new CompletableFuture<String>();
    var thrown = new CompletableFuture<Throwable>();
    CompletableFuture<String> first = cache.retrieve("k", () -> source);
    startUntilItWaits(() -> thrown.complete(catchThrowable(() -> cache.get("k", () -> "own"))));
    source.completeExceptionally(failure);

    assertThat(thrown.get()).isInstanceOf(ValueRetrievalException.class).cause().isSameAs(failure);
    assertThatThrownBy(first::join).cause().isSameAs(failure);
  }

  @Test
  void toCancelOneCallersFutureLeavesTheLoad() {
    var source = new CompletableFuture<String>();
    CompletableFuture<String> first = cache.retrieve("k", () -> source);
    CompletableFuture<String> second = cache.retrieve("k", () -> completedFuture("own"));
    first.cancel(true);
    source.complete("shared");

    assertThat(second.join()).isEqualTo("shared");
  }

  @Test
  void aDestroyedCacheIsMadeAgain() {
    cache.put("k", 1);
    larder.destroyCache("books");

    assertThat(manager.getCacheNames()).isEmpty();
    assertThat(manager.getCache("books").get("k")).isNull();
  }

  @Test
  void aCacheThatGrowsLargeWithNoBoundIsWarnedOfOnce() {
    try (var warnings = new Warnings()) {
      for (int key = 0; key < 105_000; key++) {
        cache.put(key, "");
      }
      assertThat(warnings.lines).singleElement().asString().contains("larder.books.maximum-size");
    }
  }
}
