package dev.larder.hibernate;

import dev.larder.testing.Logs;
import dev.larder.testredis.RedisProcess;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.hibernate.boot.Metadata;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A database, perhaps a Redis, and the nodes that a test starts on them. */
abstract class Deployment {
  private static final Logger HIBERNATE = Logger.getLogger("org.hibernate");

  static {
    HIBERNATE.setLevel(Level.OFF);
  }

  enum Place {
    HEAP,
    DISK,
    REDIS
  }

  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;

  /** The time of day, for the nodes that {@link #clocked} has been used for. */
  final AtomicLong millis = new AtomicLong(1_800_000_000_000L);

  final String database = "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";

  private final Deque<AutoCloseable> open = new ArrayDeque<>();
  private RedisProcess redis;
  private boolean hasSchema;

  final RedisProcess redis() {
    if (redis == null) {
      redis = new RedisProcess();
      open.addLast(redis);
    }
    return redis;
  }

  /** Returns the settings for a place, and others that are given as {@code key=value}. */
  final Map<String, Object> at(Place place, String... more) {
    Map<String, Object> settings = new HashMap<>();
    switch (place) {
      case HEAP -> {}
      case DISK -> settings.put("larder.*.disk-directory", directory.toString());
      case REDIS -> {
        settings.put("larder.*.redis-uri", redis().uri());
        settings.put("larder.*.redis-timeout", "10s");
      }
    }
    for (String setting : more) {
      settings.put(setting.split("=", 2)[0], setting.split("=", 2)[1]);
    }
    return settings;
  }

  /** Gives a node a clock of its own, which is so many milliseconds ahead of {@link #millis}. */
  final Map<String, Object> clocked(long ahead, Map<String, Object> settings) {
    settings.put(
        "hibernate.cache.region.factory_class",
        new LarderRegionFactory(new Clock(() -> millis.get() + ahead)));
    return settings;
  }

  final Node node(Map<String, Object> settings) {
    return node(Model.CLASSES, settings, metadata -> {});
  }

  final Node node(List<Class<?>> classes, Map<String, Object> settings, Consumer<Metadata> change) {
    settings.putIfAbsent("hibernate.hbm2ddl.auto", hasSchema ? "none" : "create");
    Node node = new Node(database, classes, settings, change);
    hasSchema = true;
    open.push(node);
    return node;
  }

  @AfterEach
  final void closeAll() throws Exception {
    for (AutoCloseable each : open) {
      each.close();
    }
  }
}
