package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.threads.Background;
import dev.larder.testing.Database;
import dev.larder.testing.Ear;
import dev.larder.testing.Logs;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpiryTest {
  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();
  private final ScriptedPolicy policy = new ScriptedPolicy();
  private final Ear<String, Integer> ear = new Ear<>();

  private LarderCache<String, Integer> create(ExpiryPolicy expiry) {
    return rig.create(
        configuration ->
            configuration
                .setExpiryPolicyFactory(() -> expiry)
                .addCacheEntryListenerConfiguration(ear.synchronous()));
  }

  /** Checks the deadline to the nanosecond, and that upkeep finds the entry then. */
  private void assertExpiresIn(LarderCache<String, Integer> cache, long seconds) {
    rig.ticker.advance(Duration.ofSeconds(seconds).minusNanos(1));
    cache.cleanUp();
    assertThat(cache.containsKey("k")).isTrue();
    rig.ticker.advance(Duration.ofNanos(1));
    cache.cleanUp();
    assertThat(cache.size()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"Created, 3", "Modified, 7", "Accessed, 5", "Touched, 7"})
  void aStandardPolicyRestartsTheLifetimeWhenItSays(String name, long left) throws Exception {
    var cache =
        create(
            Class.forName("javax.cache.expiry." + name + "ExpiryPolicy")
                .asSubclass(ExpiryPolicy.class)
                .getConstructor(javax.cache.expiry.Duration.class)
                .newInstance(Rig.seconds(10)));
    cache.put("k", 1);
    rig.ticker.advanceSeconds(2);
    cache.get("k");
    rig.ticker.advanceSeconds(2);
    cache.put("k", 2);
    rig.ticker.advanceSeconds(3);
    cache.putIfAbsent("k", 3);

    assertExpiresIn(cache, left);
  }

  @Test
  void zeroOnCreationStoresNothingButStillWritesThrough() {
    var database = new Database<String, Integer>();
    policy.creation = () -> Rig.seconds(0);
    LarderCache<String, Integer> cache =
        rig.create(c -> database.writeThrough(c).setExpiryPolicyFactory(() -> policy));
    cache.registerCacheEntryListener(ear.synchronous());

    cache.put("k", 1);

    assertThat(database.rows).containsKey("k");
    assertThat(ear.heard).isEmpty();
    assertThat(cache.size() + cache.statistics().getCachePuts()).isZero();
  }

  @Test
  void zeroOnUpdateUpdatesAndThenExpires() {
    policy.update = () -> Rig.seconds(0);
    var cache = create(policy);

    cache.put("k", 1);
    cache.put("k", 2);

    assertThat(ear.heard).containsExactly("CREATED k=1", "UPDATED k=1>2", "EXPIRED k=2");
    assertThat(cache.get("k")).isNull();
  }

  @Test
  void aReadCanBringTheDeadlineForwardEvenFromEternity() {
    policy.creation = () -> javax.cache.expiry.Duration.ETERNAL;
    policy.access = () -> Rig.seconds(3);
    var cache = create(policy);
    cache.put("k", 1);
    cache.get("k");

    assertExpiresIn(cache, 3);
  }

  @Test
  void aPolicyThatThrowsKeepsTheDeadlineOrCachesNothing() {
    Supplier<javax.cache.expiry.Duration> broken =
        () -> {
          throw new IllegalStateException();
        };
    var cache = create(policy);
    cache.put("k", 1);
    policy.creation = broken;
    policy.access = broken;
    policy.update = broken;

    cache.put("k", 2);
    cache.put("new", 1);

    assertThat(cache.get("k")).isEqualTo(2);
    assertThat(cache.get("new")).isNull();
    assertExpiresIn(cache, 10);
    assertThat(logs.lines()).hasSize(1);
  }

  @Test
  void anOwnLifetimeIgnoresReadsAndEndsWithTheNextWrite() {
    var cache = create(new AccessedExpiryPolicy(Rig.seconds(100)));
    cache.put("k", 1, Duration.ofSeconds(5));
    cache.get("k");
    assertExpiresIn(cache, 5);

    cache.put("k", 1, Duration.ofSeconds(5));
    cache.put("k", 2);
    assertExpiresIn(cache, 100);
  }

  @Test
  void anEntryOfAnEternalCacheCanGainAndLoseALifetime() {
    LarderCache<String, Integer> cache = rig.create();
    cache.put("k", 1);
    cache.put("k", 2, Duration.ofSeconds(5));
    cache.put("kept", 1, Duration.ofSeconds(5));
    cache.put("kept", 2);
    cache.put("long", 1, Duration.ofSeconds(Long.MAX_VALUE));
    rig.ticker.advanceSeconds(5);
    cache.cleanUp();

    assertThat(cache.size()).isEqualTo(2);
    assertThat(Rig.contents(cache)).containsOnlyKeys("kept", "long");
  }

  @Test
  void writesAloneKeepMemoryToTheLiveEntries() {
    var cache = create(new CreatedExpiryPolicy(Rig.seconds(1)));

    for (int key = 0; key < 20_000; key++) {
      cache.put("k" + key, key);
      rig.ticker.advance(Duration.ofMillis(10));
    }

    assertThat(cache.size()).isBetween(99L, 200L);
  }

  @Test
  void aBacklogIsNotLeftToOneCaller() {
    var cache = create(new CreatedExpiryPolicy(Rig.seconds(1)));
    IntStream.range(0, 10_000).forEach(key -> cache.put("k" + key, key));
    rig.ticker.advanceSeconds(1);

    cache.put("k", 1);

    assertThat(cache.statistics().getCacheExpirations()).isBetween(1L, 64L);
  }

  @Test
  void theExpiredListenerFinishesBeforeTheKeyIsLoadedAgain() {
    var database = new Database<String, Integer>();
    LarderCache<String, Integer> cache = rig.create(database::readThrough);
    cache.put("k", 1, Duration.ofSeconds(1));
    database.rows.put("k", 1);
    Pause pause = new Pause();
    ear.then = event -> database.rows.remove(pause.then("k"));
    cache.registerCacheEntryListener(ear.synchronous());
    rig.ticker.advanceSeconds(1);

    var upkeep = Task.run(cache::cleanUp);
    pause.awaitReached();
    var reader = Task.call(() -> cache.get("k")).awaitBlocked();
    pause.release();

    upkeep.join();
    assertThat(reader.join()).isNull();
  }

  @Test
  void theTimerExpiresEntriesOfAnIdleCache() {
    CountDownLatch expired = new CountDownLatch(1);
    LarderCache<String, Integer> cache =
        rig.create(c -> c.setTimerEnabled(true).setExecutor(Background.executor()));
    cache.put("k", 1, Duration.ofSeconds(1));
    ear.then = event -> expired.countDown();
    cache.registerCacheEntryListener(ear.asynchronous());

    rig.ticker.advanceSeconds(2);

    Pause.await(expired);
    assertThat(ear.heard).containsExactly("EXPIRED k=1");
    Task.eventually("the delivery's end", () -> cache.putIfAbsent("k", 2));
  }

  @Test
  void theIteratorNeverReturnsNull() {
    var cache = create(new CreatedExpiryPolicy(Rig.seconds(1)));
    cache.put("k", 1);
    var entries = cache.iterator();

    assertThat(entries.hasNext()).isTrue();
    rig.ticker.advanceSeconds(1);
    assertThat(entries.next().getValue()).isEqualTo(1);
    cache.put("k", 2);
    entries.remove();

    assertThat(cache.containsKey("k")).isFalse();
  }
}
