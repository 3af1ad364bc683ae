package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import dev.larder.testing.Task;
import dev.larder.testredis.RedisProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A server that goes away, a connection that drops or stalls, and one that is refused. */
class OutageTest extends OneServer {
  @Test
  void withoutItsServerACacheMissesLoadsAndRefusesWritesUntilThatIsBack() throws Exception {
    LarderCache<String, Integer> cache = node();
    cache.put("k", 1);
    warm(cache, "k", 1);

    server.kill();
    awaitState(cache, "down");
    Task.eventually("an empty near cache", () -> cache.size() == 0);

    assertThat(cache.get("k")).isNull();
    assertThat(cache.getOrCompute("k", key -> 2)).isEqualTo(2);
    assertThat(cache.size()).isZero();
    List<Runnable> writes =
        List.of(
            () -> cache.put("k", 3),
            () -> cache.remove("k"),
            () -> cache.putIfAbsent("k", 3),
            () -> cache.putAll(Map.of("k", 3)),
            () -> cache.invoke("k", (entry, none) -> increment(entry)),
            cache::clear,
            cache::removeAll);
    writes.forEach(
        write ->
            assertThatThrownBy(write::run)
                .isInstanceOf(CacheException.class)
                .hasMessageContaining("cannot reach Redis"));

    server.start();
    awaitState(cache, "up");
    LarderCache<String, Integer> other = node();
    other.put("k", 4);
    warm(cache, "k", 4);
    other.put("k", 5);
    warm(cache, "k", 5);
  }

  @Test
  void aCacheStartsWithoutItsServer() throws Exception {
    server.kill();
    LarderCache<String, Integer> cache = node();
    assertThat(cache.get("k")).isNull();

    server.start();
    awaitState(cache, "up");
    cache.put("k", 1);
    assertThat(cache.get("k")).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aChangeThatANodeCannotHearOfDoesNotLeaveItStale(boolean cut) throws Exception {
    Wire wire = closing(new Wire(server.port()));
    LarderCache<String, Integer> cache = nodeAt(wire.uri(), "redis-timeout=1s");
    LarderCache<String, Integer> other = node();
    other.put("k", 1);
    warm(cache, "k", 1);

    wire.stall();
    long start = System.nanoTime();
    other.put("k", 2);
    if (cut) {
      wire.cut();
    }

    Task.eventually("an empty near cache", () -> cache.size() == 0);
    assertThat(System.nanoTime() - start)
        .as("the bound, and room for a slow machine")
        .isLessThan(TimeUnit.SECONDS.toNanos(5));
    assertThat(cache.get("k")).isNull();
    wire.resume();
    warm(cache, "k", 2);
  }

  @Test
  void aWriteThatTimedOutCannotLandOnALaterOne() throws Exception {
    Wire wire = closing(new Wire(server.port()));
    LarderCache<String, Integer> cache = nodeAt(wire.uri(), "redis-timeout=1s");
    LarderCache<String, Integer> other = node();
    awaitState(cache, "up");

    wire.stall();
    assertThatThrownBy(() -> cache.put("k", 1))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("cannot reach Redis");
    int pieces = wire.pieces.get();
    Task.eventually("another attempt to connect", () -> wire.pieces.get() > pieces);
    other.put("k", 2);
    wire.resume();

    awaitState(cache, "up");
    assertThat(cache.get("k"))
        .as("the later write, or nothing once the key was in doubt")
        .isIn(2, null);
  }

  @Test
  void aServerOutOfMemoryFailsTheWriteAndKeepsNoOldValue() {
    LarderCache<String, Integer> cache = node();
    cache.put("k", 1);
    admin.redis.configSet("maxmemory", "1");

    assertThatThrownBy(() -> cache.put("k", 2))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("OOM");
    assertThat(cache.get("k")).isNull();
  }

  @Test
  void aServerOutOfMemoryStillRemoves() {
    LarderCache<String, Integer> cache = node();
    cache.putAll(Map.of("a", 1, "b", 2));
    admin.redis.configSet("maxmemory", "1");

    assertThat(cache.getAndRemove("a")).isEqualTo(1);
    cache.removeAll();

    assertThat(admin.redis.dbsize()).isZero();
  }

  @Test
  void aPasswordIsSentAndNeverShown() {
    RedisProcess guarded = closing(new RedisProcess("--requirepass", "s3cr@t"));
    LarderCache<String, Integer> cache = nodeAt("redis://:s3cr%40t@127.0.0.1:" + guarded.port());
    cache.put("k", 1);

    for (String uri :
        List.of(
            "redis://:hunter2@127.0.0.1:" + guarded.port(),
            "redis://:hunter2^@127.0.0.1:" + guarded.port(),
            "http://:hunter2@127.0.0.1")) {
      assertThatThrownBy(() -> nodeAt(uri))
          .isInstanceOf(CacheException.class)
          .hasNoCause()
          .hasMessageNotContaining("hunter2");
    }
    assertThat(cache.get("k")).isEqualTo(1);
  }

  @Test
  void aCacheFollowsItsSentinelToANewMaster(@TempDir Path directory) throws Exception {
    RedisProcess replica =
        closing(
            new RedisProcess(
                "--replicaof", "127.0.0.1", "" + server.port(), "--dir", directory.toString()));
    admin.redis.configSet("repl-diskless-sync-delay", "0");
    Task.eventually("replication", () -> admin.redis.info("replication").contains("state=online"));
    Path file =
        Files.writeString(
            directory.resolve("sentinel.conf"),
            "sentinel monitor main 127.0.0.1 %d 1\nsentinel down-after-milliseconds main 500\n"
                .formatted(server.port()));
    RedisProcess sentinel = closing(new RedisProcess(file.toString(), "--sentinel"));
    LarderCache<String, Integer> cache =
        nodeAt("redis-sentinel://127.0.0.1:" + sentinel.port() + "#main");
    cache.put("k", 1);
    Admin promoted = closing(new Admin(replica.uri()));
    Task.eventually(
        "the sentinel's finding the replica",
        () -> promoted.redis.dbsize() == 1 && promoted.redis.clientList().contains("sentinel-"));

    server.kill();
    awaitState(cache, "down");
    awaitState(cache, "up");

    assertThat(cache.getAndPut("k", 2)).isEqualTo(1);
  }
}
