package dev.larder.spring;

import static dev.larder.spring.Apps.app;
import static dev.larder.spring.Apps.await;
import static dev.larder.spring.Apps.larder;
import static dev.larder.spring.Apps.until;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderConfiguration;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

class AnnotationsTest {
  private final AtomicLong nanos = new AtomicLong();

  record Rate(double value) {}

  private ApplicationContextRunner rates(String... properties) {
    return app(properties)
        .withBean(Rates.class)
        .withBean(
            LarderConfiguration.class,
            () -> LarderSpringCacheManager.defaults().setTicker(nanos::get));
  }

  private void pass(int minutes) {
    nanos.addAndGet(MINUTES.toNanos(minutes));
  }

  private static Callable<Object> throwing(Exception failure) {
    return () -> {
      throw failure;
    };
  }

  static class OwnDefaults {
    @Bean
    LarderConfiguration<Object, Object> cacheDefaults() {
      return LarderSpringCacheManager.defaults().setMaximumSize(1_000);
    }
  }

  @Test
  void aConfigurationBeanGivesTheDefaults() {
    app()
        .withUserConfiguration(OwnDefaults.class)
        .run(context -> assertThat(Apps.nativeCache(context, "any").maximum()).isEqualTo(1_000));
  }

  @Test
  void aRecordIsCachedWithNoSettings() {
    app()
        .withBean(Rates.class)
        .run(
            context -> {
              assertThat(larder(context).getCacheNames()).containsExactly("rates");
              Rates rates = context.getBean(Rates.class);
              Object first = rates.plain("EUR", () -> new Rate(1));

              assertThat(rates.plain("EUR", () -> new Rate(2))).isSameAs(first);
              assertThat(rates.sync("EUR", () -> new Rate(2))).isSameAs(first);
              rates.evict("EUR");
              assertThat(rates.sync("EUR", () -> new Rate(3))).isEqualTo(new Rate(3));
            });
  }

  @Test
  void futuresMonosAndFluxesAreCached() {
    rates()
        .run(
            context -> {
              Rates rates = context.getBean(Rates.class);
              for (String value : new String[] {"first", "second"}) {
                assertThat(rates.future("a", () -> completedFuture(value)).get())
                    .isEqualTo("first");
                assertThat(rates.syncFuture("b", () -> completedFuture(value)).get())
                    .isEqualTo("first");
                assertThat(rates.mono("c", Mono.just(value)).block()).isEqualTo("first");
                assertThat(rates.syncMono("d", Mono.just(value)).block()).isEqualTo("first");
                assertThat(rates.flux("e", Flux.just(value, "last")).collectList().block())
                    .containsExactly("first", "last");
                assertThat(rates.syncFlux("f", Flux.just(value, "last")).collectList().block())
                    .containsExactly("first", "last");
              }
              assertThat(rates.syncMono("none", Mono.empty()).block()).isNull();
              assertThat(rates.syncMono("none", Mono.just("late")).block()).isNull();
            });
  }

  @Test
  void aMethodsExceptionReachesItsCallerUnwrapped() {
    var checked = new IOException("down");
    var unchecked = new IllegalArgumentException("bad");
    rates()
        .run(
            context -> {
              Rates rates = context.getBean(Rates.class);

              assertThatThrownBy(() -> rates.sync("k", throwing(checked))).isSameAs(checked);
              assertThatThrownBy(() -> rates.syncFuture("k", () -> failedFuture(checked)).get())
                  .cause()
                  .isSameAs(checked);
              assertThatThrownBy(() -> rates.syncMono("k", Mono.error(unchecked)).block())
                  .isSameAs(unchecked);
              assertThatThrownBy(
                      () ->
                          rates
                              .syncFuture(
                                  "k",
                                  () -> {
                                    throw unchecked;
                                  })
                              .get())
                  .cause()
                  .isSameAs(unchecked);
            });
  }

