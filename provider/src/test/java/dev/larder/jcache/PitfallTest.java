package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Weigher;
import dev.larder.internal.jcache.JCache;
import dev.larder.testing.Database;
import dev.larder.testing.Ear;
import dev.larder.testing.Logs;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryListener;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CompletionListenerFuture;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Faults of other providers that the tests of each subject do not already rule out. */
class PitfallTest {
  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();
  private final Database<Integer, Integer> database = new Database<>();
  private final Ear<Integer, Integer> ear = new Ear<>();

  @Test
  void processorsCanRecurseOverOtherKeys() {
    LarderCache<Integer, Long> memo =
        rig.create(configuration -> configuration.setMaximumSize(100));

    assertThat(fibonacci(memo, 80)).isEqualTo(23_416_728_348_467_685L);
  }

  private static long fibonacci(Cache<Integer, Long> memo, int n) {
    return memo.invoke(
        n,
        (entry, none) -> {
          if (!entry.exists()) {
            entry.setValue(n < 2 ? n : fibonacci(memo, n - 1) + fibonacci(memo, n - 2));
          }
          return entry.getValue();
        });
  }

  @Test
  void bulkLoadsInOppositeOrdersDoNotDeadlock() {
    List<Integer> keys = IntStream.range(0, 20).boxed().toList();
    keys.forEach(key -> database.rows.put(key, key));
    LarderCache<Integer, Integer> cache = rig.create(database::readThrough);

    Task.race(
        4,
        thread -> {
          Set<Integer> ordered =
              new TreeSet<>(Comparator.comparingInt(key -> thread % 2 == 0 ? key : -key));
          ordered.addAll(keys);
          for (int round = 0; round < 300; round++) {
            assertThat(cache.getAll(ordered)).isEqualTo(database.rows);
            cache.clear();
          }
        });
  }

