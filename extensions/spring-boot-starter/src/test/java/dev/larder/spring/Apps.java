package dev.larder.spring;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCacheManager;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.jcache.SettingException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.assertj.AssertableApplicationContext;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.NestedExceptionUtils;

/** Small applications, and ways to look into them. */
final class Apps {
  private Apps() {}

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  @AutoConfigurationPackage
  static class Caching {}

  static ApplicationContextRunner app(String... properties) {
    return new ApplicationContextRunner()
        .withConfiguration(
            AutoConfigurations.of(Boot.CACHE_AUTO_CONFIGURATION, LarderAutoConfiguration.class))
        .withUserConfiguration(Caching.class)
        .withPropertyValues(properties);
  }

  static Cache cache(ApplicationContext context, String name) {
    return context.getBean(CacheManager.class).getCache(name);
  }

  @SuppressWarnings("unchecked")
  static LarderCache<Object, Object> nativeCache(ApplicationContext context, String name) {
    return (LarderCache<Object, Object>) cache(context, name).getNativeCache();
  }

  static LarderConfiguration<?, ?> configuration(ApplicationContext context, String name) {
    return LarderSpringCache.configurationOf(nativeCache(context, name));
  }

  static LarderCacheManager larder(ApplicationContext context) {
    return context.getBean(LarderCacheManager.class);
  }

  static SettingException mistake(AssertableApplicationContext context) {
    assertThat(context).getFailure().rootCause().isInstanceOf(SettingException.class);
    return (SettingException) NestedExceptionUtils.getRootCause(context.getStartupFailure());
  }

  static void await(CountDownLatch latch) {
    try {
      assertThat(latch.await(30, SECONDS)).isTrue();
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** For what another thread or process does with no signal. */
  static void until(BooleanSupplier condition) {
    long deadline = System.nanoTime() + SECONDS.toNanos(30);
    while (!condition.getAsBoolean()) {
      assertThat(deadline - System.nanoTime()).as("time left").isPositive();
      LockSupport.parkNanos(2_000_000);
    }
  }

  static Thread startUntilItWaits(Runnable task) {
    Thread thread = new Thread(task);
    thread.start();
    until(() -> thread.getState().name().matches(".*WAITING|TERMINATED"));
    return thread;
  }
}
