package dev.larder.examples.shop;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import java.util.HashSet;
import java.util.Set;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** A named shelf. Its collection is cached as the books' ids. */
@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
public class Shelf {
  @Id private String name;

  @OneToMany(mappedBy = "shelf")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  private Set<Book> books = new HashSet<>();

  @SuppressWarnings("NullAway.Init") // Hibernate fills the fields
  protected Shelf() {}

  Shelf(String name) {
    this.name = name;
  }

  public String getName() {
    return name;
  }

  public Set<Book> getBooks() {
    return books;
  }
}
