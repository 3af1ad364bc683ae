package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Database;
import dev.larder.testing.Ear;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import dev.larder.testing.TierContract;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.expiry.CreatedExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nodes that share a server. */
class CoherenceTest extends OneServer {
  private final LarderCache<String, Integer> one = node("redis-timeout=10s");
  private final LarderCache<String, Integer> two = node("redis-timeout=10s");
  private final Pause pause = new Pause();

  @Test
  void everyKindOfChangeReachesTheOtherNodesNearCopy() {
    List<Runnable> removals =
        List.of(
            () -> one.remove("k"),
            one::clear,
            one::removeAll,
            admin.redis::flushall,
            admin.redis::flushdb,
            () -> admin.redis.pexpire("larder:{cache}:e:s:k", 1),
            () -> admin.redis.del("larder:{cache}:e:s:k"));
    for (Runnable removal : removals) {
      one.put("k", 1);
      warm(two, "k", 1);
      one.put("k", 2);
      warm(two, "k", 2);

      removal.run();

      Task.eventually("the invalidation", () -> two.size() == 0 && one.get("k") == null);
      assertThat(two.get("k")).isNull();
    }
  }

  @Test
  void aCacheWithNoRoomAsksForInvalidationsOnceItHasSome() {
    one.getCacheManager().close();
    two.getCacheManager().close();
    LarderCache<String, Integer> reader = node("maximum-size=0");
    LarderCache<String, Integer> writer = node("maximum-size=0");
    writer.put("k", 1);
    assertThat(reader.get("k")).isEqualTo(1);
    Task.eventually(
        "no tracking", () -> admin.redis.info("clients").contains("tracking_clients:0"));

    reader.resize(10);
    writer.put("k", 2);
    assertThat(reader.get("k")).isEqualTo(2);
    warm(reader, "k", 2);
    writer.put("k", 3);

    warm(reader, "k", 3);
    assertThat(admin.redis.info("clients")).contains("tracking_clients:1");
  }

  @Test
  void anEvictionByRedisInvalidates() {
    one.put("k", 1);
    warm(two, "k", 1);

    admin.redis.configSet("maxmemory-policy", "allkeys-random");
    admin.redis.configSet("maxmemory", "1");

    Task.eventually("the invalidation", () -> admin.redis.dbsize() == 0 && two.size() == 0);
    assertThat(two.get("k")).isNull();
  }

  @Test
  void aNodeKeepsItsOwnWriteNearAndJmxCountsBothKindsOfHit() throws Exception {
    one.put("k", 1);
    // The reply to this comes after the message that the put has caused.
    assertThat(one.get("other")).isNull();
    assertThat(List.of(one.get("k"), two.get("k"))).containsOnly(1);

    assertThat(List.of(bean(one).getHeapHits(), bean(one).getTierHits(), bean(two).getTierHits()))
        .containsExactly(1L, 0L, 1L);
    assertThat(bean(one).getTierState()).isEqualTo("up");
  }

  /** Pauses as it is read back, which is after the reply and before the near cache gets it. */
  record Slow(int number) implements Serializable {
    static volatile Runnable onRead = () -> {};

    Slow {
      onRead.run();
    }
  }

  @Test
  void anInvalidationThatOvertakesAReplyDisownsThatRead() {
    LarderCache<String, Object> reader =
        node("allowed-classes=dev.larder.**", "store-by-value=false");
    LarderCache<String, Object> writer = node("allowed-classes=dev.larder.**");
    writer.put("k", new Slow(1));
    Slow.onRead = pause::here;
    Task<Object> read = Task.call(() -> reader.get("k"));
    pause.awaitReached();

    writer.put("k", "new");
    assertThat(reader.get("other")).isNull();
    assertThat(reader.get("other")).isNull();
    pause.release();

    assertThat(read.join()).isEqualTo(new Slow(1));
    assertThat(reader.get("k")).isEqualTo("new");
  }

