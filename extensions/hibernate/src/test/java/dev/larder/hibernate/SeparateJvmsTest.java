package dev.larder.hibernate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.hibernate.Model.Draft;
import dev.larder.hibernate.Model.Note;
import dev.larder.testredis.RedisProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.h2.tools.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Races two JVMs on one database and one Redis. One has a near cache of one entry. With {@code
 * -Dfactory=jcache} it shows what becomes of the same race through hibernate-jcache.
 */
class SeparateJvmsTest extends Deployment {
  private static final int ROUNDS = Integer.getInteger("rounds", 100);
  private static final String RIGHT = "0 stale, 0 missed";

  private final List<Process> racers = new ArrayList<>();

  @Test
  @Timeout(600)
  void onceTheyStopEveryNodeAgreesWithTheDatabaseAndHits() throws Exception {
    populate();
    int port = RedisProcess.freePort();
    Server server = Server.createTcpServer("-tcpPort", "" + port).start();
    try {
      String url = database.replace(":mem:", ":tcp://127.0.0.1:" + port + "/mem:");
      start(url, 1);
      start(url, 10_000);

      for (int round = 0; round < ROUNDS; round++) {
        assertThat(ask("race " + round)).containsOnly("raced");
      }

      // The first passes fill the cache, and may meet the last changes' allowance for skew.
      List<String> answers = ask("check " + ROUNDS);
      for (int pass = 0; pass < 3 && !answers.stream().allMatch(RIGHT::equals); pass++) {
        assertThat(answers).allMatch(answer -> answer.startsWith("0 stale"));
        answers = ask("check " + ROUNDS);
      }
      assertThat(answers).containsOnly(RIGHT);
    } finally {
      racers.forEach(racer -> racer.destroyForcibly().onExit().join());
      server.stop();
    }
  }

  private void populate() {
    node(at(Place.HEAP))
        .change(
            session -> {
              for (int id = 0; id < ROUNDS; id++) {
                session.persist(new Note().as(Note.class, id, "a"));
                session.persist(new Draft().as(Draft.class, id, "a"));
              }
              for (Model.Floor floor : Model.Floor.values()) {
                var shelf = new Model.Shelf();
                shelf.floor = floor;
                shelf.label = floor.name();
                session.persist(shelf);
              }
            });
  }

  private void start(String url, int nearCopies) throws IOException {
    String factory = System.getProperty("factory", "larder");
    racers.add(
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Dlarder.*.redis-uri=" + redis().uri(),
                "-Dlarder.*.redis-timeout=10s",
                "-Dlarder.*.maximum-weight=" + nearCopies,
                "-Dlarder.*.weigher=" + Racer.Stalls.class.getName(),
                "-Dlarder.*.allowed-classes="
                    + (factory.equals("larder") ? "com.acme.*" : "org.hibernate.**,dev.larder.**"),
                "-cp",
                System.getProperty("java.class.path"),
                Racer.class.getName(),
                url,
                "" + nearCopies,
                "hibernate.cache.region.factory_class=" + factory)
            .redirectError(directory.resolve("racer-" + nearCopies).toFile())
            .start());
  }

  private List<String> ask(String question) throws IOException {
    for (Process racer : racers) {
      racer.outputWriter(UTF_8).append(question).append('\n').flush();
    }
    List<String> answers = new ArrayList<>();
    for (Process racer : racers) {
      answers.add(racer.inputReader(UTF_8).readLine());
    }
    return answers;
  }
}
