package dev.larder.examples.shop;

import jakarta.persistence.EntityManagerFactory;
import java.util.UUID;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;

/** The shop with its own settings, started once. Each test gets a new shelf and cold regions. */
// H2 gives up on a row lock after two seconds, which a busy machine can exceed.
@SpringBootTest(properties = "spring.datasource.hikari.connection-init-sql=set lock_timeout 60000")
abstract class ShopFixture {
  @Autowired Catalog catalog;
  @Autowired private EntityManagerFactory factory;

  final String shelf = UUID.randomUUID().toString();
  final String isbn = UUID.randomUUID().toString();
  SessionFactory hibernate;
  long id;

  @BeforeEach
  void shelveABook() {
    catalog.addShelf(shelf);
    id = catalog.addBook(shelf, isbn, "Middlemarch", 899);
    hibernate = factory.unwrap(SessionFactory.class);
    hibernate.getCache().evictAllRegions();
  }

  long statementsOf(Runnable work) {
    long before = hibernate.getStatistics().getPrepareStatementCount();
    work.run();
    return hibernate.getStatistics().getPrepareStatementCount() - before;
  }
}