  @Test
  void aNullAmongTheKeysFailsBeforeAnyLoad() {
    LarderCache<Integer, Integer> cache = rig.create(database::readThrough);

    assertThatThrownBy(() -> cache.getAll(new LinkedHashSet<>(Arrays.asList(1, null, 2))))
        .isInstanceOf(NullPointerException.class);
    assertThat(database.calls).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false", "true, true"})
  void readThroughAndWriteThroughAreIndependent(boolean reads, boolean writes) {
    LarderCache<Integer, Integer> cache =
        rig.create(
            c ->
                database
                    .writeThrough(database.readThrough(c))
                    .setReadThrough(reads)
                    .setWriteThrough(writes));

    cache.get(1);
    cache.put(2, 2);
    cache.loadAll(Set.of(3), false, null);
    rig.runTasks();

    assertThat(String.join(";", database.calls))
        .isEqualTo((reads ? "load 1;" : "") + (writes ? "write 2=2;" : "") + "loadAll [3]");
  }

  @Test
  void aWriterThatReturnsWithoutEmptyingItsCollectionHasSucceeded() {
    CacheWriter<Integer, Integer> simple =
        new CacheWriter<>() {
          @Override
          public void write(Cache.Entry<? extends Integer, ? extends Integer> entry) {}

          @Override
          public void writeAll(Collection<Cache.Entry<? extends Integer, ? extends Integer>> all) {}

          @Override
          public void delete(Object key) {}

          @Override
          public void deleteAll(Collection<?> keys) {}
        };
    LarderCache<Integer, Integer> cache =
        rig.create(c -> c.setCacheWriterFactory(() -> simple).setWriteThrough(true));

    cache.putAll(Map.of(1, 1, 2, 2));
    assertThat(cache.size()).isEqualTo(2);
    cache.removeAll();
    assertThat(cache.size()).isZero();
  }

  @Test
  void aSynchronousListenerCanUseTwoCachesFromAParallelStream() {
    LarderCache<Integer, Integer> first = rig.create();
    LarderCache<Integer, Integer> second = rig.create();
    ear.then = event -> second.put(event.getKey(), first.get(event.getKey()));
    first.registerCacheEntryListener(ear.synchronous());

    IntStream.range(0, 2_000).parallel().forEach(key -> first.put(key, -key));

    assertThat(Rig.contents(second)).hasSize(2_000).isEqualTo(Rig.contents(first));
  }

  @Test
  void aListenerConfigurationOfAnyClassCanComeAndGo() {
    var configuration =
        new CacheEntryListenerConfiguration<Integer, Integer>() {
          @Override
          public Factory<CacheEntryListener<? super Integer, ? super Integer>>
              getCacheEntryListenerFactory() {
            return () -> ear;
          }

          @Override
          public boolean isOldValueRequired() {
            return false;
          }

          @Override
          public Factory<CacheEntryEventFilter<? super Integer, ? super Integer>>
              getCacheEntryEventFilterFactory() {
            return null;
          }

          @Override
          public boolean isSynchronous() {
            return true;
          }
        };
    LarderCache<Integer, Integer> cache = rig.create();

    cache.registerCacheEntryListener(configuration);
    cache.put(1, 1);
    cache.deregisterCacheEntryListener(configuration);
    cache.put(2, 2);

    assertThat(ear.heard).containsExactly("CREATED 1=1");
  }

  @Test
  void sharingAManagerIsExplainedAndCanBeAvoided() {
    rig.manager.createCache("c", new MutableConfiguration<>());
    CacheManager shared = rig.provider.getCacheManager();

    assertThatThrownBy(() -> shared.createCache("c", new MutableConfiguration<>()))
        .hasMessageContainingAll("already exists", "share a manager");
    try (CachingProvider own = new LarderCachingProvider()) {
      assertThat(own.getCacheManager().getCache("c")).isNull();
    }
    shared.close();
    assertThatThrownBy(() -> rig.manager.getCache("c")).hasMessageContaining("another user");
    assertThat(rig.provider.getCacheManager()).isNotSameAs(shared);
  }

  @Test
  void oneFailureToCloseStopsNothingAndTheUsersExecutorLivesOn() {
    abstract class Broken implements Closeable {
      @Override
      public void close() throws IOException {
        throw new IOException("will not close");
      }
    }
    final class BrokenWeigher extends Broken implements Weigher<Integer, Integer> {
      @Override
      public int weigh(Integer key, Integer value) {
        return 1;
      }
    }
    ExecutorService executor = Executors.newCachedThreadPool();
    rig.<Integer, Integer>create(
        c ->
            database.readThrough(c).setMaximumWeight(1, new BrokenWeigher()).setExecutor(executor));

    rig.manager.close();

    assertThat(database.closes).hasValue(1);
    assertThat(logs.lines()).singleElement().asString().contains("will not close");
    assertThat(executor.isShutdown()).isFalse();
  }

  @Test
  void backgroundWorkGoesOnWhileTheCommonPoolIsSaturated() throws Exception {
    CountDownLatch done = new CountDownLatch(1);
    for (int worker = 0; worker < 2 * ForkJoinPool.getCommonPoolParallelism(); worker++) {
      ForkJoinPool.commonPool().execute(() -> Pause.await(done));
    }
    try {
      database.rows.put(1, 1);
      Cache<Integer, Integer> cache =
          rig.manager.createCache(
              "c",
              database
                  .readThrough(new LarderConfiguration<>())
                  .setTicker(rig.ticker)
                  .setRefreshAfterWrite(Duration.ofSeconds(1))
                  .addCacheEntryListenerConfiguration(ear.asynchronous()));
      var loaded = new CompletionListenerFuture();
      cache.loadAll(Set.of(1), false, loaded);
      loaded.get();
      rig.ticker.advanceSeconds(2);
      cache.get(1);

      Task.eventually("both events", () -> ear.heard.size() == 2);
      assertThat(ear.heard).containsExactly("CREATED 1=1", "UPDATED 1=1>1");
    } finally {
      done.countDown();
    }
  }

  @Test
  void averagesAreInMicrosecondsAndTheGetTimeLeavesOutLoading() {
    LarderCache<Integer, Integer> cache = rig.create(database::readThrough);
    cache.get(0);
    cache.statistics().clear();
    long start = System.nanoTime();
    database.onRead = key -> Task.eventually("50 ms", () -> System.nanoTime() - start > 50_000_000);

    cache.get(1);

    LarderStatistics counted = cache.statistics();
    assertThat(counted.getAverageGetTime() + counted.getAverageLoadTime())
        .isLessThanOrEqualTo((System.nanoTime() - start) / 1000f);
    assertThat(counted.getAverageLoadTime()).isPositive();
    assertThat(List.of(counted.getAveragePutTime(), counted.getAverageRemoveTime()))
        .containsOnly(0f);
  }

  @Test
  void closingRacesWithEveryOperation() {
    for (int round = 0; round < 150; round++) {
      Database<Integer, Integer> rows = new Database<>();
      Ear<Integer, Integer> listener = new Ear<>();
      LarderCache<Integer, Integer> cache =
          rig.create(c -> rows.writeThrough(rows.readThrough(c)).setExecutor(Runnable::run));
      cache.registerCacheEntryListener(listener.asynchronous());
      List<Runnable> operations =
          List.of(
              () -> cache.put(1, 1, Duration.ofSeconds(1)),
              () -> cache.putAll(Map.of(1, 1, 2, 2)),
              () -> cache.getAll(Set.of(1, 3)),
              () -> cache.loadAll(Set.of(1, 2), true, new CompletionListenerFuture()),
              () -> cache.invoke(2, (entry, none) -> entry.getValue()),
              () -> cache.iterator().forEachRemaining(entry -> {}),
              () -> cache.registerCacheEntryListener(listener.synchronous()),
              () -> cache.resize(5),
              cache::removeAll);
      int closeAt = round;

      Task.race(
          3,
          thread -> {
            try {
              for (int step = thread; step < 200; step++) {
                (thread == 0 && step >= closeAt
                        ? (Runnable) cache::close
                        : operations.get(step % 9))
                    .run();
              }
            } catch (IllegalStateException closed) {
              assertThat(closed).hasMessageContaining("is closed");
            }
          });

      assertThat(rows.closes).hasValue(1);
      assertThat(((JCache<?, ?>) cache).engine().heap().size()).isZero();
    }
  }
}
