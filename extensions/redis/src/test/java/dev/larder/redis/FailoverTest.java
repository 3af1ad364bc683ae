package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import dev.larder.testing.Task;
import dev.larder.testredis.RedisProcess;
import dev.larder.testredis.SentinelGroup;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Masters that are replaced, with sentinels and without. */
class FailoverTest extends Nodes {
  @Test
  void aPlannedFailoverIsFollowedWhileTheOldMasterStillTakesWrites() throws Exception {
    SentinelGroup group = closing(new SentinelGroup(2));
    RedisProcess old = group.masters().get(0);
    LarderCache<String, Integer> cache = nodeAt(group.uri());
    cache.put("k", 1);

    group.failOver(old);
    nodeAt(group.servers().get(1).uri()).put("k", 2);

    warm(cache, "k", 2);
    cache.put("later", 1);
    assertThat(old.call("ROLE")).startsWith("[master");
    assertThat(old.call("EXISTS", "larder:{cache}:e:s:later")).isEqualTo("0");
  }

  @Test
  void sentinelsThatTheUriDoesNotNameAreFoundAndUsed() throws Exception {
    SentinelGroup group = closing(new SentinelGroup(2));
    LarderCache<String, Integer> cache = nodeAt(group.uri());

    group.sentinels.get(0).kill();
    group.failOver(group.masters().get(0));
    nodeAt(group.servers().get(1).uri()).put("k", 2);

    warm(cache, "k", 2);
  }

  private RedisProcess sentinelOf(RedisProcess master, String name, String... lines) {
    String monitor = "sentinel monitor %s 127.0.0.1 %d 1".formatted(name, master.port());
    return closing(
        RedisProcess.sentinel(
            Stream.concat(Stream.of(monitor), Stream.of(lines)).toArray(String[]::new)));
  }

  private static String uriOf(String login, RedisProcess... sentinels) {
    return Stream.of(sentinels)
        .map(sentinel -> "127.0.0.1:" + sentinel.port())
        .collect(Collectors.joining(",", "redis-sentinel://" + login, ""));
  }

  @Test
  void aSentinelThatIsSilentIgnorantOrOutOfDateIsPassedOver() throws Exception {
    RedisProcess master = closing(new RedisProcess());
    RedisProcess replica =
        closing(new RedisProcess("--replicaof", "127.0.0.1", "" + RedisProcess.freePort()));
    RedisProcess silent = sentinelOf(master, "main");
    silent.freeze(true);
    String uri =
        uriOf(
            "",
            silent,
            sentinelOf(master, "other"),
            sentinelOf(replica, "main"),
            sentinelOf(master, "main"));

    LarderCache<String, Integer> cache = nodeAt(uri + "#main");

    retry(() -> cache.put("k", 1));
    assertThat(master.call("DBSIZE")).isEqualTo("1");
  }

  @Test
  void anUnknownNameAndAbsentSentinelsAreToldApart() {
    RedisProcess sentinel = sentinelOf(closing(new RedisProcess()), "main");
    LarderCache<String, Integer> cache = nodeAt(uriOf("", sentinel) + "#mian");
    assertThatThrownBy(() -> cache.put("k", 1)).hasMessageContaining("no master named 'mian'");

    sentinel.kill();

    Task.eventually(
        "the other cause", () -> logs.lines().toString().contains("no sentinel answers"));
  }

  @Test
  void sentinelsTakeNoPasswordTheMastersOrOneOfTheirOwn() {
    RedisProcess master = closing(new RedisProcess("--requirepass", "m@ster"));
    String auth = "sentinel auth-pass main m@ster";
    RedisProcess own = sentinelOf(master, "main", auth, "requirepass s&ntinel");
    List<String> uris =
        List.of(
            uriOf(":m%40ster@", sentinelOf(master, "main", auth)),
            uriOf(":m%40ster@", sentinelOf(master, "main", auth, "requirepass m@ster")),
            uriOf(":m%40ster@", own) + "/0?sentinelPassword=s%26ntinel");

    for (String uri : uris) {
      assertThat(nodeAt(uri + "#main").putIfAbsent(uri, 1)).isTrue();
    }
    assertThatThrownBy(() -> nodeAt(uriOf(":m%40ster@", own) + "/0?sentinelPassword=hunter2#main"))
        .hasMessageContaining("WRONGPASS")
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDemotedMasterIsLeftForWhereItsNameNowLeads(boolean writing) throws Exception {
    RedisProcess old = closing(new RedisProcess());
    RedisProcess next = closing(new RedisProcess());
    Wire name = closing(new Wire(old.port()));
    LarderCache<String, Integer> cache = nodeAt(name.uri());
    cache.put("k", 1);
    nodeAt(next.uri()).put("k", 2);

    name.redirect(next.port());
    old.require("REPLICAOF", "127.0.0.1", RedisProcess.freePort());

    if (writing) {
      assertThat(cache.getAndPut("k", 2)).isEqualTo(2);
    }
    warm(cache, "k", 2);
  }

  @Test
  void aReplicaThatIsNamedOutrightServesReads() throws Exception {
    RedisProcess master = closing(new RedisProcess("--repl-diskless-sync-delay", "0"));
    RedisProcess replica =
        closing(new RedisProcess("--replicaof", "127.0.0.1", "" + master.port()));
    LarderCache<String, Integer> reader = nodeAt(replica.uri());

    nodeAt(master.uri()).put("k", 1);

    warm(reader, "k", 1);
    awaitState(reader, "down");
    assertThatThrownBy(() -> reader.put("other", 1)).hasMessageContaining("READONLY");
    long beats = calls(replica, "time");
    Task.eventually("some heartbeats", () -> calls(replica, "time") > beats + 3);
    assertThat(logs.lines()).hasSizeLessThan(5);
  }
}
