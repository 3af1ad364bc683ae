package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Database;
import dev.larder.testing.Logs;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.integration.CompletionListener;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.timer.Timer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What happens as one cache closes: to its background loads, and to the names of its MBeans. */
class LifecycleTest {
  private static final String STATISTICS =
      "javax.cache:type=CacheStatistics,CacheManager=larder,Cache=cache0";

  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Rig second = new Rig();
  @RegisterExtension final Rig third = new Rig();
  @RegisterExtension final Logs logs = new Logs();
  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
  private final Database<Integer, String> database = new Database<>();
  private final Queue<String> heard = new ConcurrentLinkedQueue<>();

  private static CompletionListener telling(Consumer<String> outcome) {
    return new CompletionListener() {
      @Override
      public void onCompletion() {
        outcome.accept("done");
      }

      @Override
      public void onException(Exception failure) {
        outcome.accept(failure.getMessage());
      }
    };
  }

  @Test
  void closeWaitsForTheListenerOfARunningLoadAll() {
    Pause pause = new Pause();
    Cache<Integer, String> cache = rig.create(database::readThrough);
    cache.loadAll(Set.of(1), true, telling(outcome -> heard.add(pause.then(outcome))));
    Task.run(rig::runTasks);
    pause.awaitReached();

    Task<?> closing = Task.run(cache::close).awaitBlocked();
    assertThat(database.closes).hasValue(0);
    pause.release();
    closing.join();

    assertThat(heard).containsExactly("done");
  }

  @Test
  void thatListenerMayCloseTheCacheItself() {
    Cache<Integer, String> cache = rig.create(database::readThrough);
    cache.loadAll(Set.of(1), true, telling(outcome -> cache.close()));

    rig.runTasks();

    assertThat(database.closes).hasValue(1);
  }

  private long puts() throws JMException {
    return (Long) server.getAttribute(new ObjectName(STATISTICS), "CachePuts");
  }

  private static Cache<Integer, Integer> withPuts(Rig owner, int puts) {
    Cache<Integer, Integer> cache = owner.create(each -> each.setManagementEnabled(true));
    IntStream.range(0, puts).forEach(key -> cache.put(key, key));
    return cache;
  }

  @Test
  void theNamesOfAClosedCachePassToThoseThatWait() throws Exception {
    var caches = List.of(withPuts(rig, 1), withPuts(second, 2), withPuts(third, 3));
    assertThat(logs.lines()).hasSize(6).allMatch(line -> line.contains("'cache0'"));
    ObjectName all = new ObjectName("*:Cache=cache0,*");

    for (int index = 0; index < caches.size(); index++) {
      assertThat(puts()).isEqualTo(index + 1);
      assertThat(server.queryNames(all, null)).hasSize(3);
      caches.get(index).close();
    }

    assertThat(server.queryNames(all, null)).isEmpty();
  }

  @Test
  void aCacheThatNoLongerWantsANameDoesNotGetItAndIsNotKeptAlive() throws Exception {
    var holder = withPuts(rig, 1);
    withPuts(second, 2);
    second.manager.enableStatistics("cache0", false);
    var closed = new WeakReference<>(third.manager.createCache("cache0", third.configuration()));
    third.manager.close();

    Task.awaitCollected(closed);
    holder.close();

    assertThat(server.isRegistered(new ObjectName(STATISTICS))).isFalse();
  }

  @Test
  void aNameIsTakenOverFromAnyOtherHolder() throws Exception {
    server.registerMBean(new Timer(), new ObjectName(STATISTICS));
    withPuts(rig, 4);

    server.unregisterMBean(new ObjectName(STATISTICS));

    assertThat(puts()).isEqualTo(4);
  }

  @Test
  void aCacheWhoseBeanWasUnregisteredLeavesItsSuccessorsAlone() throws Exception {
    var first = withPuts(rig, 1);
    withPuts(second, 2);
    server.unregisterMBean(new ObjectName(STATISTICS));

    first.close();

    assertThat(puts()).isEqualTo(2);
  }
}
