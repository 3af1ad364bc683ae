package dev.larder.examples.shop;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Starts Boot applications, on the starter or on Spring's own JCache adapter. With the adapter,
 * each settings file has its own URI, and so its own manager.
 */
final class Apps {
  private Apps() {}

  /** Boot without a database, to start faster. The names are Boot 4's and Boot 3's. */
  @EnableCaching
  @EnableAutoConfiguration(
      excludeName = {
        "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration",
        "org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration"
      })
  static class CachingOnly {}

  /** Writes a settings file, and returns its URI. */
  static String settings(Path directory, String text) throws IOException {
    Path file = Files.createTempFile(directory, "larder", ".properties");
    return Files.writeString(file, text).toUri().toString();
  }

  static SpringApplicationBuilder onStarter(Class<?>... beans) {
    return new SpringApplicationBuilder(CachingOnly.class).sources(beans);
  }

  static SpringApplicationBuilder onJCache(Class<?>... beans) {
    return onStarter(beans).profiles("jcache");
  }

  static ConfigurableApplicationContext onJCache(String settings, Class<?>... beans) {
    return onJCache(beans).run("--spring.cache.jcache.config=" + settings);
  }

  static ConfigurableApplicationContext shopOnJCache(String settings, String... arguments) {
    Stream<String> both =
        Stream.of(
            "--spring.cache.jcache.config=" + settings,
            "--spring.jpa.properties.hibernate.javax.cache.uri=" + settings);
    return new SpringApplicationBuilder(Shop.class)
        .profiles("jcache")
        .run(Stream.concat(both, Stream.of(arguments)).toArray(String[]::new));
  }

  static Cache<Object, Object> cache(ApplicationContext app, String name) {
    return app.getBean(CacheManager.class).getCache(name);
  }
}
