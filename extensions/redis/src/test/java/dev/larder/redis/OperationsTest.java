package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Database;
import dev.larder.testing.Task;
import dev.larder.testredis.RedisProcess;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an operator sees of the tier, and what servers and their settings ask of it. */
class OperationsTest extends OneServer {
  private static List<Cache<String, Integer>> caches(CacheManager manager, String uri, int count) {
    return IntStream.range(0, count)
        .mapToObj(
            index ->
                manager.createCache(
                    "c" + index,
                    new LarderConfiguration<String, Integer>()
                        .setRedisUri(uri)
                        .setRedisPrefix("p" + index % 3)))
        .toList();
  }

  private long connections() {
    return admin.redis.clientList().lines().count() - 1;
  }

  @Test
  void theCachesOfAManagerShareTwoConnectionsAndEachHearsOfItsOwnKeys() {
    CacheManager manager = closing(Admin.node(server.uri()));
    var here = caches(manager, server.uri(), 200);
    Task.eventually("two connections", () -> connections() == 2);
    var there = caches(closing(Admin.node(server.uri())), server.uri(), 200);
    here.forEach(cache -> cache.put("k", 1));
    here.get(0).close();

    there.get(1).put("k", 2);
    there.get(199).remove("k");

    Task.eventually(
        "both changes", () -> here.get(1).get("k") == 2 && here.get(199).get("k") == null);
    assertThat(here.subList(2, 199)).allMatch(cache -> LarderCache.of(cache).size() == 1);
    manager.close();
    Task.eventually("only the other's connections", () -> connections() == 2);
  }

  @Test
  void aCacheThatIsMadeAgainOnAnOpenLinkHasANearCache() {
    CacheManager manager = closing(Admin.node(server.uri()));
    caches(manager, server.uri(), 1);
    manager.getCache("cache").close();
    LarderCache<String, Integer> again = LarderCache.of(manager.getCache("cache"));

    node().put("k", 1);
    warm(again, "k", 1);
    node().put("k", 2);
    warm(again, "k", 2);
  }

  @Test
  @Timeout(30)
  void aSilentServerHoldsUpOnlyTheFirstOfManyCaches() throws Exception {
    server.freeze(true);
    var caches = caches(closing(Admin.node(server.uri())), server.uri(), 50);

    server.freeze(false);

    retry(() -> caches.get(49).put("k", 1));
    assertThat(logs.lines()).anyMatch(line -> line.contains("'c49'"));
  }

  @Test
  void largeValuesComeInBatchesOfBoundedSize() throws Exception {
    Wire wire = closing(new Wire(server.port()));
    LarderCache<Integer, byte[]> cache = nodeAt(wire.uri(), "maximum-size=0", "redis-timeout=10s");
    Map<Integer, byte[]> values = new HashMap<>();
    IntStream.range(0, 100).forEach(key -> values.put(key, new byte[key % 3 == 0 ? 9 : 200_000]));

    cache.putAll(values);
    Map<Integer, byte[]> read = cache.getAll(values.keySet());
    assertThat(cache).hasSize(100);
    cache.removeAll(values.keySet());

    assertThat(values.keySet()).allMatch(key -> Arrays.equals(read.get(key), values.get(key)));
    assertThat(wire.longestRun()).isBetween(200_000L, 3L << 20);
    assertThat(admin.redis.dbsize()).isZero();
  }

  @Test
  void whileWritesArePausedReadsAndTheNearCacheWork() throws Exception {
    node().putAll(numbered(3));
    LarderCache<String, Integer> cache = node("redis-timeout=500ms");
    warm(cache, "k0", 0);
    server.require("CLIENT", "PAUSE", 60_000, "WRITE");

    Task<Throwable> put = Task.call(() -> catchThrowable(() -> cache.put("other", 1)));
    assertThat(cache.get("k1")).isOne();
    assertThat(put.join()).isInstanceOf(CacheException.class);
    assertThat(bean(cache).getTierState()).isEqualTo("down");
    assertThat(cache.size()).isEqualTo(2);
    assertThat(cache.getOrCompute("missing", key -> 7)).isEqualTo(7);
    assertThat(node().getAll(numbered(3).keySet())).hasSize(3);

    server.require("CLIENT", "UNPAUSE");
    awaitState(cache, "up");
    assertThat(cache.putIfAbsent("other", 2)).isTrue();
  }

