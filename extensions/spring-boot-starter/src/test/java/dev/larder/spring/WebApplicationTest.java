package dev.larder.spring;

import static dev.larder.spring.Apps.cache;
import static dev.larder.spring.Apps.larder;
import static dev.larder.spring.Apps.nativeCache;
import static dev.larder.spring.Apps.until;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testredis.RedisProcess;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.boot.Banner;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.json.JsonParserFactory;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** One whole application: WebFlux on a single event loop, Actuator, Hibernate and Redis. */
class WebApplicationTest {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static RedisProcess redis;
  private static ConfigurableApplicationContext context;

  @EnableCaching
  @EnableAutoConfiguration
  @Import({Rates.class, Ledger.class, Routes.class})
  static class Application {}

  @Entity(name = "Book")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = "com.acme.Book")
  public static class Book {
    @Id public long id;
  }

  static class Ledger {
    @Transactional
    @Cacheable(cacheNames = "ledger", sync = true)
    public boolean isInTransaction() {
      return TransactionSynchronizationManager.isActualTransactionActive();
    }
  }

  @RestController
  static class Routes {
    final AtomicInteger arrivals = new AtomicInteger();
    private final Rates rates;

    Routes(Rates rates) {
      this.rates = rates;
    }

    @GetMapping("/{call}")
    Mono<String> call(@PathVariable String call) {
      arrivals.incrementAndGet();
      Mono<String> body = Mono.just(call);
      return switch (call) {
        case "mono" -> rates.mono(call, body);
        case "syncMono" -> rates.syncMono(call, body);
        case "flux" -> rates.flux(call, Flux.from(body)).last();
        case "future" -> Mono.fromFuture(rates.future(call, body::toFuture));
        case "put" -> rates.putMono(call, body);
        case "evicted" -> rates.evictBefore(call);
        case "cleared" -> rates.clearMono();
        default -> Mono.just(Schedulers.isInNonBlockingThread() ? call : "not on the event loop");
      };
    }
  }

  @BeforeAll
  static void start() {
    System.setProperty("reactor.netty.ioWorkerCount", "1");
    redis = new RedisProcess();
    context =
        new SpringApplicationBuilder(Application.class)
            .bannerMode(Banner.Mode.OFF)
            .properties(
                "server.address=127.0.0.1",
                "server.port=0",
                "server.shutdown=immediate",
                "spring.data.redis.url=" + redis.uri(),
                "spring.data.redis.repositories.enabled=false",
                "spring.data.jpa.repositories.enabled=false",
                "spring.jpa.properties.hibernate.generate_statistics=true",
                "management.endpoints.web.exposure.include=caches,health",
                "management.endpoint.health.show-details=always",
                "management.health.redis.enabled=false",
                "larder.transaction-aware=true",
                "larder.rates.redis-uri=spring",
                "larder.rates.redis-timeout=1m",
                "larder.quick.redis-uri=spring",
                "larder.quick.redis-timeout=500ms",
                "larder.ledger.load-timeout=1m",
                "larder.com.acme.*.maximum-size=77")
            .run();
  }

  @AfterAll
  static void stop() {
    try (RedisProcess server = redis) {
      server.freeze(false);
      if (context != null) {
        context.close();
      }
    }
  }

  private static CompletableFuture<String> send(String method, String path) {
    String port = context.getEnvironment().getProperty("local.server.port");
    var request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/" + path))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .timeout(Duration.ofSeconds(30))
            .build();
    return HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofString())
        .thenApply(HttpResponse::body);
  }

  private static Object health(String... path) {
    Object node = JsonParserFactory.getJsonParser().parseMap(send("GET", "actuator/health").join());
    for (String step : path) {
      node = ((Map<?, ?>) node).get(step);
    }
    return node;
  }

  @Test
  void theEventLoopAnswersWhileRedisIsPaused() {
    var arrivals = context.getBean(Routes.class).arrivals;
    List<String> reads = List.of("mono", "syncMono", "flux", "future");
    List<CompletableFuture<String>> waiting = new ArrayList<>();
    redis.freeze(true);
    try {
      reads.forEach(read -> waiting.add(send("GET", read)));
      until(() -> arrivals.get() == reads.size());
      for (String call : List.of("put", "evicted", "cleared", "ping")) {
        assertThat(send("GET", call).join()).isEqualTo(call);
      }
      assertThat(waiting).noneMatch(CompletableFuture::isDone);
    } finally {
      redis.freeze(false);
    }
    assertThat(waiting).map(CompletableFuture::join).isEqualTo(reads);
    assertThat(cache(context, "rates").get("put")).isNull();
  }

  @Test
  void healthShowsATierThatIsDownAndStaysUp() {
    until(() -> health("components", "larder", "status").equals("UP"));
    assertThat(health("components", "larder", "details", "quick"))
        .isEqualTo(Map.of("tier", "redis", "state", "up"));
    redis.freeze(true);
    try {
      until(() -> nativeCache(context, "quick").statistics().getTierState().equals("down"));
      assertThat(health("components", "larder", "status")).isEqualTo("DEGRADED");
      assertThat(health("status")).isEqualTo("UP");
    } finally {
      redis.freeze(false);
    }
  }

  @Test
  void theCachesEndpointListsAndClears() {
    cache(context, "listed").put("k", "v");

    assertThat(send("GET", "actuator/caches").join()).contains("\"listed\"", "\"rates\"");
    assertThat(send("DELETE", "actuator/caches/listed").join()).isEmpty();
    assertThat(cache(context, "listed").get("k")).isNull();
  }

  @Test
  void earlyAndLateCachesHaveTheirMetersOnce() {
    var registry = context.getBean(MeterRegistry.class);
    cache(context, "late").put("k", "v");

    for (String name : List.of("rates", "late", "com.acme.Book")) {
      assertThat(registry.find("cache.gets").tags("cache", name, "result", "hit").meters())
          .hasSize(1);
    }
    assertThat(
            registry
                .get("cache.size")
                .tags("name", "late", "cache.manager", "cacheManager")
                .gauge()
                .value())
        .isEqualTo(1);
  }

  @Test
  void aChangeWaitsForItsTransactionToCommit() {
    var transactions = context.getBean(TransactionTemplate.class);
    var cache = cache(context, "orders");
    transactions.executeWithoutResult(
        status -> {
          cache.put("kept", "v");
          assertThat(cache.get("kept")).isNull();
        });
    transactions.executeWithoutResult(
        status -> {
          cache.evict("kept");
          status.setRollbackOnly();
        });

    assertThat(cache.get("kept").get()).isEqualTo("v");
  }

  @Test
  void aMethodOnAnotherThreadHasItsOwnTransaction() {
    assertThat(context.getBean(Ledger.class).isInTransaction()).isTrue();
  }

  @Test
  void hibernateKeepsItsRegionsInTheSharedManager() {
    var sessions = context.getBean(EntityManagerFactory.class).unwrap(SessionFactory.class);
    sessions.inTransaction(session -> session.persist(new Book()));
    sessions.getStatistics().clear();
    sessions.inTransaction(session -> assertThat(session.find(Book.class, 0L)).isNotNull());

    assertThat(sessions.getStatistics().getPrepareStatementCount()).isZero();
    assertThat(larder(context).getCache("com.acme.Book")).hasSize(1);
    assertThat(nativeCache(context, "com.acme.Book").maximum()).isEqualTo(77);
  }
}
