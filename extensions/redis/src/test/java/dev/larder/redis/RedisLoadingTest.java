package dev.larder.redis;

import static java.time.Duration.ofMinutes;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.LoadingContract;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import dev.larder.testredis.RedisProcess;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The contract of loads on Redis, and what of it two nodes share. */
class RedisLoadingTest extends LoadingContract {
  @AutoClose private static final RedisProcess SERVER = new RedisProcess();

  @AutoClose private final CacheManager elsewhere = new LarderCachingProvider().getCacheManager();

  @BeforeEach
  void flush() {
    SERVER.flushAll();
  }

  @Override
  protected void addTier(LarderConfiguration<?, ?> configuration) {
    configuration
        .setRedisUri(SERVER.uri())
        .setRedisTimeout(Duration.ofSeconds(10))
        .setMaximumSize(2);
  }

  @Override
  protected void elapse(Duration duration) {
    super.elapse(duration);
    RedisContract.age(SERVER, duration);
    // That invalidates near copies, and a hit that meets an invalidation moves no deadline. The
    // reply to a read comes after those messages.
    Stream.of(manager, elsewhere)
        .filter(each -> !each.isClosed())
        .map(each -> each.getCache("cache"))
        .filter(Objects::nonNull)
        .forEach(cache -> cache.containsKey(Integer.MIN_VALUE));
  }

  @Override
  protected boolean expiresUnseen() {
    return true;
  }

  @ParameterizedTest
  @MethodSource("removals")
  void aRemovalOnAnotherNodeDropsAStaleValueEvenDuringTheLoadThatFails(
      Consumer<LarderCache<Integer, String>> removal) {
    var here = open(manager, LoadingContract::resilient);
    var there = open(elsewhere, LoadingContract::resilient);
    there.put(0, "v");
    elapse(ofMinutes(11));
    breakTheSource();
    assertThat(here.get(0)).isEqualTo("v");
    elapse(Duration.ofSeconds(1));
    Pause pause = new Pause();
    database.onRead = ((Consumer<Integer>) key -> pause.here()).andThen(database.onRead);
    Task<String> loading = Task.call(() -> here.get(0));
    pause.awaitReached();
    assertThat(here.get(0)).isEqualTo("v");

    removal.accept(there);
    pause.release();

    assertThatThrownBy(loading::join).isInstanceOf(CacheLoaderException.class);
  }

  @ParameterizedTest
  @MethodSource("removals")
  void anAbsenceIsSharedAndARemovalOnAnotherNodeDropsIt(
      Consumer<LarderCache<Integer, String>> removal) {
    var here = open(manager, LoadingContract::resilient);
    var there = open(elsewhere, LoadingContract::resilient);
    assertThat(there.get(0)).isNull();
    database.rows.put(0, "inserted");
    assertThat(here.get(0)).isNull();

    removal.accept(there);

    Task.eventually("the invalidation", () -> "inserted".equals(here.get(0)));
  }

  @Test
  void removeAllDropsAStaleValueThatOnlyAnotherNodeKeeps() {
    var keeper = open(manager, LoadingContract::resilient);
    var plain = open(elsewhere, configuration -> {});
    keeper.put(0, "old");
    elapse(Duration.ofMinutes(11));
    breakTheSource();

    plain.removeAll();

    assertThatThrownBy(() -> keeper.get(0)).isInstanceOf(CacheLoaderException.class);
  }

  @Test
  void aNodeWithoutTheSettingsSeesNeitherAStaleValueNorAnAbsence() {
    var there = open(elsewhere, LoadingContract::resilient);
    there.put(0, "stale");
    elapse(ofMinutes(11));
    there.put(1, "live");
    there.get(2);
    database.rows.put(2, "inserted");
    var here = open(manager, configuration -> {});

    assertThat(here.containsKey(0)).isFalse();
    assertThat(here.get(1)).isEqualTo("live");
    assertThat(here.get(2)).isEqualTo("inserted");
    assertThat(logs.lines()).noneMatch(line -> line.contains("cannot be read"));
  }

  @Test
  void theWaitForAnotherNodesLoadEndsAtTheTimeout() {
    var here = open(manager, given -> given.setLoadTimeout(Duration.ofMillis(50)));
    var there = open(elsewhere, configuration -> {});
    Pause pause = new Pause();
    Task<String> loading = Task.call(() -> there.getOrCompute(0, key -> pause.then("v")));
    pause.awaitReached();

    assertThatThrownBy(() -> here.get(0)).hasCauseInstanceOf(TimeoutException.class);
    assertThatThrownBy(here.async().get(0, key -> completedFuture("unused"))::join)
        .hasCauseInstanceOf(TimeoutException.class);
    pause.release();
    assertThat(loading.join()).isEqualTo("v");
  }

  @Test
  void oneNodeLoadsAndAnothersAsynchronousCallerGetsItsValue() {
    var here = open(manager, configuration -> {}).async();
    var there = open(elsewhere, configuration -> {}).async();
    CompletableFuture<String> source = new CompletableFuture<>();
    CompletableFuture<String> asked = new CompletableFuture<>();
    var first =
        there.get(0, key -> asked.completeAsync(() -> "", Runnable::run).thenCompose(go -> source));
    asked.join();

    var second = here.get(0, key -> completedFuture("unused"));
    source.complete("v");

    assertThat(List.of(first.join(), second.join())).containsOnly("v");
  }
}
