package dev.larder.spring;

import java.util.List;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.cache.CacheManager;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Gives an application context a Larder manager of its own, as a {@code javax.cache.CacheManager},
 * and Spring's {@link CacheManager} on it. Each stands down for a bean of the application's.
 */
@AutoConfiguration(
    beforeName = {
      BootTypes.CACHE_3 + "CacheAutoConfiguration",
      BootTypes.CACHE_4 + "CacheAutoConfiguration"
    })
// In this order, since each asks for the beans of those before it.
@Import({
  Beans.JCacheManager.class,
  Beans.SpringManager.class,
  Beans.Hibernate.class,
  Beans.Meters.class,
  Beans.Health.class
})
public final class LarderAutoConfiguration {
  LarderAutoConfiguration() {}

  @Bean
  static LastToClose larderLastToClose() {
    return new LastToClose();
  }

  @Bean
  SmartInitializingSingleton larderUnreadSettings(
      ConfigurableEnvironment environment, ConfigurableListableBeanFactory beans) {
    return () -> {
      List<String> unread =
          beans.containsBean(Beans.MANAGER)
              ? List.of()
              : new EnvironmentSettings(environment).keys();
      // Every manager reads the system properties.
      unread.stream()
          .filter(key -> System.getProperty(key) == null)
          .findFirst()
          .ifPresent(
              key ->
                  Log.warn(
                      ("'%s' and Larder's other keys in Spring's properties are not read, since"
                              + " the application has a javax.cache.CacheManager of its own or has"
                              + " chosen Boot's JCache set-up")
                          .formatted(key),
                      null));
    };
  }
}
