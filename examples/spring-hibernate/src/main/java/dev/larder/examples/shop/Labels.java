package dev.larder.examples.shop;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

/** Price labels, cached by Spring above the entities that Hibernate caches. */
@Service
public class Labels {
  private final Catalog catalog;

  Labels(Catalog catalog) {
    this.catalog = catalog;
  }

  @Cacheable(cacheNames = "labels", sync = true)
  public @Nullable String label(String isbn) {
    Book book = catalog.bookWithIsbn(isbn);
    return book == null ? null : book.getTitle() + ", " + BigDecimal.valueOf(book.getCents(), 2);
  }

  /** Not transactional itself, so that the label is evicted after the new price is committed. */
  @CacheEvict(cacheNames = "labels", key = "#isbn")
  public void reprice(String isbn, int cents) {
    Book book = catalog.bookWithIsbn(isbn);
    if (book == null) {
      throw new IllegalArgumentException("No book has the ISBN " + isbn);
    }
    catalog.reprice(book.getId(), cents);
  }
}
