package dev.larder.examples.shop;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;

/** A book, cached by its id and by its ISBN. */
@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
@NaturalIdCache
public class Book {
  @Id @GeneratedValue private long id;
  @NaturalId private String isbn;
  private String title;
  private int cents;
  private int stock;

  @ManyToOne(fetch = FetchType.LAZY, optional = false)
  private Shelf shelf;

  @SuppressWarnings("NullAway.Init") // Hibernate fills the fields
  protected Book() {}

  Book(Shelf shelf, String isbn, String title, int cents) {
    this.shelf = shelf;
    this.isbn = isbn;
    this.title = title;
    this.cents = cents;
  }

  public long getId() {
    return id;
  }

  public String getIsbn() {
    return isbn;
  }

  public String getTitle() {
    return title;
  }

  public Shelf getShelf() {
    return shelf;
  }

  public int getCents() {
    return cents;
  }

  public void setCents(int cents) {
    this.cents = cents;
  }

  public int getStock() {
    return stock;
  }

  public void setStock(int stock) {
    this.stock = stock;
  }
}