  @Test
  void aMissingKeyIsLoadedByOneNodeAtATime() {
    Task<Integer> first = Task.call(() -> one.getOrCompute("k", key -> pause.then(1)));
    pause.awaitReached();
    Task<Integer> second = Task.call(() -> two.getOrCompute("k", key -> 2));
    awaitPolling(second);
    pause.release();

    assertThat(List.of(first.join(), second.join())).containsOnly(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"remove", "removeAll", "clear", "put"})
  void aChangeOnOneNodeBeatsALoadOnAnother(String change) {
    Task<Integer> load = Task.call(() -> one.getOrCompute("k", key -> pause.then(1)));
    pause.awaitReached();

    switch (change) {
      case "remove" -> two.remove("k");
      case "removeAll" -> two.removeAll();
      case "clear" -> two.clear();
      default -> two.put("k", 2);
    }
    pause.release();

    assertThat(load.join()).isEqualTo(1);
    assertThat(one.get("k")).isEqualTo(change.equals("put") ? Integer.valueOf(2) : null);
  }

  @Test
  void aPutWaitsForAnotherNodesProcessor() {
    Task<Integer> slow =
        Task.call(() -> one.invoke("k", (entry, none) -> pause.then(increment(entry))));
    pause.awaitReached();
    Task<?> put = Task.run(() -> two.put("k", 7));
    awaitPolling(put);
    pause.release();
    slow.join();
    put.join();

    assertThat(two.get("k")).isEqualTo(7);
  }

  @Test
  void aProcessorWhoseLeaseWasLostRunsOnceAndCommitsNothing() {
    AtomicInteger runs = new AtomicInteger();

    assertThatThrownBy(
            () ->
                one.invoke(
                    "k",
                    (entry, none) -> {
                      admin.redis.del("larder:{cache}:l:s:k");
                      two.put("k", 7);
                      return increment(entry) + runs.incrementAndGet();
                    }))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("lease");
    assertThat(runs).hasValue(1);
    assertThat(one.get("k")).isEqualTo(7);
  }

  @Test
  void batchesInOppositeOrdersDoNotWaitForEachOther() {
    List<String> keys = IntStream.range(0, 40).mapToObj(key -> "k" + key).toList();
    Task.race(
        2,
        node -> {
          List<String> ordered = new ArrayList<>(keys);
          Collections.shuffle(ordered, new Random(node));
          for (int round = 0; round < 30; round++) {
            (node == 0 ? one : two)
                .putAll(keys.stream().collect(Collectors.toMap(key -> key, key -> node)));
            (node == 0 ? one : two).removeAll(new LinkedHashSet<>(ordered));
          }
        });

    assertThat(admin.redis.dbsize()).isZero();
  }

  @Test
  void redisKeepsTheDeadlineAndAnUpdateNeedNotMoveIt() {
    LarderCache<String, Integer> limits =
        LarderCache.of(
            closing(Admin.node(server.uri()))
                .createCache(
                    "cache",
                    new LarderConfiguration<String, Integer>()
                        .setExpiryPolicyFactory(
                            CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_HOUR))));
    limits.put("k", 0);
    admin.redis.pexpire("larder:{cache}:e:s:k", 600_000);

    limits.invoke("k", (entry, none) -> increment(entry));

