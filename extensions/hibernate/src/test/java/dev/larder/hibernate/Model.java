package dev.larder.hibernate;

import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_WRITE;

import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.Version;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;

/** The entities that races are run on. */
final class Model {
  static final List<Class<?>> CLASSES = List.of(Note.class, Draft.class, Shelf.class);

  /** Runs once, when its thread has read a title from the database and has yet to cache it. */
  static final ThreadLocal<Runnable> AFTER_READ = new ThreadLocal<>();

  private Model() {}

  static final class Titles implements AttributeConverter<String, String> {
    @Override
    public String convertToDatabaseColumn(String title) {
      return title;
    }

    @Override
    public String convertToEntityAttribute(String title) {
      Runnable hook = AFTER_READ.get();
      if (hook != null) {
        AFTER_READ.remove();
        hook.run();
      }
      return title;
    }
  }

  @MappedSuperclass
  abstract static class Titled {
    @Id long id;

    @Convert(converter = Titles.class)
    String title;

    int pages;

    <T extends Titled> T as(Class<T> type, long id, String title) {
      this.id = id;
      this.title = title;
      return type.cast(this);
    }
  }

  @Entity(name = "Note")
  @Cache(usage = READ_WRITE, region = "notes")
  static class Note extends Titled {}

  @Entity(name = "Draft")
  @Cache(usage = READ_WRITE, region = "drafts")
  static class Draft extends Titled {
    @Version int version;
  }

  enum Floor {
    GROUND,
    FIRST
  }

  @Entity(name = "Shelf")
  @Cache(usage = READ_WRITE, region = "shelves")
  @NaturalIdCache(region = "shelves")
  static class Shelf {
    @Id Floor floor;

    @NaturalId(mutable = true)
    String label;

    @ElementCollection
    @Column(name = "tag")
    @Cache(usage = READ_WRITE, region = "shelves")
    Set<String> tags = new HashSet<>();
  }
}
