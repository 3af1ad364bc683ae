package dev.larder.examples.shop;

import jakarta.persistence.EntityManager;
import jakarta.persistence.LockModeType;
import java.util.List;
import org.hibernate.Session;
import org.hibernate.jpa.HibernateHints;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** The database. Each call has its own session, so only the second-level cache can save it SQL. */
@Service
@Transactional
public class Catalog {
  private final EntityManager entities;

  Catalog(EntityManager entities) {
    this.entities = entities;
  }

  public void addShelf(String name) {
    entities.persist(new Shelf(name));
  }

  /** Returns the new book's id. */
  public long addBook(String shelfName, String isbn, String title, int cents) {
    Shelf shelf = entities.find(Shelf.class, shelfName);
    Book book = new Book(shelf, isbn, title, cents);
    entities.persist(book);
    // Hibernate invalidates a cached collection only when the collection itself changes.
    shelf.getBooks().add(book);
    return book.getId();
  }

  public Book book(long id) {
    return entities.find(Book.class, id);
  }

  @SuppressWarnings({"deprecation", "removal"}) // its replacement is not in Hibernate 6
  public @Nullable Book bookWithIsbn(String isbn) {
    return entities.unwrap(Session.class).bySimpleNaturalId(Book.class).load(isbn);
  }

  public List<String> titlesOn(String shelfName) {
    Shelf shelf = entities.find(Shelf.class, shelfName);
    return shelf.getBooks().stream().map(Book::getTitle).sorted().toList();
  }

  public long copiesOn(String shelfName) {
    return entities
        .createQuery("select coalesce(sum(stock), 0) from Book where shelf.name = ?1", Long.class)
        .setParameter(1, shelfName)
        .setHint(HibernateHints.HINT_CACHEABLE, true)
        .getSingleResult();
  }

  public void reprice(long id, int cents) {
    book(id).setCents(cents);
  }

  /** Adds one copy, and returns the new stock. */
  public int restock(long id) {
    Book book = entities.find(Book.class, id, LockModeType.PESSIMISTIC_WRITE);
    book.setStock(book.getStock() + 1);
    return book.getStock();
  }
}
