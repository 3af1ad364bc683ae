package dev.larder.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import jakarta.persistence.Cacheable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Tuple;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.cache.CacheManager;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Hibernate's objects under {@code maximum-memory}. */
class SizingTest {
  @Entity(name = "Author")
  @Cacheable
  public static class Author {
    @Id long id;

    @ManyToOne(fetch = FetchType.LAZY)
    Author mentor;

    @ElementCollection List<String> titles = new ArrayList<>();
  }

  private final CacheManager manager = new LarderCachingProvider().getCacheManager();
  private Node node;

  @BeforeEach
  void start() {
    manager.createCache(
        Author.class.getName(),
        new LarderConfiguration<>().setStoreByValue(false).setMaximumMemory(1 << 20));
    node =
        new Node(
            "jdbc:h2:mem:sizing",
            List.of(Author.class),
            Map.of(
                "hibernate.hbm2ddl.auto", "create-drop",
                "hibernate.cache.region.factory_class", "larder",
                "hibernate.javax.cache.cache_manager", manager),
            metadata -> {});
    node.change(
        session -> {
          Author last = null;
          for (int id = 0; id < 10; id++) {
            Author author = new Author();
            author.id = id;
            author.mentor = last;
            for (int title = 0; title < 50; title++) {
              author.titles.add("title " + title + "x".repeat(200));
            }
            session.persist(author);
            last = author;
          }
        });
  }

  @AfterEach
  void stop() {
    node.close();
    manager.close();
  }

  @Test
  void anAttachedEntityIsMeasuredWithoutWakingItOrEnteringItsSession() {
    Cache<Integer, Object> cache = CacheBuilder.newBuilder().maximumMemory(64 << 20).build();
    node.change(
        session -> {
          Author author = session.find(Author.class, 9L);
          List<Object> value =
              List.of(
                  author,
                  Optional.of(author.mentor),
                  Collections.unmodifiableList(author.titles),
                  session);

          assertThat(node.hits(() -> cache.put(1, value))).isTrue();
          assertThat(Hibernate.isInitialized(author.mentor)).isFalse();
          assertThat(Hibernate.isInitialized(author.titles)).isFalse();
          assertThat(cache.memoryUsed()).isBetween(300L, 2000L);

          Hibernate.initialize(author.titles);
          cache.put(1, value);
          assertThat(cache.memoryUsed()).isBetween(12_000L, 16_000L);
        });
  }

  @Test
  void aTupleDoesNotLeadIntoTheQueryEngine() {
    Cache<Integer, Object> cache = CacheBuilder.newBuilder().maximumMemory(64 << 20).build();

    node.change(
        session ->
            cache.put(
                1,
                session.createQuery("select id, id + 1 from Author", Tuple.class).list().get(0)));

    assertThat(cache.memoryUsed()).isBetween(100L, 2000L);
  }

  @Test
  void aRegionTellsHibernateItsBytes() {
    var statistics = node.factory.getStatistics().getCacheRegionStatistics(Author.class.getName());

    assertThat(statistics.getSizeInMemory()).isBetween(10 * 150L, 10 * 600L);
  }
}
