package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Database;
import dev.larder.testing.Logs;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CompletionListenerFuture;
import javax.cache.spi.CachingProvider;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ManagerTest {
  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();
  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();

  private Set<ObjectName> beans() throws JMException {
    return server.queryNames(new ObjectName("javax.cache:*"), null);
  }

  @Test
  void theConfigurationIsACopyThatCannotBeChanged() {
    var given = new LarderConfiguration<String, String>().setMaximumSize(5);
    var cache = rig.manager.createCache("c", given);
    given.setMaximumSize(6);
    rig.manager.enableStatistics("c", true);

    LarderConfiguration<?, ?> shown = cache.getConfiguration(LarderConfiguration.class);

    assertThat(shown.getMaximumSize()).hasValue(5);
    assertThat(shown.isStatisticsEnabled()).isTrue();
    assertThatThrownBy(() -> shown.setReadThrough(true))
        .isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void statisticsCanBeSwitchedOnABareCache() {
    LarderCache<String, String> cache =
        rig.create(c -> c.setStoreByValue(false).setStatisticsEnabled(false));
    cache.put("k", "v");
    cache.get("k");
    assertThat(cache.statistics().getCacheGets()).isZero();
    assertThat(cache.statistics().getAverageGetTime()).isZero();

    rig.manager.enableStatistics(cache.getName(), true);
    IntStream.range(0, 1_000).forEach(n -> cache.get(n % 4 == 0 ? "none" : "k"));

    assertThat(cache.statistics().getCacheHitPercentage()).isEqualTo(75);
    assertThat(cache.statistics().getAverageGetTime()).isPositive();
    rig.manager.enableStatistics(cache.getName(), false);
    cache.close();
    assertThatThrownBy(() -> cache.get("k")).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void anyNameWorksInJmxAndACollisionCostsOnlyTheLatecomer() throws Exception {
    for (String name : List.of("a:b", "a=b", "x*\"?", "p.C.m(A,B)", "", "two\nlines")) {
      rig.manager.createCache(name, new MutableConfiguration<>().setStatisticsEnabled(true));
    }
    assertThat(beans()).hasSize(5);
    assertThat(logs.lines()).singleElement().asString().contains("Cache=a.b");

    rig.manager.destroyCache("a=b");
    rig.manager.getCache("a:b").get("k");

    var name = new ObjectName("javax.cache:type=CacheStatistics,CacheManager=larder,Cache=a.b");
    assertThat(server.getAttribute(name, "CacheMisses")).isEqualTo(1L);
  }

  @Test
  void anObjectInSeveralRolesIsClosedOnce() {
    var database = new Database<String, String>();
    LarderCache<String, String> cache =
        rig.create(configuration -> database.writeThrough(database.readThrough(configuration)));

    cache.close();
    rig.manager.close();

    assertThat(database.closes).hasValue(1);
  }

  @Test
  void aFailedCreationIsRolledBack() throws Exception {
    var database = new Database<String, String>();
    var broken =
        database
            .readThrough(rig.configuration())
            .addCacheEntryListenerConfiguration(
                new MutableCacheEntryListenerConfiguration<>(() -> null, null, false, true));

    assertThatThrownBy(() -> rig.manager.createCache("c", broken))
        .hasMessageContaining("no listener");

    assertThat(database.closes).hasValue(1);
    assertThat(beans()).isEmpty();
    assertThat(rig.manager.getCacheNames()).isEmpty();
  }

  @Test
  void closingAnOldHandleSparesANewCacheOfThatName() throws Exception {
    var old = rig.manager.createCache("c", rig.configuration());
    old.close();
    var fresh = rig.manager.createCache("c", rig.configuration());

    old.close();

    assertThat(rig.manager.getCache("c")).isSameAs(fresh);
    assertThat(beans()).hasSize(1);
  }

  @Test
  void closingWaitsForARunningLoadAllBeforeItClosesTheLoader() {
    var database = new Database<String, String>();
    Pause pause = new Pause();
    database.onRead = key -> pause.here();
    LarderCache<String, String> cache = rig.create(database::readThrough);
    cache.loadAll(Set.of("k"), false, new CompletionListenerFuture());
    var load = Task.run(rig::runTasks);
    pause.awaitReached();

    var closing = Task.run(cache::close).awaitBlocked();
    assertThat(database.closes).hasValue(0);
    pause.release();

    load.join();
    closing.join();
    assertThat(database.closes).hasValue(1);
  }

  @Test
  void noCacheOrBeanSurvivesARaceWithClose() throws Exception {
    for (int round = 0; round < 300; round++) {
      CacheManager manager = rig.provider.getCacheManager();
      Queue<Cache<?, ?>> made = new ConcurrentLinkedQueue<>();
      Task.race(
          3,
          thread -> {
            try {
              switch (thread) {
                case 0 -> rig.provider.close();
                case 1 -> made.add(manager.createCache("c", rig.configuration()));
                default -> manager.enableManagement("c", true);
              }
            } catch (IllegalStateException closed) {
              assertThat(manager.isClosed()).isTrue();
            }
          });

      assertThat(made).allMatch(Cache::isClosed);
      assertThat(beans()).isEmpty();
    }
  }

  @Test
  void theDefaultLoaderIsTheContextLoaderOfCreationAndIsHeldWeakly() {
    var reference = new AtomicReference<WeakReference<ClassLoader>>();
    CachingProvider provider =
        Task.call(
                () -> {
                  ClassLoader loader = new ClassLoader() {};
                  reference.set(new WeakReference<>(loader));
                  Thread.currentThread().setContextClassLoader(loader);
                  var created = new LarderCachingProvider();
                  LarderCache.of(
                          created.getCacheManager().createCache("c", new MutableConfiguration<>()))
                      .put(1, 1, Duration.ofHours(1));
                  assertThat(created.getDefaultClassLoader()).isSameAs(loader);
                  return created;
                })
            .join();

    Task.awaitCollected(reference.get());
    provider.close();
  }
}
