package dev.larder.hibernate;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.Weigher;
import dev.larder.hibernate.Model.Draft;
import dev.larder.hibernate.Model.Floor;
import dev.larder.hibernate.Model.Note;
import dev.larder.hibernate.Model.Shelf;
import dev.larder.hibernate.Model.Titled;
import dev.larder.testing.Task;
import jakarta.persistence.PersistenceException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.hibernate.Session;

/**
 * A node in a JVM of its own. It takes a line of {@code race <round>} or {@code check <rounds>},
 * and answers with one. Each round has rows of its own, so that no later change mends a stale one.
 */
final class Racer {
  private static final Logger HIBERNATE = Logger.getLogger("org.hibernate");
  private static final int THREADS = 2;

  private final Node node;
  private final long seed;
  private int stale;
  private int misses;

  /** Holds some of the cache's calls up during a race, as a collector's pause would. */
  public static final class Stalls implements Weigher<Object, Object> {
    private static final AtomicInteger CALLS = new AtomicInteger();
    static volatile boolean racing;

    @Override
    public int weigh(Object key, Object value) {
      if (racing && CALLS.incrementAndGet() % 7 == 0) {
        LockSupport.parkNanos(20_000_000);
      }
      return 1;
    }
  }

  private Racer(Node node, long seed) {
    this.node = node;
    this.seed = seed;
  }

  /** Takes the database, a seed, and settings as {@code key=value}. */
  public static void main(String[] arguments) throws IOException {
    HIBERNATE.setLevel(Level.OFF);
    Map<String, Object> settings = new HashMap<>();
    for (String setting : List.of(arguments).subList(2, arguments.length)) {
      settings.put(setting.split("=", 2)[0], setting.split("=", 2)[1]);
    }
    try (Node node = new Node(arguments[0], Model.CLASSES, settings, metadata -> {})) {
      var racer = new Racer(node, Long.parseLong(arguments[1]));
      var input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      for (String line; (line = input.readLine()) != null; ) {
        int number = Integer.parseInt(line.substring(line.indexOf(' ') + 1));
        Stalls.racing = line.startsWith("race");
        System.out.println(Stalls.racing ? racer.race(number) : racer.check(number));
      }
    }
  }

  private String race(int round) {
    Task.race(
        THREADS,
        thread -> {
          var random = new Random(Objects.hash(seed, round, thread) * 0x9E3779B97F4A7C15L);
          for (Class<? extends Titled> type : List.of(Note.class, Draft.class)) {
            try {
              node.change(session -> step(session, type, round, random));
            } catch (PersistenceException lostTheRace) {
              // Another node has changed or deleted the row.
            }
          }
        });
    return "raced";
  }

  private static void step(Session session, Class<? extends Titled> type, long id, Random random) {
    int choice = random.nextInt(20);
    if (choice < 2) {
      Shelf shelf = session.find(Shelf.class, choice == 0 ? Floor.GROUND : Floor.FIRST);
      if (shelf.tags.size() > 2) {
        shelf.tags.clear();
      }
      shelf.tags.add("tag " + random.nextInt());
    } else if (choice < 5) {
      pagesOf(session, id);
      tags(session);
    } else {
      Titled row = session.find(type, id);
      if (row != null && choice == 5) {
        session.remove(row);
      } else if (row != null && choice < 14) {
        row.pages = random.nextInt(1_000_000);
      }
    }
  }

  private static List<Integer> pagesOf(Session session, long id) {
    return session
        .createQuery("select pages from Note where id = :id", Integer.class)
        .setParameter("id", id)
        .setCacheable(true)
        .list();
  }

  private static List<String> tags(Session session) {
    return Stream.of(Floor.values())
        .flatMap(floor -> session.find(Shelf.class, floor).tags.stream())
        .sorted()
        .toList();
  }

  /** Returns how many reads differ from the database's answer, and how many did not hit. */
  private String check(int rounds) {
    stale = 0;
    misses = 0;
    for (long round = 0; round < rounds; round++) {
      long id = round;
      compare("select pages from Note where id = " + id, session -> pagesOf(session, id));
      for (Class<? extends Titled> type : List.of(Note.class, Draft.class)) {
        compare(
            "select pages from " + type.getSimpleName() + " where id = " + id,
            session -> Stream.ofNullable(session.find(type, id)).map(row -> row.pages).toList());
      }
    }
    compare("select tag from Shelf_tags order by tag", Racer::tags);
    return stale + " stale, " + misses + " missed";
  }

  /** A row that has been deleted is never cached. */
  private void compare(String sql, Function<Session, List<?>> read) {
    List<?> truth =
        node.factory.fromTransaction(
            session -> session.createNativeQuery(sql, Object.class).list());
    boolean hit =
        node.hits(() -> stale += node.factory.fromTransaction(read).equals(truth) ? 0 : 1);
    misses += hit || truth.isEmpty() ? 0 : 1;
  }
}
