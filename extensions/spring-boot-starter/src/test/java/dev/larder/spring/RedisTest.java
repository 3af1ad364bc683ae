package dev.larder.spring;

import static dev.larder.spring.Apps.app;
import static dev.larder.spring.Apps.await;
import static dev.larder.spring.Apps.cache;
import static dev.larder.spring.Apps.configuration;
import static dev.larder.spring.Apps.nativeCache;
import static dev.larder.spring.Apps.startUntilItWaits;
import static dev.larder.spring.Apps.until;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.TierException;
import dev.larder.testredis.RedisProcess;
import java.io.File;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import reactor.core.publisher.Mono;

class RedisTest {
  private static final String PASSWORD = "p@ss:/#word";
  private static final RedisProcess REDIS = new RedisProcess("--requirepass", PASSWORD);

  record Price(int cents) implements Serializable {}

  record Secret(int code) implements Serializable {}

  @AfterEach
  void reset() {
    REDIS.freeze(false);
    REDIS.flushAll();
  }

  @AfterAll
  static void stop() {
    REDIS.close();
  }

  private static ApplicationContextRunner instance(String... properties) {
    return app(
            "larder.*.redis-uri=spring",
            "spring.data.redis.host=127.0.0.1",
            "spring.data.redis.port=" + REDIS.port(),
            "spring.data.redis.password=" + PASSWORD,
            "spring.data.redis.timeout=1m")
        .withPropertyValues(properties)
        .withBean(Rates.class);
  }

  @Test
  void twoInstancesShareOneCallAndEachOthersEvictions() {
    var started = new CountDownLatch(1);
    var release = new CountDownLatch(1);
    instance()
        .run(
            one ->
                instance()
                    .run(
                        two -> {
                          Rates first = one.getBean(Rates.class);
                          Rates second = two.getBean(Rates.class);
                          var slow =
                              new FutureTask<>(
                                  () ->
                                      first.sync(
                                          "k",
                                          () -> {
                                            started.countDown();
                                            await(release);
                                            return "first";
                                          }));
                          new Thread(slow).start();
                          await(started);
                          var shared = second.syncFuture("k", () -> completedFuture("second"));
                          release.countDown();

                          assertThat(slow.get()).isEqualTo("first");
                          assertThat(shared.get()).isEqualTo("first");
                          first.evict("k");
                          assertThat(REDIS.list("KEYS", "*:e:*")).isEmpty();
                          until(() -> cache(two, "rates").get("k") == null);
                        }));
  }

  @Test
  void aHitNeedsNoRedis() {
    instance()
        .run(
            context -> {
              Rates rates = context.getBean(Rates.class);
              rates.sync("k", () -> "near");
              until(
                  () ->
                      cache(context, "rates").get("k") != null
                          && nativeCache(context, "rates").size() == 1);
              REDIS.freeze(true);

              assertThat(rates.sync("k", () -> "again")).isEqualTo("near");
              assertThat(rates.syncFuture("k", () -> completedFuture("again")))
                  .isCompletedWithValue("near");
              REDIS.freeze(false);
            });
  }

  @Test
  void theApplicationsClassesAndSpringDatasAreAllowedAfterTheUsersPatterns() {
    var request = PageRequest.of(0, 5, Sort.by("title"));
    var page = new PageImpl<>(List.of(new Price(5)), request, 1);
    instance("larder.*.allowed-classes=!" + Secret.class.getName(), "larder.*.maximum-size=0")
        .run(
            context -> {
              var cache = cache(context, "rates");
              cache.put(new SimpleKey("books", request), page);
              cache.put("none", null);

              assertThat(cache.get(new SimpleKey("books", request)).get()).isEqualTo(page);
              assertThat(cache.get("none").get()).isNull();
              assertThatThrownBy(() -> cache.put("k", new Secret(1)))
                  .hasMessageContaining("allowed-classes");
              assertThatThrownBy(() -> cache.put("k", new File("a")))
                  .hasMessageContaining("allowed-classes");
            });
  }

  @Test
  void anOutageFailsNoMethodAndLosesNoEviction() {
    try (var warnings = new Warnings()) {
      instance("larder.*.redis-timeout=500ms")
          .run(
              context -> {
                Rates rates = context.getBean(Rates.class);
                var statistics = nativeCache(context, "rates").statistics();
                rates.plain("k", () -> "old");
                REDIS.freeze(true);
                until(() -> statistics.getTierState().equals("down"));

                rates.evict("k");
                assertThat(rates.plain("k", () -> "new")).isEqualTo("new");
                assertThat(rates.sync("a", () -> "new")).isEqualTo("new");
                assertThat(rates.mono("b", Mono.just("new")).block()).isEqualTo("new");
                assertThat(rates.syncMono("c", Mono.just("new")).block()).isEqualTo("new");
                assertThatThrownBy(() -> cache(context, "rates").putIfAbsent("d", "new"))
                    .isInstanceOf(TierException.class);

                REDIS.freeze(false);
                until(() -> statistics.getTierState().equals("up"));
                assertThat(REDIS.list("KEYS", "*:e:*k")).isEmpty();
                assertThat(rates.plain("k", () -> "newer")).isEqualTo("newer");
              });
      assertThat(warnings.lines).singleElement().asString().contains("'rates'");
    }
  }

