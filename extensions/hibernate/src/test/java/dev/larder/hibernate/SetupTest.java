package dev.larder.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_WRITE;

import dev.larder.jcache.LarderCachingProvider;
import dev.larder.testing.Task;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Transient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.cache.CacheManager;
import org.hibernate.annotations.Cache;
import org.hibernate.cache.jcache.internal.JCacheRegionFactory;
import org.hibernate.mapping.RootClass;
import org.junit.jupiter.api.Test;

class SetupTest extends Deployment {
  private static final String FACTORY = "hibernate.cache.region.factory_class=";

  @Test
  void itIsTheDefaultBesideHibernateJcacheAndHasAShortName() {
    assertThat(node(at(Place.HEAP)).caches().getRegionFactory())
        .isInstanceOf(LarderRegionFactory.class);
    assertThat(node(at(Place.HEAP, FACTORY + "larder")).caches().getRegionFactory())
        .isInstanceOf(LarderRegionFactory.class);
    assertThat(node(at(Place.HEAP, FACTORY + "jcache")).caches().getRegionFactory())
        .isInstanceOf(JCacheRegionFactory.class);
  }

  @Test
  void regionsTakeTheirSettingsFromAFileAndReportTheirSizes() throws IOException {
    Path file =
        Files.writeString(
            directory.resolve("my caches.properties"), "larder.shop.notes.maximum-size = 2");
    Node node =
        node(
            at(
                Place.DISK,
                "hibernate.javax.cache.uri=" + file,
                "hibernate.cache.region_prefix=shop"));
    List.of(1L, 2L, 3L).forEach(id -> node.add(id, "a"));

    var statistics = node.factory.getStatistics().getDomainDataRegionStatistics("notes");
    assertThat(statistics.getElementCountInMemory()).isEqualTo(2);
    assertThat(statistics.getElementCountOnDisk()).isEqualTo(3);
    assertThat(Ledgers.configurationOf(node.cache("notes")).isStoreByValue()).isFalse();
    assertThat(node.factory.getCache().contains(Model.Note.class, 1L)).isTrue();
    node.factory.getCache().evict(Model.Note.class, 1L);
    assertThat(node.factory.getCache().contains(Model.Note.class, 1L)).isFalse();
  }

  @Test
  void factoriesShareOnlyAManagerThatTheyAreGivenWhichStaysOpen() {
    try (CacheManager manager = new LarderCachingProvider().getCacheManager()) {
      var settings = at(Place.HEAP);
      settings.put("hibernate.javax.cache.cache_manager", manager);
      Node one = node(settings);
      settings.remove("hibernate.hbm2ddl.auto");
      Node two = node(settings);
      Node apart = node(at(Place.HEAP));
      assertThat(two.pages()).isZero();

      one.add(1, "a");
      one.change(session -> session.find(Model.Note.class, 1L).pages = 4);
      one.close();

      assertThat(two.hits(() -> two.title(1))).isTrue();
      assertThat(two.pages()).isEqualTo(4);
      assertThat(apart.hits(() -> apart.title(1))).isFalse();
    }
  }

  @Test
  void aMistakeStopsTheStartAndSaysTheFix() {
    Map.of(
            "hibernate.cache.larder.lock_timeout=60", "such as 500ms",
            "hibernate.cache.larder.lock-timeout=60s", "hibernate.cache.larder.lock_timeout",
            "hibernate.javax.cache.cache_manager=name", "one of Larder's managers",
            "hibernate.javax.cache.uri=missing.conf", "missing.conf",
            "larder.notes.maximum-sise=1", "the nearest is 'maximum-size'")
        .forEach(
            (setting, fix) ->
                assertThatThrownBy(() -> node(at(Place.HEAP, setting)))
                    .hasStackTraceContaining(fix));
    assertThatThrownBy(
            () ->
                node(
                    Model.CLASSES,
                    at(Place.HEAP),
                    metadata ->
                        ((RootClass) metadata.getEntityBinding(Model.Note.class.getName()))
                            .setCacheConcurrencyStrategy("transactional")))
        .hasStackTraceContaining("as READ_WRITE");
  }

  @Test
  void aCodecAndPatternsForOtherCachesDoNoHarmButARefusalCounts() {
    Node node =
        node(
            at(
                Place.REDIS,
                "larder.*.codec=dev.larder.jackson.JacksonCodec",
                "larder.*.maximum-size=0",
                "larder.*.allowed-classes=com.acme.**",
                "larder.drafts.allowed-classes=!org.hibernate.**"));
    node.add(1, "a");
    node.change(session -> session.persist(new Model.Draft()));
    node.change(session -> session.find(Model.Draft.class, 0L).title = "new");

    assertThat(node.hits(() -> node.title(1))).isTrue();
    assertThat(node.title(Model.Draft.class, 0)).isEqualTo("new");
    assertThat(logs.lines()).singleElement().asString().contains("'drafts'", "allowed-classes");
  }

  @Test
  void aPersistentDiskKeepsEntitiesButNeitherResultsNorWhatABulkUpdateHasOutdated() {
    Node first = node(at(Place.DISK, "larder.*.disk-persistent=true"));
    first.add(1, "a");
    first.change(session -> session.persist(new Model.Draft().as(Model.Draft.class, 1, "old")));
    first.change(
        session -> session.createMutationQuery("update Draft set title = 'new'").executeUpdate());
    first.pages();
    first.change(session -> session.find(Model.Note.class, 1L).pages = 2);
    first.close();

    Node second = node(at(Place.DISK, "larder.*.disk-persistent=true"));

    assertThat(second.hits(() -> second.title(1))).isTrue();
    assertThat(second.title(Model.Draft.class, 1)).isEqualTo("new");
    assertThat(second.pages()).isEqualTo(2);
  }

  @Entity(name = "Card")
  @Cache(usage = READ_WRITE)
  static class Card {
    @Id long id;
    String back = "back";
    @Transient String verso;
  }

  @Test
  void aNodeWithAnotherMappingDoesNotMisreadAnEntry() {
    Node newer = node(List.of(Card.class), at(Place.REDIS), metadata -> {});
    Node older =
        node(
            List.of(Card.class),
            at(Place.REDIS),
            metadata ->
                metadata
                    .getEntityBinding(Card.class.getName())
                    .getProperty("back")
                    .setName("verso"));
    newer.change(session -> session.persist(new Card()));

    Runnable read =
        () ->
            older.change(
                session -> assertThat(session.find(Card.class, 0L).verso).isEqualTo("back"));
    assertThat(older.hits(read)).isFalse();
    Task.eventually("a hit of its own entry", () -> older.hits(read));
  }
}
