package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import dev.larder.testing.Database;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import dev.larder.testredis.RedisProcess;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a change that failed, or was lost, leaves in Redis. */
class StaleValueTest extends OneServer {
  private final Wire wire;
  private final LarderCache<String, Integer> cache;
  private final LarderCache<String, Integer> other = node();

  StaleValueTest() throws IOException {
    wire = closing(new Wire(server.port()));
    cache = nodeAt(wire.uri(), "redis-timeout=500ms");
  }

  static Stream<Consumer<Cache<String, Integer>>> changes() {
    return Stream.of(
        cache -> cache.put("k", 2),
        cache -> cache.remove("k"),
        cache -> cache.remove("k", 1),
        cache -> cache.getAndReplace("k", 2),
        cache -> cache.invoke("k", (entry, none) -> increment(entry)),
        cache -> {
          Map<String, Integer> many = new LinkedHashMap<>(numbered(2_000));
          many.put("k", 2);
          cache.putAll(many);
        },
        cache -> cache.removeAll(Set.of("k", "absent")),
        Cache::removeAll,
        Cache::clear);
  }

  private void cutOff() throws Exception {
    wire.stall();
    wire.cut();
    awaitState(cache, "down");
  }

  @ParameterizedTest
  @MethodSource("changes")
  void theOldValueOfAFailedChangeIsNeverServedAndIsDeleted(Consumer<Cache<String, Integer>> change)
      throws Exception {
    other.put("k", 1);
    cutOff();
    assertThatThrownBy(() -> change.accept(cache)).isInstanceOf(CacheException.class);

    wire.resume();

    Task.eventually(
        "the deletion",
        () -> {
          assertThat(cache.get("k")).isNull();
          return other.get("k") == null;
        });
    awaitState(cache, "up");
  }

  @Test
  void norIsItServedWhileOnlyReadsWork() throws Exception {
    cache.putAll(Map.of("k", 1, "kept", 1));
    admin.redis.configSet("min-replicas-to-write", "1");

    assertThatThrownBy(() -> cache.remove("k")).hasMessageContaining("NOREPLICAS");

    assertThat(cache.getAll(Set.of("k", "kept"))).containsOnlyKeys("kept");
    assertThat(cache.containsKey("k")).isFalse();
    assertThat(cache).map(Cache.Entry::getKey).containsExactly("kept");
    admin.redis.configSet("min-replicas-to-write", "0");
    assertThat(cache.putIfAbsent("k", 3)).isTrue();
    awaitState(cache, "up");
    assertThat(other.get("k")).isEqualTo(3);
  }

  @Test
  void aFailedPutIfAbsentAndKeysThatNobodyChangedAreLeftAlone() throws Exception {
    other.putAll(Map.of("lock", 1, "kept", 1));
    cutOff();
    assertThatThrownBy(() -> cache.putIfAbsent("lock", 2)).isInstanceOf(CacheException.class);
    assertThatThrownBy(() -> cache.remove("k")).isInstanceOf(CacheException.class);
    cache.getOrCompute("kept", key -> 2);

    wire.resume();
    awaitState(cache, "up");

    assertThat(cache.getAll(Set.of("lock", "kept"))).isEqualTo(Map.of("lock", 1, "kept", 1));
  }

  @Test
  void anIncrementWhoseReplyWasLostStands() throws Exception {
    other.put("k", 1);

    assertThatThrownBy(
            () ->
                cache.invoke(
                    "k",
                    (entry, none) -> {
                      wire.holdReplies();
                      return increment(entry);
                    }))
        .isInstanceOf(CacheException.class);
    wire.resume();
    awaitState(cache, "up");

    assertThat(cache.get("k")).isEqualTo(2);
  }

  @Test
  void pastTheBoundTheCacheIsCleared() throws Exception {
    other.putAll(Map.of("k7", 1, "unrelated", 1));
    cutOff();
    assertThatThrownBy(() -> cache.removeAll(numbered(Doubts.MOST_FAILED + 1).keySet()))
        .isInstanceOf(CacheException.class);

    wire.resume();
    awaitState(cache, "up");

    assertThat(admin.redis.dbsize()).isZero();
    assertThat(logs.lines()).anyMatch(line -> line.contains("until it has been cleared"));
  }

  @Test
  void closingWithAFailureOutstandingIsLogged() throws Exception {
    cutOff();
    assertThatThrownBy(() -> cache.remove("k")).isInstanceOf(CacheException.class);

    cache.close();

    assertThat(logs.lines())
        .anyMatch(line -> line.contains("'cache': It closes before Redis is back"));
  }

