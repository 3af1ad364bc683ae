package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class BackgroundWorkTest {
  @RegisterExtension final Logs logs = new Logs();
  private final FakeTicker ticker = new FakeTicker();
  private final CountDownLatch source = new CountDownLatch(1);
  private final AtomicInteger open = new AtomicInteger();
  private final AtomicInteger mostOpen = new AtomicInteger();
  private final BlockingQueue<ClassLoader> contexts = new LinkedBlockingQueue<>();

  @AfterEach
  void endTheStall() {
    source.countDown();
    Task.eventually("the end of all refreshes", () -> open.get() == 0);
  }

  private Object stalled(Object key) {
    mostOpen.accumulateAndGet(open.incrementAndGet(), Math::max);
    Pause.await(source);
    open.decrementAndGet();
    return "new";
  }

  private LoadingCache<Object, Object> stalledWith(int refreshes) {
    LoadingCache<Object, Object> cache = CacheBuilder.newBuilder().build(this::stalled);
    IntStream.range(0, refreshes).forEach(cache::refresh);
    return cache;
  }

  @Test
  void aCacheRunsThirtyTwoRefreshesAtOnceAndTheRestLater() {
    var cache = stalledWith(400);
    Task.eventually("a full share", () -> open.get() == 32);

    source.countDown();

    Task.eventually("every refresh", () -> cache.size() == 400);
    assertThat(mostOpen).hasValue(32);
  }

  @Test
  void manyStalledCachesLeaveThreadsForAHealthyOne() {
    List<LoadingCache<Object, Object>> stalled = new ArrayList<>();
    IntStream.range(0, 40).forEach(each -> stalled.add(stalledWith(40)));
    LoadingCache<Integer, Integer> healthy = CacheBuilder.newBuilder().build(key -> key);

    IntStream.range(0, 100).forEach(healthy::refresh);

    Task.eventually("the healthy refreshes", () -> healthy.size() == 100);
    assertThat(open.get()).isLessThanOrEqualTo(256 + 40);
    source.countDown();
    Task.eventually("the others", () -> stalled.stream().allMatch(cache -> cache.size() == 40));
  }

  @Test
  void queuedRefreshesOfEntriesThatHaveGoneDoNotPileUp() {
    var cache = stalledWith(32);
    Reference<Object> first = refreshAndRemove(cache, -1);

    IntStream.range(100, 300).forEach(key -> refreshAndRemove(cache, key));

    Task.awaitCollected(first);
    assertThat(source.getCount()).isOne();
  }

  private static Reference<Object> refreshAndRemove(LoadingCache<Object, Object> cache, int key) {
    Object value = new Object();
    cache.put(key, value);
    cache.refresh(key);
    cache.invalidate(key);
    return new WeakReference<>(value);
  }

  private static <T> T under(ClassLoader loader, Callable<T> call) {
    return Task.call(
            () -> {
              Thread.currentThread().setContextClassLoader(loader);
              return call.call();
            })
        .join();
  }

  private String noteContext(Object any) {
    contexts.add(Thread.currentThread().getContextClassLoader());
    return "v";
  }

  private ClassLoader contextOfARefresh(LoadingCache<Object, String> cache, ClassLoader readers) {
    return under(
        readers,
        () -> {
          cache.refresh(new Object());
          return contexts.take();
        });
  }

  @Test
  void aRefreshRunsUnderTheBuildersClassLoaderOrAReadersBelowIt() {
    ClassLoader application = new ClassLoader() {};
    ClassLoader plugin = new ClassLoader(application) {};
    LoadingCache<Object, String> cache =
        under(application, () -> CacheBuilder.newBuilder().build(this::noteContext));

    assertThat(contextOfARefresh(cache, application)).isSameAs(application);
    assertThat(contextOfARefresh(cache, ClassLoader.getSystemClassLoader())).isSameAs(application);
    assertThat(contextOfARefresh(cache, null)).isSameAs(application);
    assertThat(contextOfARefresh(cache, plugin)).isSameAs(plugin);
  }

  @Test
  void theListenerOfAnIdleCacheRunsUnderTheBuildersClassLoader() throws Exception {
    ClassLoader application = new ClassLoader() {};
    Cache<Object, Object> cache =
        under(
            application,
            () ->
                CacheBuilder.newBuilder()
                    .ticker(ticker)
                    .expireAfterWrite(Duration.ofSeconds(1))
                    .removalListener(this::noteContext)
                    .build());

    cache.put(1, 1);
    ticker.advanceSeconds(2);

    assertThat(contexts.take()).isSameAs(application);
    assertThat(cache.size()).isZero();
  }

  @Test
  void aCacheDoesNotKeepItsBuildersClassLoaderAlive() {
    ClassLoader[] application = {new ClassLoader() {}};
    Reference<ClassLoader> reference = new WeakReference<>(application[0]);
    LoadingCache<Object, String> cache =
        under(application[0], () -> CacheBuilder.newBuilder().build(this::noteContext));
    application[0] = null;

    Task.awaitCollected(reference);

    ClassLoader readers = new ClassLoader() {};
    assertThat(contextOfARefresh(cache, readers)).isSameAs(readers);
  }

  @Test
  void eachLogLineOfANamedCacheNamesIt() {
    LoadingCache<Integer, Integer> cache =
        CacheBuilder.from("")
            .name("rates")
            .weigher((key, value) -> 1)
            .executor(Runnable::run)
            .removalListener(removal -> List.of().get(0))
            .build(key -> List.<Integer>of().get(key));

    cache.put(1, 1);
    cache.refresh(1);
    cache.invalidate(1);

    assertThat(logs.lines()).hasSize(3).allMatch(line -> line.startsWith("The cache 'rates': "));
  }
}
