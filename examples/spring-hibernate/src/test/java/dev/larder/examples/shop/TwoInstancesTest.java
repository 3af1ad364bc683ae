package dev.larder.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCache;
import dev.larder.testredis.RedisProcess;
import jakarta.persistence.EntityManagerFactory;
import java.time.DayOfWeek;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.cache.CacheManager;
import org.hibernate.SessionFactory;
import org.hibernate.cache.internal.BasicCacheKeyImplementation;
import org.hibernate.cache.internal.CacheKeyImplementation;
import org.hibernate.cache.internal.NaturalIdCacheKey;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

/** Two shops, each with a cache manager of its own, on one database and one Redis. */
class TwoInstancesTest {
  private static final AtomicInteger BOOKS = new AtomicInteger();

  @AutoClose static RedisProcess redis;
  @AutoClose static ConfigurableApplicationContext first;
  @AutoClose static ConfigurableApplicationContext second;

  private final Catalog here = first.getBean(Catalog.class);
  private final Catalog there = second.getBean(Catalog.class);
  private final String isbn = "isbn" + BOOKS.incrementAndGet();
  private final String shelf = "shelf of " + isbn;
  private long id;

  @BeforeAll
  static void startBoth() {
    redis = new RedisProcess();
    first = start("create");
    second = start("none");
  }

  private static ConfigurableApplicationContext start(String schema) {
    return SpringApplication.run(
        Shop.class,
        "--larder.*.redis-uri=spring",
        "--larder.labels.allowed-classes=org.hibernate.**",
        "--spring.data.redis.url=" + redis.uri(),
        "--spring.datasource.url=jdbc:h2:mem:two;DB_CLOSE_DELAY=-1;LOCK_TIMEOUT=20000",
        "--spring.jpa.hibernate.ddl-auto=" + schema);
  }

  @BeforeEach
  void addABook() {
    here.addShelf(shelf);
    id = here.addBook(shelf, isbn, "Emma", 500);
  }

  /** An invalidation is on its way when the write returns, and has no latch to wait on. */
  private static <T> void assertBecomes(Supplier<T> read, T expected) {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(10);
    while (!expected.equals(read.get()) && System.nanoTime() < deadline) {
      LockSupport.parkNanos(100_000);
    }
    assertThat(read.get()).isEqualTo(expected);
  }

  private static long statementsOfSecond() {
    return second
        .getBean(EntityManagerFactory.class)
        .unwrap(SessionFactory.class)
        .getStatistics()
        .getPrepareStatementCount();
  }

  @Test
  void anEntityThatOneUpdatesReachesTheOtherWithNoSql() {
    assertThat(first.getBean(CacheManager.class)).isNotSameAs(second.getBean(CacheManager.class));
    long before = statementsOfSecond();
    assertThat(there.book(id).getCents()).isEqualTo(500);
    assertThat(LarderCache.of(Apps.cache(second, Book.class.getName())).size()).isPositive();

    here.reprice(id, 700);

    assertBecomes(() -> there.book(id).getCents(), 700);
    assertThat(statementsOfSecond()).isEqualTo(before);
  }

  @Test
  void collectionsAndQueryResultsFollowTheOthersChanges() {
    assertThat(there.titlesOn(shelf)).containsExactly("Emma");
    assertThat(there.copiesOn(shelf)).isZero();

    here.addBook(shelf, isbn + "b", "Persuasion", 600);
    here.restock(id);

    assertBecomes(() -> there.titlesOn(shelf), List.of("Emma", "Persuasion"));
    assertBecomes(() -> there.copiesOn(shelf), 1L);
  }

  @Test
  void springsEvictionReachesTheOther() {
    Labels labels = second.getBean(Labels.class);
    assertThat(labels.label(isbn)).isEqualTo("Emma, 5.00");
    assertThat(labels.label("unknown")).isNull();
    assertThat(Apps.cache(first, "labels").get(isbn)).isEqualTo("Emma, 5.00");

    first.getBean(Labels.class).reprice(isbn, 650);

    assertBecomes(() -> labels.label(isbn), "Emma, 6.50");
  }

  @Test
  void bothFollowUpdatesMadeInTurn() {
    for (int stock = 1; stock <= 20; stock++) {
      assertThat((stock % 2 == 0 ? here : there).restock(id)).isEqualTo(stock);
      assertBecomes(
          () -> List.of(here.book(id).getStock(), there.book(id).getStock()),
          List.of(stock, stock));
    }
  }

  /** An enum's hash code, and so that of a key with one, differs from one JVM to the next. */
  @Test
  void hibernatesKeysFindOneEntryWhateverHashTheyCarry() {
    List<IntFunction<Object>> kinds =
        List.of(
            hash -> new BasicCacheKeyImplementation(DayOfWeek.MONDAY, "Rota", hash),
            hash -> new CacheKeyImplementation(DayOfWeek.MONDAY, "Rota", "tenant", hash),
            hash -> new NaturalIdCacheKey(DayOfWeek.MONDAY, "Rota", null, hash));
    for (IntFunction<Object> kind : kinds) {
      Apps.cache(first, "labels").put(kind.apply(0x01020304), "v");
      assertThat(Apps.cache(second, "labels").get(kind.apply(-1))).isEqualTo("v");
    }
    assertThat(
            Apps.cache(second, "labels")
                .get(new BasicCacheKeyImplementation(DayOfWeek.FRIDAY, "Rota", -1)))
        .isNull();
  }

  @Test
  void aCustomersLimitIsOneForBoth() {
    long granted =
        IntStream.range(0, 150)
            .filter(
                order ->
                    (order % 2 == 0 ? first : second).getBean(OrderLimit.class).tryOrder("ann"))
            .count();

    assertThat(granted).isEqualTo(OrderLimit.ORDERS_A_DAY);
  }
}
