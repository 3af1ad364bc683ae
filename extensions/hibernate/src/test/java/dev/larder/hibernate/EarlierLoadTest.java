package dev.larder.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.hibernate.Model.Note;
import dev.larder.testing.Task;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongConsumer;
import org.hibernate.LockMode;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A load has read a row, and before it stores that, the row changes. */
class EarlierLoadTest extends Deployment {
  private static final long MINUTE = 60_000;

  private Node writer;
  private Node reader;

  private void start(Place place) {
    writer = node(clocked(0, at(place)));
    reader = place == Place.REDIS ? node(clocked(0, at(place))) : writer;
  }

  private void execute(String sql) {
    try (Connection connection = DriverManager.getConnection(database);
        var statement = connection.createStatement()) {
      statement.execute(sql);
    } catch (SQLException e) {
      throw new AssertionError(e);
    }
  }

  private void addUncached(long id) {
    execute("insert into Note (id, title, pages) values (" + id + ", 'old', 0)");
    millis.addAndGet(1_000);
  }

  private void loadAround(long id, Runnable change) {
    Model.AFTER_READ.set(() -> Task.run(change).join());
    assertThat(reader.title(id)).isEqualTo("old");
    assertThat(Model.AFTER_READ.get()).isNull();
  }

  /** Reads after any invalidation has arrived, which a second of the nodes' time allows for. */
  private void assertSettlesOn(long id, String title, String what) {
    for (Node node : new Node[] {reader, writer}) {
      Task.eventually(
          "a hit of the new title after " + what,
          () -> {
            millis.addAndGet(1_000);
            String[] found = new String[1];
            return node.hits(() -> found[0] = node.title(id)) && title.equals(found[0]);
          });
    }
  }

  @ParameterizedTest
  @EnumSource
  void itStoresNothingWhateverHasBecomeOfTheEntry(Place place) {
    start(place);
    String update = "update Note set title = 'new' where id = ";
    Map<String, LongConsumer> changes = new LinkedHashMap<>();
    changes.put("an update", id -> writer.rename(id, "new"));
    changes.put(
        "an update whose entry is evicted",
        id -> {
          writer.rename(id, "new");
          writer.cache("notes").clear();
        });
    changes.put(
        "a bulk update",
        id -> writer.change(session -> session.createMutationQuery(update + id).executeUpdate()));
    changes.put(
        "a native update",
        id ->
            writer.change(
                session -> session.createNativeMutationQuery(update + id).executeUpdate()));
    changes.put(
        "an evictAll",
        id -> {
          execute(update + id);
          writer.factory.getCache().evictAll();
        });
    changes.put(
        "an evict",
        id -> {
          execute(update + id);
          writer.factory.getCache().evict(Note.class, id);
        });
    if (place == Place.REDIS) {
      changes.put(
          "an update that Redis loses",
          id -> {
            writer.rename(id, "new");
            redis().flushAll();
          });
    }
    long id = 0;
    for (var change : changes.entrySet()) {
      long own = ++id;
      addUncached(own);
      loadAround(own, () -> change.getValue().accept(own));
      assertSettlesOn(own, "new", change.getKey());
    }

    addUncached(100);
    loadAround(
        100,
        () -> {
          writer.change(session -> session.remove(session.find(Note.class, 100L)));
          writer.cache("notes").clear();
        });
    millis.addAndGet(1_000);
    assertThat(reader.title(100)).isNull();
  }

  @ParameterizedTest
  @EnumSource
  void whatIsLoadedDuringATransactionDoesNotOutlastIt(Place place) {
    start(place);
    addUncached(1);
    writer.change(
        session -> {
          session.find(Note.class, 1L).title = "new";
          session.flush();
          writer.cache("notes").clear();
          assertThat(reader.title(1)).isEqualTo("old");
        });
    assertSettlesOn(1, "new", "a lock that was evicted");

    addUncached(2);
    writer.factory.inStatelessTransaction(
        session -> {
          session.createMutationQuery("update Note set title = 'new'").executeUpdate();
          millis.addAndGet(1_000);
          assertThat(reader.title(2)).isEqualTo("old");
        });
    assertSettlesOn(2, "new", "a stateless bulk update");
  }

  @ParameterizedTest
  @EnumSource
  void uncommittedStateIsSeenOnlyByItsTransaction(Place place) {
    start(place);
    writer.add(1, "old");
    try (Session session = writer.factory.openSession()) {
      session.beginTransaction();
      session.find(Note.class, 1L).title = "dirty";
      session.flush();
      session.clear();
      writer.cache("notes").clear();
      assertThat(session.find(Note.class, 1L).title).isEqualTo("dirty");
      millis.addAndGet(1_000);
      assertThat(reader.title(1)).isEqualTo("old");

      session.createMutationQuery("update Note set title = 'bulk'").executeUpdate();
      session.clear();
      assertThat(session.find(Note.class, 1L).title).isEqualTo("bulk");
      session.getTransaction().rollback();
    }
    assertSettlesOn(1, "old", "a rollback");
  }