  @Test
  void aFutureDoesNotWaitForItsEvictionButALaterReadDoes() {
    instance()
        .run(
            context -> {
              Rates rates = context.getBean(Rates.class);
              rates.plain("k", () -> "old");
              REDIS.freeze(true);
              var update = new CompletableFuture<String>();
              var result = rates.evictAfter("k", update);
              update.complete("done");
              assertThat(result).isCompleted();
              assertThat(rates.evictAfter("other", completedFuture("done"))).isCompleted();

              var read = new FutureTask<>(() -> rates.plain("k", () -> "new"));
              startUntilItWaits(read);
              REDIS.freeze(false);
              assertThat(read.get()).isEqualTo("new");
            });
  }

  @Test
  void aBlockingEvictionWaitsForRedis() {
    instance()
        .run(
            context -> {
              Rates rates = context.getBean(Rates.class);
              rates.plain("k", () -> "old");
              REDIS.freeze(true);
              // Also inside a future's callback: it is the cached method that blocks.
              Thread evicting =
                  startUntilItWaits(() -> completedFuture("k").thenAccept(rates::evict).join());
              assertThat(evicting.isAlive()).isTrue();
              REDIS.freeze(false);
              evicting.join();
              assertThat(REDIS.list("KEYS", "*:e:*")).isEmpty();
            });
  }

  @Test
  void changesThatNobodyWaitedForAreMadeBeforeTheContextCloses() {
    instance()
        .run(
            context -> {
              for (int count = 0; count < 50; count++) {
                context.getBean(Rates.class).putMono("k", Mono.just("value")).block();
              }
              context.getBean(Rates.class).evictAfter("k", completedFuture("done")).get();
            });
    assertThat(REDIS.list("KEYS", "*:e:*")).isEmpty();
  }

  @Test
  void aLateMissKeepsTheMethodsAdviceAndReactorsContext() {
    instance()
        .withUserConfiguration(Audit.Enabled.class)
        .withBean(Audit.class)
        .run(
            context -> {
              Rates rates = context.getBean(Rates.class);
              Mono<String> user = Mono.deferContextual(view -> Mono.just(view.get("user")));
              REDIS.freeze(true);
              var future = rates.future("a", () -> completedFuture("a"));
              var shared = rates.syncFuture("b", () -> completedFuture("b"));
              var early =
                  rates.mono("c", user).contextWrite(all -> all.put("user", "c")).toFuture();
              var late = rates.mono("d", user).contextWrite(all -> all.put("user", "d"));
              REDIS.freeze(false);

              assertThat(future.get() + shared.get() + early.get()).isEqualTo("abc");
              until(() -> nativeCache(context, "rates").statistics().getCacheMisses() >= 4);
              assertThat(late.block()).isEqualTo("d");
              assertThat(context.getBean(Audit.class).threads).hasSize(4);
            });
  }

  @Test
  void aBeanOfConnectionDetailsBeatsThePropertiesAlsoForAFile() {
    app("larder.config=on-redis.properties", "spring.data.redis.url=unused")
        .withInitializer(
            context ->
                context
                    .getBeanFactory()
                    .registerSingleton("details", Boot.connectionDetails(REDIS.port(), PASSWORD)))
        .run(
            context -> {
              cache(context, "rates").put("k", "v");
              assertThat(REDIS.call("INFO", "keyspace")).contains("db3:keys=1");
            });
  }

  @Test
  void aWrongPasswordStopsTheStartAndIsNotShown() {
    instance("spring.data.redis.password=hunter2")
        .run(
            context -> {
              assertThat(context).hasFailed();
              for (Throwable e = context.getStartupFailure(); e != null; e = e.getCause()) {
                assertThat(e).hasMessageNotContaining("hunter2");
              }
            });
  }

  @Test
  void springsTimeoutGivesWayToLarders() {
    instance("larder.quick.redis-timeout=2s")
        .run(
            context -> {
              assertThat(configuration(context, "rates").getRedisUri()).contains(REDIS.uri());
              assertThat(configuration(context, "rates").getRedisTimeout())
                  .isEqualTo(Duration.ofMinutes(1));
              assertThat(configuration(context, "quick").getRedisTimeout())
                  .isEqualTo(Duration.ofSeconds(2));
            });
  }
}
