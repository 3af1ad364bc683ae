package dev.larder.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.ConfigurableApplicationContext;

/** The JSR-107 annotations as Spring implements them, on caches that store by value. */
class JCacheAnnotationsTest {
  private static ConfigurableApplicationContext app;
  private static Reviews reviews;

  @CacheDefaults(cacheName = "reviews")
  static class Reviews {
    @CacheResult(exceptionCacheName = "failures")
    public String get(@CacheKey String key, Callable<String> body) throws Exception {
      return body.call();
    }

    @CacheResult(cacheName = "undeclared")
    public String getUndeclared(String key) {
      return key;
    }

    @CachePut
    public void put(String key, @CacheValue String value) {}

    @CacheRemove
    public void remove(String key) {}

    @CacheRemoveAll
    public void removeAll() {}
  }

  @BeforeAll
  static void start(@TempDir Path directory) throws IOException {
    String settings =
        """
        larder.reviews.maximum-size = 100
        larder.failures.maximum-size = 100
        """;
    app = Apps.onJCache(Apps.settings(directory, settings), Reviews.class);
    reviews = app.getBean(Reviews.class);
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @BeforeEach
  void empty() {
    Apps.cache(app, "reviews").clear();
    Apps.cache(app, "failures").clear();
  }

  @Test
  void cacheResultComputesOnce() throws Exception {
    assertThat(reviews.get("a", () -> "first")).isEqualTo("first");
    assertThat(reviews.get("a", () -> "second")).isEqualTo("first");
  }

  @Test
  void nullIsCached() throws Exception {
    assertThat(reviews.get("a", () -> null)).isNull();
    assertThat(reviews.get("a", () -> "second")).isNull();
  }

  @Test
  void anExceptionCacheRepeatsTheFailure() {
    Callable<String> failing =
        () -> {
          throw new IOException("unreadable");
        };

    assertThatThrownBy(() -> reviews.get("a", failing)).hasMessage("unreadable");
    assertThatThrownBy(() -> reviews.get("a", () -> "recovered"))
        .isInstanceOf(IOException.class)
        .hasMessage("unreadable");
  }

  @Test
  void cachePutAndCacheRemoveActOnTheResultsKey() throws Exception {
    reviews.put("a", "put");
    reviews.put("b", "put");
    reviews.remove("b");

    assertThat(reviews.get("a", () -> "computed")).isEqualTo("put");
    assertThat(reviews.get("b", () -> "computed")).isEqualTo("computed");
  }

  @Test
  void cacheRemoveAllEmptiesTheCache() {
    reviews.put("a", "put");
    assertThat(Apps.cache(app, "reviews")).hasSize(1);

    reviews.removeAll();
    assertThat(Apps.cache(app, "reviews")).isEmpty();
  }

  @Test
  void springCreatesNoCacheForAnAnnotation() {
    assertThatThrownBy(() -> reviews.getUndeclared("a"))
        .hasMessageContaining("Cannot find cache named 'undeclared'");
  }
}
