package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.jcache.LarderCache;
import dev.larder.testing.Database;
import dev.larder.testing.Task;
import dev.larder.testredis.Deployment;
import dev.larder.testredis.RedisCluster;
import dev.larder.testredis.RedisProcess;
import dev.larder.testredis.SentinelGroup;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import javax.cache.CacheException;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Three nodes under load, while their Redis suffers one seeded fault after another. The load stops
 * soon after each, so that no later write hides what the fault has left.
 */
@EnabledIfSystemProperty(named = "faults.seconds", matches = "\\d+", disabledReason = "-Pfaults")
class FaultMixTest extends Nodes {
  private static final int KEYS = 3_000;
  private static final long HUNG_NANOS = TimeUnit.SECONDS.toNanos(20);

  private final long seed = Long.getLong("seed", 1);
  private final Random random = new Random(seed);
  private final Database<String, Integer> database = new Database<>();
  private final List<LarderCache<String, Integer>> nodes = new ArrayList<>();
  private final AtomicInteger versions = new AtomicInteger();
  private final AtomicLong calls = new AtomicLong();
  private final AtomicLong failures = new AtomicLong();
  private final AtomicLong longest = new AtomicLong();

  enum Fault {
    KILL,
    FAILOVER,
    FREEZE,
    PAUSE_WRITES,
    FULL,
    DROP_CLIENTS,
    /** The master dies after its replica has stopped following. */
    LOSE_WRITES
  }

  @ParameterizedTest
  @ValueSource(strings = {"sentinel", "cluster"})
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  void everyNodeAgreesWithTheSystemOfRecordAfterEachFault(String kind) throws Exception {
    Deployment redis =
        closing(kind.equals("cluster") ? new RedisCluster(true) : new SentinelGroup(3));
    for (int node = 0; node < 3; node++) {
      nodes.add(nodeWith(redis.uri(), each -> database.writeThrough(database.readThrough(each))));
    }
    List<Fault> history = new ArrayList<>();
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(Long.getLong("faults.seconds"));

    for (List<Fault> bag = new ArrayList<>(); System.nanoTime() - end < 0; ) {
      if (bag.isEmpty()) {
        bag.addAll(List.of(Fault.values()));
      }
      Fault fault = bag.remove(random.nextInt(bag.size()));
      history.add(fault);
      List<RedisProcess> masters = redis.masters();
      underLoad(() -> inflict(fault, redis, masters.get(random.nextInt(masters.size()))));
      redis.awaitHealth();
      assertAgreement("seed " + seed + ", after " + history);
    }

    System.out.printf(
        "%s: %d faults, %d calls, %d failed, the longest %d ms%n",
        kind, history.size(), calls.get(), failures.get(), longest.get() / 1_000_000);
    assertThat(failures.get()).isBetween(1L, calls.get() / 2);
    assertThat(longest.get()).isLessThan(HUNG_NANOS);
  }

  private void linger(int leastMillis, int mostMillis) {
    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(random.nextInt(leastMillis, mostMillis)));
  }

  private void inflict(Fault fault, Deployment redis, RedisProcess master) {
    switch (fault) {
      case KILL -> {
        master.kill();
        linger(200, 6_000);
        master.start();
      }
      case FAILOVER -> redis.failOver(master);
      case FREEZE -> {
        master.freeze(true);
        linger(500, 6_000);
        master.freeze(false);
      }
      case PAUSE_WRITES -> {
        master.require("CLIENT", "PAUSE", random.nextInt(500, 4_000), "WRITE");
        linger(2_000, 4_000);
      }
      case FULL -> {
        String policy = List.of("noeviction", "volatile-lru", "allkeys-lru").get(random.nextInt(3));
        master.require("CONFIG", "SET", "maxmemory-policy", policy);
        master.require("CONFIG", "SET", "maxmemory", 1);
        linger(500, 3_000);
        master.require("CONFIG", "SET", "maxmemory", 0);
      }
      case DROP_CLIENTS -> master.require("CLIENT", "KILL", "TYPE", "normal");
      case LOSE_WRITES -> {
        master.require("ACL", "SETUSER", "default", "-psync", "-sync");
        master.require("CLIENT", "KILL", "TYPE", "replica");
        linger(300, 1_500);
        master.kill();
        linger(6_000, 7_000);
        master.start();
      }
    }
  }

  private void underLoad(Runnable fault) {
    AtomicBoolean stop = new AtomicBoolean();
    List<Task<?>> threads = new ArrayList<>();
    for (int thread = 0; thread < 2 * nodes.size(); thread++) {
      LarderCache<String, Integer> node = nodes.get(thread % nodes.size());
      Random own = new Random(random.nextLong());
      threads.add(
          Task.run(
              () -> {
                while (!stop.get()) {
                  callOnce(node, own);
                }
              }));
    }
    linger(500, 1_500);
    fault.run();
    linger(1, 500);
    stop.set(true);
    threads.forEach(Task::join);
    database.calls.clear();
  }

  private void callOnce(LarderCache<String, Integer> node, Random own) {
    String key = "k" + own.nextInt(own.nextBoolean() ? 20 : KEYS);
    long start = System.nanoTime();
    try {
      switch (own.nextInt(12)) {
        case 0 -> node.put(key, versions.incrementAndGet());
        case 1 -> node.remove(key);
        case 2 -> node.invoke(key, (entry, none) -> increment(entry));
        case 3 -> node.putAll(Map.of(key, versions.incrementAndGet(), "k" + KEYS, 0));
        case 4 -> node.getAll(Set.of(key, "k" + KEYS));
        default -> node.get(key);
      }
    } catch (CacheException failure) {
      failures.incrementAndGet();
    }
    calls.incrementAndGet();
    longest.accumulateAndGet(System.nanoTime() - start, Math::max);
    LockSupport.parkNanos(300_000);
  }

  private void assertAgreement(String when) throws Exception {
    for (LarderCache<String, Integer> node : nodes) {
      awaitState(node, "up");
    }
    for (LarderCache<String, Integer> node : nodes) {
      Throwable never =
          catchThrowable(() -> Task.eventually("agreement", () -> differences(node).isEmpty()));
      assertThat(never).as(() -> when + ": " + differences(node)).isNull();
    }
  }

  private List<String> differences(LarderCache<String, Integer> node) {
    Set<String> keys = numbered(KEYS + 1).keySet();
    Map<String, Integer> seen = node.getAll(keys);
    return keys.stream()
        .filter(key -> !Objects.equals(seen.get(key), database.rows.get(key)))
        .map(key -> "%s is %s, not %s".formatted(key, seen.get(key), database.rows.get(key)))
        .toList();
  }
}
