package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCache;
import dev.larder.testredis.RedisProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** The user that the manual tells an operator to make. */
final class Acl {
  private Acl() {}

  /** Runs the manual's command, and returns the URI with that user. */
  static String addUser(RedisProcess server) throws IOException {
    String command =
        Files.readAllLines(Path.of("../../docs/redis.md")).stream()
            .filter(line -> line.startsWith("ACL SETUSER app "))
            .findFirst()
            .orElseThrow();
    server.require((Object[]) command.split(" ", -1));
    return server.uri().replace("//", "//app:password@");
  }

  /** Makes every kind of call on two nodes, the first of which reads through to nothing. */
  static void useEverything(
      LarderCache<String, Integer> cache, LarderCache<String, Integer> other) {
    cache.putAll(Nodes.numbered(3));
    other.put("k0", 5, Duration.ofHours(1));
    Nodes.warm(cache, "k0", 5);
    assertThat(cache.get("absent")).isNull();
    assertThat(cache.<Integer>invoke("k0", (entry, none) -> Nodes.increment(entry))).isEqualTo(6);
    assertThat(other).hasSize(3);
    assertThat(other.remove("k1")).isTrue();
    cache.removeAll();
    cache.put("k0", 1);
    cache.clear();
    assertThat(other.iterator().hasNext()).isFalse();
  }
}