    assertThat(admin.redis.pttl("larder:{cache}:e:s:k")).isBetween(500_000L, 600_000L);
  }

  @Test
  void aNearCopyDoesNotOutliveItsEntryAndItsExpiryIsHeard() {
    FakeTicker ticker = new FakeTicker();
    Ear<String, Integer> ear = new Ear<>();
    one.put("k", 1, Duration.ofHours(1));
    LarderCache<String, Integer> reader =
        LarderCache.of(
            closing(Admin.node(server.uri()))
                .createCache(
                    "cache",
                    new LarderConfiguration<String, Integer>()
                        .setTicker(ticker)
                        .setTimerEnabled(false)
                        .addCacheEntryListenerConfiguration(ear.synchronous())));
    warm(reader, "k", 1);

    ticker.advance(Duration.ofHours(1));
    reader.cleanUp();

    assertThat(reader.size()).isZero();
    assertThat(ear.heard).containsExactly("EXPIRED k=1");
  }

  @Test
  void clearTouchesOnlyItsOwnKeysAndNeverUsesKeys() {
    admin.redis.set("larder:other", "v");
    LarderCache<String, Integer> wild = node("redis-prefix=*");
    wild.put("k", 2);
    one.put("k", 1);

    wild.clear();
    one.close();

    assertThat(admin.redis.info("commandstats"))
        .contains("cmdstat_scan")
        .doesNotContain("cmdstat_keys", "cmdstat_flush");
    assertThat(admin.redis.keys("*"))
        .containsExactlyInAnyOrder("larder:other", "larder:{cache}:e:s:k");
  }

  @Test
  void whatOthersHaveWrittenAtAKeyIsALoggedMiss() {
    one.put("moved", 1);
    admin.redis.rename("larder:{cache}:e:s:moved", "larder:{cache}:e:s:k");
    admin.redis.set("larder:{cache}:e:s:text", "not a record of Larder's at all");
    admin.redis.lpush("larder:{cache}:e:s:list", "v");

    assertThat(two.getAll(Set.of("k", "text", "list"))).isEmpty();
    assertThat(logs.lines()).hasSize(2);
    two.removeAll();
    assertThat(admin.redis.dbsize()).isZero();
  }

  @Test
  void withoutPatternsOnlyDeclaredTypesAndTheJdksAreStored() {
    LarderCache<String, Object> untyped = node();
    LarderCache<String, Object> typed = node("value-type=" + TierContract.Pair.class.getName());
    var pair = new TierContract.Pair(List.of(1), "two");

    assertThatThrownBy(() -> untyped.put("k", pair))
        .hasMessageContainingAll("TierContract$Pair", "allowed-classes");
    typed.put("k", pair);
    assertThat(untyped.get("k")).isNull();
  }

  @Test
  void bulkCallsSendEverythingBeforeTheFirstReply() throws IOException {
    Wire wire = closing(new Wire(server.port()));
    LarderCache<Integer, Integer> cache = nodeAt(wire.uri(), "redis-timeout=20s");
    Map<Integer, Integer> entries =
        IntStream.range(0, 200).boxed().collect(Collectors.toMap(key -> key, key -> key));

    wire.holdReplies();
    Task<?> put = Task.run(() -> cache.putAll(entries));
    Task.eventually("all the writes", () -> admin.redis.dbsize() == 200);
    wire.resume();
    put.join();
    cache.resize(0);

    admin.redis.configResetstat();
    wire.holdReplies();
    Task<?> get = Task.call(() -> cache.getAll(entries.keySet()));
    Task.eventually(
        "all the reads",
        () -> admin.redis.info("commandstats").contains("cmdstat_pttl:calls=200,"));
    wire.resume();
    assertThat(get.join()).isEqualTo(entries);
  }

  @Test
  void aWriteDuringAClearThatFailsDoesNotPretendToSucceed() throws IOException {
    Wire wire = closing(new Wire(server.port()));
    LarderCache<String, Integer> cache = nodeAt(wire.uri(), "redis-timeout=1s");
    cache.put("k", 1);
    wire.stall();
    Task<Throwable> clear = Task.call(() -> catchThrowable(cache::clear));
    Task.eventually(
        "the clear's wait", () -> clear.thread.getState() == Thread.State.TIMED_WAITING);

    assertThatThrownBy(() -> cache.put("k", 2)).isInstanceOf(CacheException.class);
    assertThat(clear.join()).isInstanceOf(CacheException.class);
  }

  @Test
  void aLargeBatchOrLoadKeepsItsLeasesWithFewRenewals() {
    Set<String> keys =
        IntStream.range(0, 20_000).mapToObj(key -> "k" + key).collect(Collectors.toSet());
    Database<String, Integer> database = new Database<>();
    keys.forEach(key -> database.rows.put(key, 1));
    Cache<String, Integer> cache =
        closing(Admin.node(server.uri()))
            .createCache("cache", database.readThrough(new LarderConfiguration<>()));

    assertThat(cache.getAll(keys)).hasSameSizeAs(keys);
    assertThat(admin.redis.dbsize()).isEqualTo(keys.size());
    admin.redis.configResetstat();
    cache.removeAll(keys);

    assertThat(admin.redis.dbsize()).isZero();
    assertThat(admin.redis.info("commandstats")).containsPattern("cmdstat_eval:calls=40\\d{3},");
  }
}
