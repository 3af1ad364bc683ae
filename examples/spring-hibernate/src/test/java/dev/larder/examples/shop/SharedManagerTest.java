package dev.larder.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCachingProvider;
import jakarta.persistence.EntityManagerFactory;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.annotation.Bean;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;

/** Two application contexts in one JVM, as in a test suite, without the starter. */
class SharedManagerTest {
  @TempDir Path directory;

  static class OwnManager {
    @Bean
    CacheManager jCacheManager() {
      return new LarderCachingProvider().getCacheManager(URI.create("caches.properties"), null);
    }
  }

  /** Does the job of a HibernatePropertiesCustomizer, whose package differs in Boot 3 and 4. */
  record HandOver(ObjectProvider<CacheManager> manager) implements BeanPostProcessor {
    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
      if (bean instanceof LocalContainerEntityManagerFactoryBean jpa) {
        jpa.getJpaPropertyMap().put("hibernate.javax.cache.cache_manager", manager.getObject());
      }
      return bean;
    }
  }

  @Test
  void contextsWithOneUriShareEntriesAndTheFirstToCloseClosesBoth() throws Exception {
    String settings = Apps.settings(directory, "larder.notes.maximum-size = 10");
    try (var survivor = Apps.onJCache(settings, Notes.class)) {
      Notes notes = survivor.getBean(Notes.class);
      try (var other = Apps.onJCache(settings, Notes.class)) {
        other.getBean(Notes.class).put("a", "the other's");
        assertThat(notes.get("a", () -> "own")).isEqualTo("the other's");
      }

      assertThatThrownBy(() -> notes.get("a", () -> "own"))
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContaining("closed");
    }
  }

  @Test
  void aSecondContextCannotCreateTheSameCacheNames() throws IOException {
    String[] arguments = {
      "--spring.cache.jcache.config=" + Apps.settings(directory, ""),
      "--spring.cache.cache-names=notes"
    };
    try (var first = Apps.onJCache().run(arguments)) {
      assertThatThrownBy(() -> Apps.onJCache().run(arguments))
          .rootCause()
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("already exists");
    }
  }

  @Test
  void aProviderOfItsOwnIsolatesAContext() {
    try (var survivor = Apps.onJCache(OwnManager.class).run()) {
      try (var other = Apps.onJCache(OwnManager.class).run()) {
        Apps.cache(other, "labels").put("a", "the other's");
        assertThat(Apps.cache(survivor, "labels").get("a")).isNull();
      }

      var spring = survivor.getBean(org.springframework.cache.CacheManager.class);
      spring.getCache("labels").put("a", "own");
      assertThat(Apps.cache(survivor, "labels").get("a")).isEqualTo("own");
    }
  }

  @Test
  void bootIgnoresCacheNamesWhenTheManagerIsABean() {
    try (var app = Apps.onJCache(OwnManager.class).run("--spring.cache.cache-names=notes")) {
      assertThat(app.getBean(CacheManager.class).getCacheNames())
          .contains("labels")
          .doesNotContain("notes");
    }
  }

  @Test
  void hibernateUsesAndClosesAManagerThatItIsHanded() {
    try (var app =
        new SpringApplicationBuilder(Shop.class, OwnManager.class, HandOver.class)
            .profiles("jcache")
            .run()) {
      app.getBean(Catalog.class).addShelf("novels");
      assertThat(Apps.cache(app, Shelf.class.getName())).hasSize(1);

      CacheManager manager = app.getBean(CacheManager.class);
      app.getBean(EntityManagerFactory.class).unwrap(SessionFactory.class).close();
      assertThat(manager.isClosed()).isTrue();
    }
  }
}
