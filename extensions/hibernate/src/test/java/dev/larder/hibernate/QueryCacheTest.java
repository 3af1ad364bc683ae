package dev.larder.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.hibernate.Model.Note;
import dev.larder.testing.Task;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Convert;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.sql.Blob;
import java.sql.Connection;
import java.util.List;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class QueryCacheTest extends Deployment {
  private static Session beginSetting(Node node, long id, int pages) {
    Session session = node.factory.openSession();
    session.beginTransaction();
    session.find(Note.class, id).pages = pages;
    session.flush();
    return session;
  }

  private void assertSettlesOn(Node node, long pages) {
    Task.eventually(
        "a hit of " + pages,
        () -> {
          millis.addAndGet(1_000);
          long[] found = new long[1];
          return node.hits(() -> found[0] = node.pages()) && found[0] == pages;
        });
  }

  @ParameterizedTest
  @EnumSource
  void aResultHitsAtOnceAndUntilItsTableChanges(Place place) {
    Node node = node(at(place, "larder.default-update-timestamps-region.maximum-size=0"));
    node.pages();
    assertThat(node.hits(node::pages)).isTrue();

    node.add(1, "a");
    node.change(session -> session.find(Note.class, 1L).pages = 5);
    assertThat(node.pages()).isEqualTo(5);
    node.change(session -> session.persist(new Model.Draft()));
    assertThat(node.hits(() -> assertThat(node.pages()).isEqualTo(5))).isTrue();

    node.factory.getCache().evictQueryRegions();
    assertThat(node.hits(node::pages)).isFalse();
  }

  @ParameterizedTest
  @EnumSource(names = {"HEAP", "REDIS"})
  void oneCommitDoesNotEraseThePendingMarkOfAnother(Place place) {
    Node one = node(clocked(0, at(place)));
    Node two = place == Place.REDIS ? node(clocked(0, at(place))) : one;
    one.add(1, "a");
    one.add(2, "b");

    try (Session slow = beginSetting(one, 1, 10)) {
      two.change(session -> session.find(Note.class, 2L).pages = 1);
      millis.addAndGet(1_000);
      assertThat(two.pages()).isOne();
      slow.doWork(Connection::commit);

      assertThat(two.pages()).isEqualTo(11);
      slow.getTransaction().commit();
    }
    assertSettlesOn(one, 11);
    assertSettlesOn(two, 11);
  }

  @Test
  void aResultOfUncommittedRowsIsNeverServed() {
    Node node = node(at(Place.HEAP));
    node.add(1, "a");
    node.pages();
    try (Session session = beginSetting(node, 1, 10)) {
      assertThat(Node.pagesIn(session)).isEqualTo(10);
      assertThat(node.pages()).isZero();
      assertThat(Node.pagesIn(session)).isEqualTo(10);
      session.getTransaction().rollback();
    }
    assertThat(node.pages()).isZero();
  }

  @Test
  void resultsOnTheHeapOutlastNeitherTheLossOfATablesMarkNorADeadNode() {
    String local = "larder.default-query-results-region.redis-uri=none";
    Node one = node(clocked(0, at(Place.REDIS, local)));
    Node two = node(clocked(0, at(Place.REDIS, local)));
    one.add(1, "a");
    assertSettlesOn(two, 0);

    one.change(session -> session.find(Note.class, 1L).pages = 1);
    redis().flushAll();
    assertSettlesOn(two, 1);

    beginSetting(one, 1, 2).doWork(Connection::commit);
    assertSettlesOn(two, 2);
  }

  /** It is not serializable. */
  record Money(long cents) {}

  static final class Cents implements AttributeConverter<Money, Long> {
    @Override
    public Long convertToDatabaseColumn(Money money) {
      return money.cents();
    }

    @Override
    public Money convertToEntityAttribute(Long cents) {
      return new Money(cents);
    }
  }

  @Entity(name = "Bill")
  static class Bill {
    @Id long id;

    @Convert(converter = Cents.class)
    Money total = new Money(5);

    byte[] scan = {1};
  }

  @Test
  void aResultThatCannotBeSerializedIsLeftOutAndLoggedOnce() {
    Node node = node(List.of(Bill.class), at(Place.REDIS), metadata -> {});
    node.change(session -> session.persist(new Bill()));

    for (int run = 0; run < 3; run++) {
      node.change(
          session -> {
            var bills = session.createNativeQuery("select * from Bill", Bill.class);
            assertThat(bills.setCacheable(true).getSingleResult().total).isEqualTo(new Money(5));
            var lobs = session.createNativeQuery("select cast(X'01' as blob)", Blob.class);
            assertThat(lobs.setCacheable(true).list()).hasSize(1);
          });
    }

    assertThat(logs.lines())
        .singleElement()
        .asString()
        .contains("'default-query-results-region'", "logged once");
  }

  @Test
  void aChangeInPlaceDoesNotReachACachedRow() {
    Node node = node(List.of(Bill.class), at(Place.HEAP), metadata -> {});
    node.change(session -> session.persist(new Bill()));

    for (int run = 0; run < 3; run++) {
      try (Session session = node.factory.openSession()) {
        var bills = session.createQuery("from Bill", Bill.class).setCacheable(true);
        assertThat(node.hits(() -> assertThat(bills.getSingleResult().scan[0]++).isOne()))
            .isEqualTo(run > 0);
      }
    }
  }

  @Test
  void aTransactionSeesItsOwnChangesAfterItsLocksHaveTimedOut() {
    Node node = node(clocked(0, at(Place.HEAP)));
    node.add(1, "a");
    try (Session session = beginSetting(node, 1, 10)) {
      millis.addAndGet(120_000);
      assertThat(node.pages()).isZero();

      assertThat(Node.pagesIn(session)).isEqualTo(10);
      session.getTransaction().commit();
    }
    assertSettlesOn(node, 10);
  }

  @Test
  void aSessionWithinAnothersTransactionReleasesItsTablesAndStoresNothing() {
    Node node = node(at(Place.HEAP));
    try (Session parent = node.factory.openSession()) {
      parent.beginTransaction();
      parent.persist(new Model.Draft().as(Model.Draft.class, 1, "never committed"));
      parent.flush();
      try (Session child = parent.sessionWithOptions().connection().openSession()) {
        assertThat(child.find(Model.Draft.class, 1L)).isNotNull();
        child.persist(new Note());
        child.flush();
      }
      parent.getTransaction().rollback();
    }

    assertThat(node.title(Model.Draft.class, 1)).isNull();
    node.pages();
    assertThat(node.hits(node::pages)).isTrue();
  }

  @Test
  void regionsInRedisWithTimestampsThatAreNotAreWarnedOf() {
    node(at(Place.REDIS, "larder.default-update-timestamps-region.redis-uri=none"));

    assertThat(logs.lines()).singleElement().asString().contains("give it the same redis-uri");
  }
}