  @Test
  void anEvictionBeatsALoadButNotAPlainMethod() {
    rates()
        .run(
            context -> {
              Rates rates = context.getBean(Rates.class);
              Callable<Object> overtaken =
                  () -> {
                    CompletableFuture.runAsync(() -> rates.evict("k")).get();
                    return "old";
                  };

              rates.sync("k", overtaken);
              assertThat(Apps.cache(context, "rates").get("k")).isNull();
              rates.plain("k", overtaken);
              assertThat(Apps.cache(context, "rates").get("k").get()).isEqualTo("old");
            });
  }

  @Test
  void aFailedMethodGivesTheStaleValueButAnErrorDoesNot() {
    rates("larder.rates.expire-after-write=10m", "larder.rates.stale-if-error=1h")
        .run(
            context -> {
              Rates rates = context.getBean(Rates.class);
              for (String key : new String[] {"a", "b", "c"}) {
                rates.sync(key, () -> "old");
              }
              pass(11);

              assertThat(rates.sync("a", throwing(new IOException()))).isEqualTo("old");
              assertThat(rates.syncMono("b", Mono.error(new IOException())).block())
                  .isEqualTo("old");
              assertThatThrownBy(
                      () ->
                          rates.sync(
                              "c",
                              () -> {
                                throw new LinkageError();
                              }))
                  .isInstanceOf(LinkageError.class);
            });
  }

  @Test
  void aSlowMethodTimesOut() {
    var release = new CountDownLatch(1);
    rates("larder.rates.load-timeout=20ms")
        .run(
            context -> {
              Rates rates = context.getBean(Rates.class);
              Callable<Object> slow =
                  () -> {
                    await(release);
                    return "late";
                  };

              assertThatThrownBy(() -> rates.sync("a", slow))
                  .isInstanceOf(CacheLoaderException.class)
                  .hasCauseInstanceOf(TimeoutException.class);
              assertThatThrownBy(() -> rates.syncFuture("b", CompletableFuture::new).get())
                  .hasCauseInstanceOf(TimeoutException.class);
              release.countDown();
            });
  }

  @Test
  void aMethodOnAnotherThreadKeepsItsAdvice() {
    rates("larder.rates.load-timeout=1h", "larder.rates.refresh-after-write=1m")
        .withUserConfiguration(Audit.Enabled.class)
        .withBean(Audit.class)
        .run(
            context -> {
              Rates rates = context.getBean(Rates.class);
              var cache = Apps.cache(context, "rates");
              rates.sync("a", () -> "old");
              rates.sync("b", () -> "old");
              pass(2);

              assertThat(rates.sync("a", () -> "new")).isEqualTo("old");
              assertThat(rates.syncMono("b", Mono.just("new")).block()).isEqualTo("old");
              until(() -> cache.get("a").get().equals("new") && cache.get("b").get().equals("new"));
              assertThat(context.getBean(Audit.class).threads)
                  .hasSize(4)
                  .doesNotContain(Thread.currentThread());
            });
  }

  @Test
  void aLoadedNullLastsAsLongAsAnAbsence() {
    rates("larder.rates.cache-absent=1m")
        .run(
            context -> {
              Rates rates = context.getBean(Rates.class);

              assertThat(rates.sync("k", () -> null)).isNull();
              assertThat(rates.sync("k", () -> "found")).isNull();
              pass(2);
              assertThat(rates.sync("k", () -> "found")).isEqualTo("found");
            });
  }

  @Test
  void theStandardAnnotationsShareTheManager() {
    rates()
        .run(
            context -> {
              Rates rates = context.getBean(Rates.class);
              Object first = rates.standard("k");

              assertThat(rates.standard("k")).isSameAs(first);
              assertThat(larder(context).getCache("standard")).hasSize(1);
              rates.removeStandard("k");
              assertThat(rates.standard("k")).isNotSameAs(first);
            });
  }
}
