package dev.larder.spring;

import static dev.larder.spring.Apps.app;
import static dev.larder.spring.Apps.cache;
import static dev.larder.spring.Apps.larder;
import static dev.larder.spring.Apps.nativeCache;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCacheManager;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import java.lang.management.ManagementFactory;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.cache.CacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.jcache.JCacheCacheManager;
import org.springframework.cache.support.NoOpCacheManager;
import org.springframework.cache.transaction.TransactionAwareCacheDecorator;

class AutoConfigurationTest {
  @Test
  void theApplicationDecidesTheVersionOfBoot() {
    assertThat(SpringBootVersion.getVersion()).startsWith(Boot.MAJOR_VERSION + ".");
  }

  @Test
  void liveContextsShareNothing() throws Exception {
    var runner = app("spring.cache.cache-names=twins", "spring.application.name=shop: one");
    var beans = new ObjectName("javax.cache:type=CacheStatistics,Cache=twins,*");
    var server = ManagementFactory.getPlatformMBeanServer();
    runner.run(
        first -> {
          cache(first, "twins").put("k", "first");
          runner.run(
              second -> {
                assertThat(server.queryNames(beans, null)).hasSize(2);
                assertThat(cache(second, "twins").get("k")).isNull();
              });
          assertThat(cache(first, "twins").get("k").get()).isEqualTo("first");
        });
    assertThat(server.queryNames(beans, null)).isEmpty();
  }

  @Test
  void listedAndDeclaredCachesAreMadeAtTheStart() {
    app("spring.cache.cache-names=a,b", "larder.c.maximum-size=1", "larder.d.declare=false")
        .run(
            context ->
                assertThat(larder(context).openCaches())
                    .extracting(cache -> cache.getName())
                    .containsExactly("a", "b", "c"));
  }

  @Test
  void aCacheTypeChoosesSpringsManager() {
    app("spring.cache.type=none", "larder.books.maximum-size=1")
        .run(
            context -> {
              assertThat(context).getBean(CacheManager.class).isInstanceOf(NoOpCacheManager.class);
              assertThat(larder(context).openCaches()).isEmpty();
            });
    app("spring.cache.type=simple", "spring.cache.cache-names=a", "larder.b.maximum-size=1")
        .run(
            context -> {
              assertThat(context).hasSingleBean(ConcurrentMapCacheManager.class);
              assertThat(larder(context).getCacheNames()).containsExactly("b");
            });
  }

  @Test
  void theTypeJcacheLeavesAllToBootAndSaysSo() {
    try (var warnings = new Warnings()) {
      app("spring.cache.type=jcache", "larder.books.maximum-size=1")
          .run(
              context -> {
                assertThat(context).hasSingleBean(JCacheCacheManager.class);
                assertThat(context.getBean(CacheManager.class).getCacheNames()).isEmpty();
              });
      assertThat(warnings.lines).singleElement().asString().contains("larder.books.maximum-size");
    }
  }

  @Test
  void theApplicationsOwnSpringManagerIsLeftAlone() {
    app()
        .withBean(ConcurrentMapCacheManager.class, () -> new ConcurrentMapCacheManager())
        .withBean(Rates.class)
        .run(
            context -> {
              assertThat(context).hasSingleBean(CacheManager.class);
              assertThat(larder(context).getCacheNames()).isEmpty();
            });
  }

  @Test
  void theApplicationsOwnJcacheManagerGoesToBoot() {
    app()
        .withBean(
            "own", javax.cache.CacheManager.class, new LarderCachingProvider()::getCacheManager)
        .run(
            context ->
                assertThat(context)
                    .hasSingleBean(javax.cache.CacheManager.class)
                    .hasSingleBean(JCacheCacheManager.class));
  }

  @Test
  void theApplicationsOwnLarderManagerIsUsed() {
    var own = LarderCacheManager.of(new LarderCachingProvider().getCacheManager());
    app("spring.cache.cache-names=a")
        .withBean(LarderCacheManager.class, () -> own)
        .run(context -> assertThat(nativeCache(context, "a").getCacheManager()).isSameAs(own));
  }

  @Test
  void customizersOfTheRightTypeAreApplied() {
    Object creates =
        Boot.jcacheCustomizer(
            manager -> manager.createCache("coded", new LarderConfiguration<>().setMaximumSize(3)));
    app("larder.coded.expire-after-write=1m")
        .withUserConfiguration(Boot.Customizers.class)
        .withInitializer(context -> context.getBeanFactory().registerSingleton("creates", creates))
        .run(
            context -> {
              assertThat(cache(context, "coded"))
                  .isInstanceOf(TransactionAwareCacheDecorator.class);
              assertThat(nativeCache(context, "coded").maximum()).isEqualTo(3);
              assertThat(Apps.configuration(context, "coded").getExpireAfterWrite()).isPresent();
            });
  }

  @Test
  void micrometerAndHibernateAreOptional() {
    app()
        .withClassLoader(new FilteredClassLoader("io.micrometer.core", "org.hibernate"))
        .run(
            context ->
                assertThat(context)
                    .hasSingleBean(LarderSpringCacheManager.class)
                    .doesNotHaveBean("larderCacheMeters")
                    .doesNotHaveBean("larderHibernateSharing"));
  }

  @Test
  void healthCanBeTurnedOff() {
    app("management.health.larder.enabled=false")
        .run(context -> assertThat(context).doesNotHaveBean("larderHealthIndicator"));
  }
}
