package dev.larder.benchmarks;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.spring.LarderAutoConfiguration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/**
 * A hit of a cached method, through the proxy of a Boot application. The caches are configured and
 * keyed as {@link UsageBenchmark}'s are.
 */
@Warmup(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class SpringBenchmark extends Workload {
  private static final int DRAWS = 1 << 20;

  /** How the method is annotated. */
  public enum Style {
    PLAIN,
    SYNC;

    String label() {
      return this == SYNC ? "`@Cacheable(sync = true)`" : "`@Cacheable`";
    }
  }

  /** Each method gives the number of its call. */
  public static class Users {
    private final AtomicLong calls = new AtomicLong();

    @Cacheable("users")
    public Long plain(String name) {
      return calls.incrementAndGet();
    }

    @Cacheable(cacheNames = "users", sync = true)
    public Long sync(String name) {
      return calls.incrementAndGet();
    }

    public long calls() {
      return calls.get();
    }
  }

  @EnableCaching
  @ImportAutoConfiguration(LarderAutoConfiguration.class)
  static class OnLarder {}

  @EnableCaching
  static class OnCaffeine {
    @Bean
    CacheManager cacheManager() {
      var manager = new CaffeineCacheManager();
      manager.setCaffeine(
          Caffeine.newBuilder()
              .maximumSize(Usage.KEYS)
              .expireAfterWrite(Contender.LIFETIME)
              .recordStats());
      return manager;
    }
  }

  @Param({"CAFFEINE", "LARDER"})
  public Contender contender;

  @Param({"PLAIN", "SYNC"})
  public Style style;

  private ConfigurableApplicationContext application;
  private Users users;
  private String[] keys;

  @Setup
  public void start() {
    SpringApplicationBuilder builder =
        switch (contender) {
          case CAFFEINE -> new SpringApplicationBuilder(OnCaffeine.class);
          case LARDER ->
              new SpringApplicationBuilder(OnLarder.class)
                  .properties(
                      "larder.users.maximum-size=" + Usage.KEYS,
                      "larder.users.expire-after-write=" + Contender.LIFETIME,
                      "larder.users.statistics=true");
          default -> throw new IllegalArgumentException("The contender must be CAFFEINE or LARDER");
        };
    application =
        builder
            .sources(Users.class)
            .properties("spring.main.banner-mode=off", "logging.level.root=warn")
            .run();
    users = application.getBean(Users.class);

    Long[] ids = Zipf.universe(Usage.KEYS);
    Function<Long, String> text = id -> "user:" + id;
    Map<Long, String> made = new HashMap<>();
    keys =
        Stream.of(Zipf.draw(ids, DRAWS))
            .map(id -> made.computeIfAbsent(id, text))
            .toArray(String[]::new);
    Stream.of(ids).map(text).forEach(this::get);
  }

  /** Fails a run that has measured anything but hits. */
  @TearDown
  public void stop() {
    long misses = users.calls() - Usage.KEYS;
    application.close();
    if (misses != 0) {
      throw new IllegalStateException(misses + " calls have missed the cache 'users'");
    }
  }

  private Long get(String key) {
    return style == Style.SYNC ? users.sync(key) : users.plain(key);
  }

  @Benchmark
  public Long call(Cursor cursor) {
    return get(keys[cursor.index++ & (keys.length - 1)]);
  }
}
