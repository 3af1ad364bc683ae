package dev.larder.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.hibernate.Model.Note;
import dev.larder.testing.Task;
import jakarta.persistence.LockModeType;
import jakarta.transaction.Synchronization;
import org.junit.jupiter.api.Test;

class OutageTest extends Deployment {
  private static void awaitHit(Node node, String title) {
    Task.eventually(
        "a hit of " + title,
        () -> {
          String[] found = new String[1];
          return node.hits(() -> found[0] = node.title(1)) && title.equals(found[0]);
        });
  }

  @Test
  void readsGoToTheDatabaseAndChangesAreRolledBack() {
    Node node = node(at(Place.REDIS));
    node.add(1, "old");
    node.pages();

    redis().kill();

    Task.eventually("a miss", () -> !node.hits(() -> node.title(1)));
    assertThat(node.pages()).isZero();
    node.change(session -> session.find(Note.class, 1L, LockModeType.PESSIMISTIC_WRITE));
    node.factory.getCache().evictAllRegions();
    assertThatThrownBy(() -> node.rename(1, "new")).hasStackTraceContaining("cannot be locked");
    assertThatThrownBy(
            () ->
                node.change(session -> session.createMutationQuery("delete Note").executeUpdate()))
        .hasStackTraceContaining("'notes' cannot be locked");
    assertThat(node.title(1)).isEqualTo("old");

    redis().start();
    awaitHit(node, "old");
    Task.eventually("a hit of the query", () -> node.hits(node::pages));
    node.rename(1, "new");
    awaitHit(node, "new");
  }

  @Test
  void aNodeStartsWhileRedisIsAway() {
    var settings = at(Place.REDIS, "hibernate.cache.use_query_cache=false");
    redis().kill();
    Node node = node(settings);
    node.add(1, "old");
    assertThat(node.title(1)).isEqualTo("old");

    redis().start();
    awaitHit(node, "old");
  }

  @Test
  void aCommitThatCannotBeNotedSucceedsAndIsNotedLater() {
    Node one = node(at(Place.REDIS, "larder.*.redis-timeout=300ms"));
    Node two = node(at(Place.REDIS));
    one.add(1, "old");

    one.change(
        session -> {
          Note note = session.find(Note.class, 1L);
          note.title = "new";
          note.pages = 3;
          session
              .getTransaction()
              .registerSynchronization(
                  new Synchronization() {
                    @Override
                    public void beforeCompletion() {}

                    @Override
                    public void afterCompletion(int status) {
                      redis().freeze(true);
                    }
                  });
        });
    try {
      assertThat(one.title(1)).isEqualTo("new");
      assertThat(logs.lines()).anyMatch(line -> line.contains("'notes' could not note a change"));
    } finally {
      redis().freeze(false);
    }

    // Long before the locks would time out.
    for (Node node : new Node[] {one, two}) {
      awaitHit(node, "new");
      Task.eventually("a hit of the query", () -> node.hits(node::pages));
      assertThat(node.pages()).isEqualTo(3);
    }
  }
}
