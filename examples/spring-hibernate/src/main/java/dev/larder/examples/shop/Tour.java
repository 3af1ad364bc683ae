package dev.larder.examples.shop;

import dev.larder.jcache.LarderCache;
import jakarta.persistence.EntityManagerFactory;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.cache.CacheManager;
import org.hibernate.SessionFactory;
import org.hibernate.stat.Statistics;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Uses each kind of cache, and prints the SQL it saved and the caches that came of it. */
@Component
class Tour {
  private static final String SHELF = "novels";
  private static final String ISBN = "isbn-1";

  private final Catalog catalog;
  private final Labels labels;
  private final OrderLimit limit;
  private final CacheManager manager;
  private final SessionFactory hibernate;

  Tour(
      Catalog catalog,
      Labels labels,
      OrderLimit limit,
      CacheManager manager,
      EntityManagerFactory factory) {
    this.catalog = catalog;
    this.labels = labels;
    this.limit = limit;
    this.manager = manager;
    this.hibernate = factory.unwrap(SessionFactory.class);
  }

  void take() {
    catalog.addShelf(SHELF);
    long id = catalog.addBook(SHELF, ISBN, "Middlemarch", 899);
    catalog.addBook(SHELF, "isbn-2", "Persuasion", 699);
    catalog.restock(id);

    readTwice("Entity", () -> catalog.book(id).getTitle());
    readTwice("Collection", () -> catalog.titlesOn(SHELF));
    readTwice("Query", () -> catalog.copiesOn(SHELF));
    readTwice("@Cacheable", () -> labels.label(ISBN));
    labels.reprice(ISBN, 799);
    readTwice("@CacheEvict", () -> labels.label(ISBN));

    long allowed = IntStream.range(0, 150).filter(order -> limit.tryOrder("customer-1")).count();
    System.out.printf("Bucket4j     %d of 150 orders allowed%n", allowed);
    printCaches();
  }

  private void readTwice(String kind, Supplier<@Nullable Object> read) {
    // Writing fills Hibernate's regions, which would make the first read a hit too.
    hibernate.getCache().evictAllRegions();
    long first = statementsOf(read);
    long second = statementsOf(read);
    System.out.printf("%-12s SQL statements: %d, then %d -> %s%n", kind, first, second, read.get());
  }

  private long statementsOf(Supplier<@Nullable Object> read) {
    Statistics statistics = hibernate.getStatistics();
    long before = statistics.getPrepareStatementCount();
    Object unused = read.get();
    return statistics.getPrepareStatementCount() - before;
  }

  private void printCaches() {
    System.out.printf("%nManager %s%n", manager.getURI());
    String row = "%-42s %6s %6s %6s%n";
    System.out.printf(row, "Cache", "Bound", "Hits", "Misses");
    for (String name : manager.getCacheNames()) {
      LarderCache<?, ?> cache = LarderCache.of(manager.getCache(name));
      System.out.printf(
          row,
          name,
          cache.maximum() == Long.MAX_VALUE ? "none" : Long.toString(cache.maximum()),
          cache.statistics().getCacheHits(),
          cache.statistics().getCacheMisses());
    }
  }
}
