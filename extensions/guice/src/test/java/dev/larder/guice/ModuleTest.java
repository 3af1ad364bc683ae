package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.inject.Guice;
import com.google.inject.Injector;
import com.google.inject.util.Modules;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.annotation.CacheResult;
import javax.inject.Inject;
import org.junit.jupiter.api.Test;

class ModuleTest extends Fixture {
  static class Service {
    final AtomicInteger calls = new AtomicInteger();

    @CacheResult(cacheName = "cache")
    int count(String key) {
      return calls.incrementAndGet();
    }
  }

  static class Eager {
    @Inject
    Eager(Service service) {
      service.count("warm");
    }
  }

  @Test
  void theGivenManagerIsBound() {
    assertThat(injector.getInstance(CacheManager.class)).isSameAs(manager);
  }

  @Test
  void theDefaultManagerIsBoundAndLookedUpAgainOnceClosed() {
    Injector defaults = Guice.createInjector(new CacheAnnotationsModule());
    Service service = defaults.getInstance(Service.class);
    service.count("a");
    try (CacheManager first = Caching.getCachingProvider().getCacheManager()) {
      assertThat(defaults.getInstance(CacheManager.class)).isSameAs(first);
    }
    assertThat(List.of(service.count("a"), service.count("a"))).containsExactly(2, 2);
    try (CacheManager second = defaults.getInstance(CacheManager.class)) {
      assertThat(second.getCacheNames()).containsExactly("cache");
    }
  }

  @Test
  void aGivenManagerThatIsClosedIsNotReplaced() {
    Service service = injector.getInstance(Service.class);
    service.count("a");
    manager.close();
    assertThatThrownBy(() -> service.count("a"))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("closed");
  }

  @Test
  void aClosedCacheIsLookedUpAgain() {
    Service service = injector.getInstance(Service.class);
    service.count("a");
    manager.getCache("cache").close();
    assertThat(List.of(service.count("a"), service.count("a"))).containsExactly(2, 2);
  }

  @Test
  void anOverriddenManagerBindingIsUsed() {
    Guice.createInjector(
            Modules.override(new CacheAnnotationsModule())
                .with(binder -> binder.bind(CacheManager.class).toInstance(manager)))
        .getInstance(Service.class)
        .count("a");
    assertThat(valuesIn("cache")).containsExactly(1);
  }

  @Test
  void installingTheModuleTwiceInterceptsOnce() {
    Injector twice =
        Guice.createInjector(
            new CacheAnnotationsModule(manager), new CacheAnnotationsModule(manager));
    twice.getInstance(InheritanceTest.Direct.class).find("a");
    assertThat(twice.getInstance(InheritanceTest.CountingKeys.class).calls).isEqualTo(1);
  }

  @Test
  void cachingWorksWhileAStrictInjectorIsBeingCreated() {
    Guice.createInjector(
        new CacheAnnotationsModule(manager),
        binder -> {
          binder.requireExplicitBindings();
          binder.bind(Service.class);
          binder.bind(Eager.class).asEagerSingleton();
        });
    assertThat(valuesIn("cache")).containsExactly(1);
  }

  @Test
  void twoFirstCallsThatBothCreateTheCacheBothSucceed() throws Exception {
    CountDownLatch bothFoundNothing = new CountDownLatch(2);
    // The real manager, with each creation held back until the other thread is about to create too.
    var held =
        (CacheManager)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {CacheManager.class},
                (proxy, method, arguments) -> {
                  if (method.getName().equals("createCache")) {
                    bothFoundNothing.countDown();
                    bothFoundNothing.await();
                  }
                  try {
                    return method.invoke(manager, arguments);
                  } catch (ReflectiveOperationException e) {
                    throw e.getCause();
                  }
                });
    Service service =
        Guice.createInjector(new CacheAnnotationsModule(held)).getInstance(Service.class);
    ExecutorService threads = Executors.newFixedThreadPool(2);
    try {
      Future<Integer> one = threads.submit(() -> service.count("a"));
      Future<Integer> two = threads.submit(() -> service.count("b"));
      assertThat(List.of(one.get(), two.get())).containsExactlyInAnyOrder(1, 2);
    } finally {
      threads.shutdownNow();
    }
    assertThat(valuesIn("cache")).containsExactlyInAnyOrder(1, 2);
  }
}
