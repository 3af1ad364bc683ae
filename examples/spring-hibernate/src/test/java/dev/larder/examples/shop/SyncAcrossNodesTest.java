package dev.larder.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testredis.RedisProcess;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;
import org.springframework.cache.jcache.JCacheCache;

/** The call that {@code @Cacheable(sync = true)} makes, on two nodes that share a Redis. */
class SyncAcrossNodesTest {
  @AutoClose private final RedisProcess redis = new RedisProcess();
  @AutoClose private final CachingProvider first = new LarderCachingProvider();
  @AutoClose private final CachingProvider second = new LarderCachingProvider();
  private final JCacheCache here = open(first);
  private final JCacheCache there = open(second);

  private JCacheCache open(CachingProvider provider) {
    return new JCacheCache(
        provider
            .getCacheManager()
            .createCache(
                "labels",
                new LarderConfiguration<>()
                    .setRedisUri(redis.uri())
                    .setAllowedClasses("org.springframework.cache.**")
                    .setStatisticsEnabled(provider == second)));
  }

  @Test
  void hitsComeFromTheNearCacheAndNullIsOne() {
    assertThat(here.get("a", () -> "first")).isEqualTo("first");
    assertThat(here.<String>get("none", () -> null)).isNull();
    redis.require("CONFIG", "RESETSTAT");

    for (int call = 0; call < 50; call++) {
      assertThat(there.get("a", () -> "second")).isEqualTo("first");
      assertThat(there.get("none", () -> "second")).isNull();
    }

    var statistics = LarderCache.of(there.getNativeCache()).statistics();
    assertThat(statistics.getCacheHits()).isEqualTo(100);
    assertThat(statistics.getTierHits()).isLessThanOrEqualTo(4);
    assertThat(redis.call("INFO", "commandstats")).doesNotContain("cmdstat_eval");
  }

  @Test
  void theOtherNodeGetsTheValueOfAMethodThatIsRunning() throws Exception {
    CountDownLatch running = new CountDownLatch(1);
    var waiter =
        CompletableFuture.supplyAsync(
            () -> {
              try {
                running.await();
              } catch (InterruptedException e) {
                throw new AssertionError(e);
              }
              return there.get("a", () -> "second");
            });

    here.get(
        "a",
        () -> {
          running.countDown();
          while (redis.call("EXISTS", "larder:{labels}:n:s:a").equals("0")) {
            assertThat(waiter).isNotDone();
          }
          return "first";
        });

    assertThat(waiter.get()).isEqualTo("first");
  }

  @Test
  void anEvictionDuringTheMethodWins() {
    String old =
        here.get(
            "a",
            () -> {
              there.evict("a");
              return "old";
            });

    assertThat(old).isEqualTo("old");
    assertThat(here.get("a", () -> "new")).isEqualTo("new");
  }

  @Test
  void theMethodsOwnFailureReachesSpringAndAnOutageDoesNot() {
    IOException failure = new IOException();
    assertThatThrownBy(
            () ->
                here.get(
                    "a",
                    () -> {
                      throw failure;
                    }))
        .isInstanceOf(Cache.ValueRetrievalException.class)
        .cause()
        .isSameAs(failure);

    redis.kill();

    assertThat(here.get("a", () -> "computed")).isEqualTo("computed");
  }
}