  @Test
  void aWriteUnderALeaseThatComesTooLateIsRefused() throws Exception {
    other.put("k", 1);

    assertThatThrownBy(
            () ->
                cache.invoke(
                    "k",
                    (entry, none) -> {
                      admin.redis.persist("larder:{cache}:l:s:k");
                      wire.stall();
                      return increment(entry);
                    }))
        .isInstanceOf(CacheException.class);
    long given = System.nanoTime();
    Task.eventually("the server's deadline", () -> System.nanoTime() - given > 5_000_000);
    wire.resume();
    awaitState(cache, "up");

    assertThat(cache.get("k")).isNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "noeviction",
        "volatile-lru",
        "volatile-lfu",
        "volatile-ttl",
        "volatile-random",
        "allkeys-lru"
      })
  void aFullServerRemovesAndKeepsNoValueThatAWriterHasReplaced(String policy) {
    Database<String, Integer> database = new Database<>();
    LarderCache<String, Integer> through = nodeWith(server.uri(), database::writeThrough);
    through.putAll(numbered(5));
    admin.redis.configSet("maxmemory-policy", policy);
    admin.redis.configSet("maxmemory", "1");

    through.remove("k0");
    through.removeAll(Set.of("k1", "k2"));
    assertThatThrownBy(() -> through.put("k3", -1)).isInstanceOf(CacheException.class);

    assertThat(database.rows).isEqualTo(Map.of("k3", -1, "k4", 4));
    Task.eventually("the deletions", () -> other.getAll(numbered(4).keySet()).isEmpty());
    assertThat(node().remove("k3")).as("on a node that starts now").isFalse();
    through.clear();
    assertThat(server.list("KEYS", "*:e:*")).isEmpty();
  }

  /** Returns a server with what the first has now, and that will hear no more from it. */
  private RedisProcess snapshot() {
    admin.redis.configSet("repl-diskless-sync-delay", "0");
    RedisProcess next = closing(new RedisProcess("--replicaof", "127.0.0.1", "" + server.port()));
    Task.eventually("replication", () -> next.call("ROLE").contains(" connected,"));
    next.require("REPLICAOF", "NO", "ONE");
    return next;
  }

  private void reconnectTo(RedisProcess next) throws Exception {
    cutOff();
    wire.redirect(next.port());
    wire.cut();
    wire.resume();
    awaitState(cache, "up");
  }

  @Test
  void whatTheNextMasterHasNotReceivedIsDeletedThereAndTheRestStays() throws Exception {
    cache.putAll(numbered(4));
    RedisProcess next = snapshot();
    cache.put("k0", -1);
    cache.put("k0", -2);
    cache.remove("k1");
    cache.put("k2", -1);
    nodeAt(next.uri()).put("k2", 22);

    reconnectTo(server);
    assertThat(cache.get("k0")).isEqualTo(-2);
    reconnectTo(next);

    assertThat(nodeAt(next.uri()).getAll(numbered(4).keySet()))
        .isEqualTo(Map.of("k2", 22, "k3", 3));
  }

  @Test
  void norDoesItUndoAClear() throws Exception {
    other.putAll(numbered(4));
    RedisProcess next = snapshot();
    cache.clear();

    reconnectTo(next);

    assertThat(next.call("DBSIZE")).isEqualTo("0");
  }

  @Test
  void norDoesItRestoreTheLeaseOfALoadThatWasBeaten() throws Exception {
    Pause pause = new Pause();
    Task<Integer> load = Task.call(() -> cache.getOrCompute("k", key -> pause.then(1)));
    pause.awaitReached();
    RedisProcess next = snapshot();
    next.require("SET", "larder:{cache}:l:s:k", admin.redis.get("larder:{cache}:l:s:k"));
    other.remove("k");

    reconnectTo(next);
    pause.release();

    assertThat(load.join()).isOne();
    assertThat(cache.get("k")).isNull();
  }

  @Test
  void onlyOneNodeRemovesAnEntryWhoseLeaseIsEvicted() {
    Pause pause = new Pause();
    Database<String, Integer> database = new Database<>();
    LarderCache<String, Integer> slow = nodeWith(server.uri(), database::writeThrough);
    other.put("token", 1);
    database.onWrite = key -> pause.here();
    Task<Integer> first = Task.call(() -> slow.getAndRemove("token"));
    pause.awaitReached();
    admin.redis.del("larder:{cache}:l:s:token");

    assertThat(other.getAndRemove("token")).isOne();
    pause.release();

    assertThat(first.join()).isNull();
  }

  @Test
  void aChangeWhoseLeaseIsEvictedStandsIfItsEntryIsUnchanged() {
    other.put("k", 1);

    other.invoke("k", (entry, none) -> admin.redis.del("larder:{cache}:l:s:k") + increment(entry));

    assertThat(node().get("k")).isEqualTo(2);
  }
}
