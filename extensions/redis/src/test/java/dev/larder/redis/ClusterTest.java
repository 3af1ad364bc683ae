package dev.larder.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import dev.larder.testing.Database;
import dev.larder.testing.Pause;
import dev.larder.testing.Peer;
import dev.larder.testing.Task;
import dev.larder.testredis.RedisCluster;
import dev.larder.testredis.RedisProcess;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cache on Redis Cluster, as slots move and masters go. */
class ClusterTest extends Nodes {
  private static final Map<String, Integer> ENTRIES = numbered(300);

  @TempDir Path temporary;

  @Test
  void aCacheSpreadsOverTheMastersThatAnyLiveSeedLeadsTo() throws IOException {
    RedisCluster cluster = closing(new RedisCluster(/* replicated= */ false));
    String uri = null;
    for (RedisProcess master : cluster.servers()) {
      uri = Acl.addUser(master).replace("@", "@127.0.0.1:" + RedisProcess.freePort() + ",");
    }
    LarderCache<String, Integer> one = nodeWith(uri, new Database<String, Integer>()::readThrough);
    LarderCache<String, Integer> two = nodeAt(cluster.uri());
    Acl.useEverything(one, two);

    two.putAll(ENTRIES);
    assertThat(cluster.servers()).allMatch(master -> Long.parseLong(master.call("DBSIZE")) > 50);
    Task.eventually(
        "near copies", () -> one.getAll(ENTRIES.keySet()).equals(ENTRIES) && one.size() == 300);
    two.clear();

    Task.eventually("every master's invalidations", () -> one.size() == 0);
    assertThat(cluster.servers()).allMatch(master -> master.call("ACL", "LOG").equals("[]"));
    assertThatThrownBy(() -> nodeAt(cluster.uri() + "/1")).hasMessageContaining("cluster");
  }

  @Test
  void entriesNearCopiesAndLeasesFollowTheirSlotToANewMaster() throws Exception {
    RedisCluster cluster = closing(new RedisCluster(/* replicated= */ false));
    LarderCache<String, Integer> one = nodeAt(cluster.uri());
    LarderCache<String, Integer> two = nodeAt(cluster.uri());
    one.put("k", 1);
    RedisProcess from =
        cluster.masters().stream()
            .filter(each -> each.call("DBSIZE").equals("1"))
            .findAny()
            .orElseThrow();
    int slot = RedisCluster.usedSlots(from).get(0);
    RedisProcess to = cluster.grow();
    Pause pause = new Pause();
    Task<Integer> slow =
        Task.call(() -> one.invoke("k", (entry, none) -> pause.then(increment(entry))));
    pause.awaitReached();

    cluster.beginMove(slot, from, to);
    cluster.moveKeys(slot, from, to);
    assertThat(nodeAt(cluster.uri())).map(Cache.Entry::getKey).containsExactly("k");
    warm(two, "k", 1);
    Task.eventually("renewals there", () -> calls(to, "pexpire") > 2);
    Task<Integer> next = Task.call(() -> two.invoke("k", (entry, none) -> increment(entry)));
    awaitPolling(next);
    pause.release();
    assertThat(slow.join()).isEqualTo(2);
    cluster.finishMove(slot, from, to);

    assertThat(next.join()).isEqualTo(3);
    warm(one, "k", 3);
    two.clear();
    assertThat(to.list("KEYS", "*:e:*")).isEmpty();
  }

  /** Increments ten counters in turn until it is told to stop, and says how often it succeeded. */
  static final class Counter {
    public static void main(String[] args) throws IOException {
      Cache<String, Integer> cache = Admin.node(args[0], "redis-timeout=5s").getCache("cache");
      var orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      for (String order; (order = orders.readLine()) != null; ) {
        if (order.equals("look")) {
          System.out.println(view(cache));
          continue;
        }
        int made = 0;
        int failed = 0;
        for (int call = 0; !orders.ready(); call++) {
          try {
            cache.invoke("k" + call % 10, (entry, none) -> increment(entry));
            made++;
          } catch (CacheException refused) {
            failed++;
            LockSupport.parkNanos(1_000_000);
          }
          if (call == 10) {
            System.out.println("counting");
          }
        }
        orders.readLine();
        System.out.println(made + " " + failed);
      }
    }
  }

  private static Map<String, Integer> view(Cache<String, Integer> cache) {
    return new TreeMap<>(cache.getAll(numbered(10).keySet()));
  }

  private static String ask(Peer peer, String order) {
    try {
      peer.tell(order);
      return peer.readLine();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void separateJvmsLoseNoIncrementInAReshardingAndConvergeAfterAMastersDeath() throws Exception {
    RedisCluster cluster = closing(new RedisCluster(/* replicated= */ true));
    List<Peer> peers =
        List.of(
            closing(new Peer(temporary, Counter.class, cluster.uri())),
            closing(new Peer(temporary, Counter.class, cluster.uri())));
    LarderCache<String, Integer> truth = nodeAt(cluster.uri(), "maximum-size=0");
    peers.forEach(peer -> assertThat(ask(peer, "count")).isEqualTo("counting"));

    List<RedisProcess> masters = cluster.masters();
    for (int step = 0; step < 2 * masters.size(); step++) {
      RedisProcess from = masters.get(step % masters.size());
      RedisProcess to = masters.get((step + 1) % masters.size());
      for (int slot : RedisCluster.usedSlots(from)) {
        cluster.beginMove(slot, from, to);
        cluster.finishMove(slot, from, to);
      }
    }
    cluster.failOver(masters.get(0));
    List<String> counts = peers.stream().map(peer -> ask(peer, "stop")).toList();

    assertThat(counts).allMatch(count -> count.endsWith(" 0"));
    assertThat(view(truth).values().stream().mapToInt(count -> count).sum())
        .isEqualTo(
            counts.stream().mapToInt(count -> Integer.parseInt(count.split(" ", -1)[0])).sum());

    cluster.awaitHealth();
    peers.forEach(peer -> assertThat(ask(peer, "count")).isEqualTo("counting"));
    cluster.masters().stream()
        .max(Comparator.comparing(each -> Long.valueOf(each.call("DBSIZE"))))
        .orElseThrow()
        .kill();
    awaitState(truth, "down");
    awaitState(truth, "up");
    peers.forEach(peer -> ask(peer, "stop"));
    for (int round = 0; round < 2; round++) {
      for (Peer peer : peers) {
        Task.eventually("agreement", () -> ask(peer, "look").equals(view(truth).toString()));
      }
      retry(() -> truth.putAll(numbered(10)));
    }
  }
}
