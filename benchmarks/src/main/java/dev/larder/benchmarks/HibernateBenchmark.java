package dev.larder.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.larder.testredis.RedisProcess;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import javax.cache.CacheManager;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.boot.MetadataSources;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Group;
import org.openjdk.jmh.annotations.GroupThreads;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;

/** Finds of cached rows, each in a session of its own, on H2 in memory. */
@State(Scope.Benchmark)
@Fork(
    value = 2,
    jvmArgsAppend = {"-Xms1g", "-Xmx1g", "-XX:+UseG1GC"})
@Warmup(iterations = 12, time = 1)
@Measurement(iterations = 5, time = 1)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class HibernateBenchmark {
  private static final int HOT = 1_000;

  /** More than the heap holds, and more than a run can load into Redis. */
  private static final int COLD = 300_000;

  /** What is cached. */
  @Entity(name = "Item")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = HibernateCache.REGION)
  public static class Item {
    @Id long id;
    String title;
    int stock;
  }

  @Param("LARDER")
  public HibernateCache cache;

  private final AtomicLong loads = new AtomicLong();
  private @Nullable RedisProcess server;
  private SessionFactory factory;

  @Setup
  public void start() {
    server = cache.usesRedis() ? new RedisProcess() : null;
    var registry =
        new StandardServiceRegistryBuilder()
            .applySettings(cache.settings(server == null ? null : server.uri()))
            .applySetting("hibernate.connection.url", "jdbc:h2:mem:benchmark")
            .applySetting("hibernate.hbm2ddl.auto", "create")
            .build();
    factory =
        new MetadataSources(registry)
            .addAnnotatedClass(Item.class)
            .buildMetadata()
            .buildSessionFactory();
    String fill =
        "insert into Item (id, title, stock) select x, 'item ' || x, 0 from system_range(0, %d)";
    factory.inTransaction(
        session -> session.createNativeMutationQuery(fill.formatted(HOT + COLD)).executeUpdate());
    LongStream.range(0, HOT).forEach(this::find);
  }

  @TearDown
  public void stop() {
    var manager = (CacheManager) factory.getProperties().get("hibernate.javax.cache.cache_manager");
    factory.close();
    requireNonNull(manager).close();
    if (server != null) {
      server.close();
    }
  }

  private Item find(long id) {
    try (Session session = factory.openSession()) {
      return requireNonNull(session.find(Item.class, id));
    }
  }

  private static long hotId() {
    return ThreadLocalRandom.current().nextInt(HOT);
  }

  @Benchmark
  @Threads(2)
  public Item alone() {
    return find(hotId());
  }

  @Benchmark
  @Group("mixed")
  @GroupThreads(2)
  public Item finds() {
    return find(hotId());
  }

  @Benchmark
  @Group("mixed")
  public void updates() {
    factory.inTransaction(session -> requireNonNull(session.find(Item.class, hotId())).stock++);
  }

  @Benchmark
  @Group("mixed")
  public Item loads() {
    return find(HOT + loads.getAndIncrement() % COLD);
  }
}
