package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.internal.threads.Background;
import dev.larder.testing.Database;
import dev.larder.testing.Ear;
import dev.larder.testing.Logs;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.event.EventType;
import javax.cache.integration.CacheWriterException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ListenerTest {
  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();
  private final Ear<String, Integer> ear = new Ear<>();
  private final Pause pause = new Pause();
  private final LarderCache<String, Integer> cache =
      rig.create(configuration -> configuration.setExecutor(Background.executor()));

  @Test
  void aSynchronousListenerRunsOnTheCallersThreadAfterTheChangeIsVisible() {
    List<Object> seen = new ArrayList<>();
    ear.then = event -> Collections.addAll(seen, Thread.currentThread(), cache.get("k"));
    cache.registerCacheEntryListener(ear.synchronous());

    cache.put("k", 1);

    assertThat(seen).containsExactly(Thread.currentThread(), 1);
  }

  @Test
  void aListenerMayWriteItsOwnKeyAndOthersStillHearInOrder() {
    Ear<String, Integer> second = new Ear<>();
    ear.then = event -> cache.replace("k", 1, 2);
    cache.registerCacheEntryListener(ear.synchronous());
    cache.registerCacheEntryListener(second.synchronous());

    cache.put("k", 1);

    assertThat(second.heard).containsExactly("CREATED k=1", "UPDATED k=1>2");
  }

  @Test
  void aSecondWriterWaitsItsTurnAndThenCallsTheListenerItself() {
    Queue<Thread> threads = new ConcurrentLinkedQueue<>();
    ear.then = event -> threads.add(pause.then(Thread.currentThread()));
    cache.registerCacheEntryListener(ear.synchronous());
    var first = Task.run(() -> cache.put("k", 1));
    pause.awaitReached();
    var second = Task.run(() -> cache.put("k", 2)).awaitBlocked();

    cache.put("other", 0);
    pause.release();
    first.join();
    second.join();

    assertThat(threads).containsExactly(Thread.currentThread(), first.thread, second.thread);
  }

  @Test
  void listenersThatWriteEachOthersKeysDoNotDeadlock() {
    CountDownLatch both = new CountDownLatch(2);
    ear.then =
        event -> {
          if (event.getValue() == 1) {
            both.countDown();
            Pause.await(both);
            cache.put(event.getKey().equals("a") ? "b" : "a", 2);
          }
        };
    cache.registerCacheEntryListener(ear.synchronous());

    Task.race(2, thread -> cache.put(thread == 0 ? "a" : "b", 1));

    assertThat(ear.heard).hasSize(4).contains("UPDATED a=1>2", "UPDATED b=1>2");
  }

  @Test
  void aListenerMayWriteAKeyWhoseProcessorIsWaitingForThatListener() {
    ear.then =
        event -> {
          if (event.getKey().equals("a") && event.getValue() == 1) {
            cache.put(pause.then("claimed"), 7);
          }
        };
    cache.registerCacheEntryListener(ear.synchronous());
    var writer = Task.run(() -> cache.put("a", 1));
    pause.awaitReached();
    var processor =
        Task.call(() -> cache.invoke("claimed", (entry, none) -> cache.getAndPut("a", 2)));
    processor.awaitBlocked();
    pause.release();

    writer.join();
    assertThat(processor.join()).isEqualTo(1);
    assertThat(ear.heard).containsExactly("CREATED a=1", "CREATED claimed=7", "UPDATED a=1>2");
  }

  @Test
  void aListenerMayReadAnotherKeyOfTheSameBulkLoad() {
    var database = new Database<String, Integer>();
    database.rows.putAll(Map.of("a", 1, "b", 2));
    LarderCache<String, Integer> loading = rig.create(database::readThrough);
    List<Integer> sums = new ArrayList<>();
    ear.then = event -> sums.add(loading.get("a") + loading.get("b"));
    loading.registerCacheEntryListener(ear.synchronous());

    loading.getAll(Set.of("a", "b"));

    assertThat(sums).containsExactly(3, 3);
  }

  @Test
  void aFailingListenerStopsNeitherTheChangeNorOtherListeners() {
    Ear<String, Integer> healthy = new Ear<>();
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(
            () -> ear, () -> event -> 1 / (event.getValue() - 1) > 0, true, true));
    cache.registerCacheEntryListener(healthy.synchronous());

    assertThatThrownBy(() -> cache.putAll(new TreeMap<>(Map.of("a", 1, "b", 2))))
        .isInstanceOf(CacheEntryListenerException.class)
        .hasCauseInstanceOf(ArithmeticException.class);

    assertThat(healthy.heard).containsExactly("CREATED a=1", "CREATED b=2");
    assertThat(ear.heard).containsExactly("CREATED b=2");
  }

  @Test
  void aWritersFailureTakesPriorityOverAListeners() {
    var database = new Database<String, Integer>();
    database.onWrite = key -> assertFirst(key);
    ear.then = event -> assertFirst("");
    LarderCache<String, Integer> writing = rig.create(database::writeThrough);
    writing.registerCacheEntryListener(ear.synchronous());

    Throwable failure = catchThrowable(() -> writing.putAll(new TreeMap<>(Map.of("a", 1, "b", 2))));

    assertThat(failure).isInstanceOf(CacheWriterException.class);
    assertThat(failure.getSuppressed())
        .hasOnlyElementsOfType(CacheEntryListenerException.class)
        .hasSize(1);
  }

  private static void assertFirst(String key) {
    if (!key.equals("a")) {
      throw new IllegalStateException();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void eventsOfRacingWritersReplayToTheCachesContents(boolean synchronous) {
    Map<String, Integer> mirror = new ConcurrentHashMap<>();
    AtomicInteger outOfOrder = new AtomicInteger();
    ear.then =
        event -> {
          boolean gone =
              event.getEventType() == EventType.REMOVED
                  || event.getEventType() == EventType.EXPIRED;
          Integer before =
              gone ? mirror.remove(event.getKey()) : mirror.put(event.getKey(), event.getValue());
          outOfOrder.addAndGet(Objects.equals(before, event.getOldValue()) ? 0 : 1);
        };
    cache.registerCacheEntryListener(synchronous ? ear.synchronous() : ear.asynchronous());

    Task.race(
        4,
        thread -> {
          Random random = new Random(thread);
          for (int step = 0; step < 10_000; step++) {
            String key = "k" + random.nextInt(3);
            switch (random.nextInt(6)) {
              case 0 -> cache.remove(key);
              case 1 -> cache.put(key, step, Duration.ofSeconds(1));
              case 2 -> rig.ticker.advanceSeconds(1);
              case 3 -> cache.getOrCompute(key, any -> -1);
              case 4 -> cache.removeAll();
              default -> cache.put(key, step);
            }
          }
        });
    Map<String, Integer> contents = Rig.contents(cache);
    cache.close();

    assertThat(outOfOrder).hasValue(0);
    assertThat(mirror).isEqualTo(contents);
  }

  @Test
  void aFullQueueSlowsTheWriterAndDropsNothing() {
    ear.then = event -> pause.here();
    cache.registerCacheEntryListener(ear.asynchronous());
    var writer = Task.run(() -> IntStream.range(0, 5_000).forEach(n -> cache.put("k" + n, n)));
    pause.awaitReached();
    writer.awaitBlocked();

    assertThat(cache.size()).isLessThan(1_100);
    pause.release();
    writer.join();
    cache.close();
    assertThat(ear.heard).hasSize(5_000);
    assertThat(ear.closes).hasValue(1);
  }

  @Test
  void anAsynchronousListenerMayFillItsOwnQueue() {
    CountDownLatch all = new CountDownLatch(3_001);
    ear.then =
        event -> {
          if (event.getKey().equals("seed")) {
            IntStream.range(0, 3_000).forEach(n -> cache.put("k" + n, n));
          }
          all.countDown();
        };
    cache.registerCacheEntryListener(ear.asynchronous());

    cache.put("seed", 0);

    Pause.await(all);
    assertThat(cache.size()).isEqualTo(3_001);
  }

  @Test
  void aDeregisteredListenerIsClosedAndHearsNoMore() {
    var configuration = ear.synchronous();
    cache.registerCacheEntryListener(configuration);
    cache.put("k", 1);
    cache.deregisterCacheEntryListener(configuration);
    cache.put("k", 2);

    assertThat(ear.heard).containsExactly("CREATED k=1");
    assertThat(ear.closes).hasValue(1);
  }

  @Test
  void anEvictionFiresNoEventAndOldValuesComeOnlyOnRequest() {
    cache.resize(1);
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> ear, null, false, true));

    cache.put("a", 1);
    cache.put("b", 2);
    cache.put("b", 3);
    cache.remove("b");

    assertThat(ear.heard)
        .containsExactly("CREATED a=1", "CREATED b=2", "UPDATED b=null>3", "REMOVED b=null");
    assertThat(cache.statistics().getCacheEvictions()).isEqualTo(1);
  }
}