  @Test
  void aServerWithNoRoomForAnotherClientDoesNotFailTheStart() throws Exception {
    admin.redis.configSet("maxclients", "1");
    LarderCache<String, Integer> cache = node();
    assertThat(bean(cache).getTierState()).isEqualTo("down");

    admin.redis.configSet("maxclients", "100");

    awaitState(cache, "up");
    assertThat(cache.putIfAbsent("k", 1)).isTrue();
  }

  @Test
  void eachCauseOfRefusalIsLoggedAndShownEvenByAnIdleCache() throws Exception {
    LarderCache<String, Integer> cache = node();
    for (String[] fault :
        new String[][] {{"min-replicas-to-write", "NOREPLICAS"}, {"maxmemory", "OOM"}}) {
      admin.redis.configSet(fault[0], "1");
      awaitState(cache, "down");
      numbered(20).forEach((key, value) -> cache.getOrCompute(key, absent -> value));

      assertThat(logs.lines())
          .filteredOn(line -> line.contains(fault[1]))
          .hasSizeBetween(1, 2)
          .allMatch(line -> line.contains("'cache'"));
      admin.redis.configSet(fault[0], "0");
      awaitState(cache, "up");
    }
  }

  @Test
  void aCacheWorksWithTheManualsAcl() throws IOException {
    String uri = Acl.addUser(server);
    Database<String, Integer> database = new Database<>();
    LarderCache<String, Integer> cache =
        nodeWith(uri, database::readThrough, "expire-after-access=1h");

    Acl.useEverything(cache, nodeAt(uri));

    assertThat(server.call("ACL", "LOG")).isEqualTo("[]");
    assertThat(logs.lines()).noneMatch(line -> line.contains("Redis"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-get",
        "-getrange",
        "-pttl",
        "-scan",
        "-time",
        "-eval",
        "-set",
        "-del",
        "-pexpire",
        "resetkeys"
      })
  void anAclThatLacksSomethingFailsTheStartAndSaysWhat(String gap) throws IOException {
    String uri = Acl.addUser(server);
    server.require("ACL", "SETUSER", "app", gap);

    assertThatThrownBy(() -> nodeAt(uri))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll(
            "'cache'", "NOPERM", gap.startsWith("-") ? gap.substring(1) : "keys");
  }

  @Test
  void withoutTrackingThereIsNoNearCacheAndTheLogSaysSo() throws Exception {
    RedisProcess managed = closing(new RedisProcess("--rename-command", "CLIENT", "hidden"));
    LarderCache<String, Integer> cache = nodeAt(managed.uri());
    LarderCache<String, Integer> other = nodeAt(managed.uri());

    cache.put("put", 1);
    cache.getOrCompute("loaded", key -> 1);
    cache.get("put");
    cache.invoke("put", (entry, none) -> entry.getValue());
    other.putAll(Map.of("put", 2, "loaded", 2));

    assertThat(cache.getAll(Set.of("put", "loaded")).values()).containsExactly(2, 2);
    assertThat(cache.size()).isZero();
    assertThat(bean(cache).getTierState()).isEqualTo("up");
    assertThat(logs.lines()).filteredOn(line -> line.contains("CLIENT TRACKING")).hasSize(2);
  }

  @Test
  void severalAddressesThatAreNoClusterAreAMistake() {
    assertThatThrownBy(() -> nodeAt(server.uri() + ",127.0.0.1:" + RedisProcess.freePort()))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("Cluster");
  }
}
