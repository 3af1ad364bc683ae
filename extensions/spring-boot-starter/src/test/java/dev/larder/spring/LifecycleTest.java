package dev.larder.spring;

import static dev.larder.spring.Apps.app;
import static dev.larder.spring.Apps.configuration;
import static dev.larder.spring.Apps.larder;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCacheManager;
import dev.larder.jcache.LarderConfiguration;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.cache.Cache;
import org.springframework.context.support.GenericApplicationContext;

/** What the start and the end of a context do to its caches. */
class LifecycleTest {
  record Leaver(Rates rates, List<Object> seen) implements DisposableBean {
    @Override
    public void destroy() throws Exception {
      rates.evict("k");
      seen.add(rates.sync("k", () -> "last"));
    }
  }

  @Test
  void aBeanCanUseCachedMethodsAsItIsDestroyed() {
    List<Object> seen = new ArrayList<>();
    List<LarderCacheManager> managers = new ArrayList<>();
    app()
        .withBean(Rates.class)
        .withInitializer(
            context ->
                ((GenericApplicationContext) context)
                    .registerBean(
                        Leaver.class, () -> new Leaver(context.getBean(Rates.class), seen)))
        .run(context -> managers.add(larder(context)));

    assertThat(seen).containsExactly("last");
    assertThat(managers.get(0).isClosed()).isTrue();
  }

  @Test
  void theCachesOfLazyBeansAreMadeAtTheStart() {
    app()
        .withBean(Rates.class)
        .withInitializer(
            context ->
                context.addBeanFactoryPostProcessor(
                    new LazyInitializationBeanFactoryPostProcessor()))
        .run(context -> assertThat(larder(context).getCacheNames()).containsExactly("rates"));
  }

  @Test
  void theLimitsOfAConfigurationBeanPassOverHibernatesTimestamps() {
    app()
        .withBean(
            LarderConfiguration.class,
            () ->
                LarderSpringCacheManager.defaults()
                    .setMaximumSize(5)
                    .setExpireAfterWrite(Duration.ofSeconds(1)))
        .run(
            context -> {
              String region = "default-update-timestamps-region";
              assertThat(Apps.nativeCache(context, region).maximum()).isEqualTo(Long.MAX_VALUE);
              assertThat(configuration(context, region).getExpireAfterWrite()).isEmpty();
              assertThat(configuration(context, "other").getExpireAfterWrite()).isPresent();
            });
  }

  @Test
  void twoConfigurationBeansAreWarnedOfAndAnEmptyBlockIsNoMistake() {
    try (Warnings warnings = new Warnings()) {
      app("larder.books=")
          .withBean("one", LarderConfiguration.class, LarderSpringCacheManager::defaults)
          .withBean("two", LarderConfiguration.class, LarderSpringCacheManager::defaults)
          .run(context -> assertThat(context).hasNotFailed());

      assertThat(warnings.lines).singleElement().asString().contains("[one, two]");
    }
  }

  @Test
  void aResultThatIsRefusedIsNoFaultAfterWhichSpringWouldCallTheMethodAgain() {
    app("larder.*.store-by-value=true")
        .run(
            context ->
                assertThatThrownBy(() -> Apps.cache(context, "any").get("k", Object::new))
                    .isInstanceOf(Cache.ValueRetrievalException.class)
                    .hasStackTraceContaining("java.lang.Object"));
  }
}