  @Test
  void aLostLockLetsNoUncommittedVersionOutOrOldOneBackIn() {
    start(Place.REDIS);
    writer.change(session -> session.persist(new Model.Draft().as(Model.Draft.class, 1, "old")));
    millis.addAndGet(1_000);
    try (Session session = writer.factory.openSession()) {
      session.beginTransaction();
      session.find(Model.Draft.class, 1L).title = "dirty";
      session.flush();
      session.clear();
      writer.cache("drafts").clear();
      Task.eventually("a hit", () -> reader.hits(() -> reader.title(Model.Draft.class, 1)));

      assertThat(session.find(Model.Draft.class, 1L).title).isEqualTo("dirty");
      assertThat(writer.title(Model.Draft.class, 1)).isEqualTo("old");
      session.getTransaction().rollback();
    }
  }

  @Test
  void manyBulkUpdatesOfOneTransactionTakeTwoLocks() {
    start(Place.HEAP);
    Marks marks = ((BaseRegion) writer.caches().getRegion("notes")).ledger.subjects();

    writer.change(
        session -> {
          for (int update = 0; update < 50; update++) {
            session.createMutationQuery("update Note set pages = 1").executeUpdate();
          }
          assertThat(marks.read("region notes").locks()).hasSize(2);
        });

    assertThat(marks.read("region notes").locks()).isEmpty();
  }

  @Test
  void aBulkUpdateOnTheApplicationsOwnConnectionLeavesNothingStale() throws SQLException {
    start(Place.HEAP);
    addUncached(1);
    try (Connection own = DriverManager.getConnection(database);
        var session = writer.factory.openStatelessSession(own)) {
      own.setAutoCommit(false);
      session.createMutationQuery("update Note set title = 'new'").executeUpdate();
      assertThat(reader.title(1)).isEqualTo("old");
      own.commit();
    }
    assertSettlesOn(1, "new", "the lock's timeout");
  }

  @Test
  void ofTwoUpdatesThatOverlapNeitherIsStoredLast() {
    start(Place.REDIS);
    writer.add(1, "old");
    try (Session session = writer.factory.openSession()) {
      session.beginTransaction();
      session.find(Note.class, 1L).title = "first";
      session.flush();
      session.doWork(Connection::commit);
      reader.rename(1, "second");
      session.getTransaction().commit();
    }
    assertSettlesOn(1, "second", "overlapping updates");
  }

  @Test
  void aNodeThatDiesAfterItsCommitLeavesNothingStale() {
    start(Place.REDIS);
    addUncached(1);
    Session dying = writer.factory.openSession();
    loadAround(
        1,
        () -> {
          dying.beginTransaction();
          dying.find(Note.class, 1L).title = "new";
          dying.flush();
          dying.doWork(Connection::commit);
          millis.addAndGet(2 * MINUTE);
        });

    assertSettlesOn(1, "new", "the lock's timeout");
  }

  @Test
  void aLongTransactionRenewsItsLocksBeforeItCommits() {
    start(Place.REDIS);
    addUncached(1);
    Session dying = writer.factory.openSession();
    dying.beginTransaction();
    dying.find(Note.class, 1L).title = "new";
    dying.flush();
    millis.addAndGet(2 * MINUTE);
    reader.title(1);
    assertThat(reader.hits(() -> reader.title(1))).isTrue();

    Transaction.of((org.hibernate.engine.spi.SessionImplementor) dying).transactionCompleting();
    dying.doWork(Connection::commit);

    assertSettlesOn(1, "new", "a late commit");
  }

  @Test
  void aClockThatIsAheadByNoMoreThanTheSkewDoesNoHarm() {
    writer = node(clocked(0, at(Place.REDIS)));
    reader = node(clocked(2_000, at(Place.REDIS, "hibernate.cache.larder.clock_skew=2s")));
    millis.addAndGet(10_000);
    addUncached(1);

    loadAround(
        1,
        () -> {
          writer.rename(1, "new");
          writer.cache("notes").clear();
        });

    assertSettlesOn(1, "new", "an update by a slow clock");
  }

  @Test
  void aForcedIncrementOfTheVersionIsNotUndone() {
    start(Place.HEAP);
    writer.change(session -> session.persist(new Model.Draft().as(Model.Draft.class, 1, "old")));
    writer.change(
        session -> {
          session.lock(session.find(Model.Draft.class, 1L), LockMode.PESSIMISTIC_FORCE_INCREMENT);
          reader.title(Model.Draft.class, 1);
        });

    writer.change(session -> assertThat(session.find(Model.Draft.class, 1L).version).isOne());
  }

  @Test
  void aTransactionDoesNotHitWhatWasCommittedAfterItBegan() {
    start(Place.HEAP);
    writer.add(1, "old");
    reader.change(
        session -> {
          writer.rename(1, "new");
          assertThat(reader.hits(() -> session.find(Note.class, 1L))).isFalse();
        });
    assertThat(reader.hits(() -> reader.title(1))).isTrue();
  }

  @Test
  void aHitMakesNoRoundTrip() {
    start(Place.REDIS);
    writer.add(1, "new");
    assertSettlesOn(1, "new", "an insert");

    redis().freeze(true);
    try {
      assertThat(reader.hits(() -> assertThat(reader.title(1)).isEqualTo("new"))).isTrue();
    } finally {
      redis().freeze(false);
    }
  }
}
