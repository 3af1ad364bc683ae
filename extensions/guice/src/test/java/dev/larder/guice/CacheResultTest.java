package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import javax.cache.CacheException;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.GeneratedCacheKey;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;

class CacheResultTest extends Fixture {
  private final Service service = injector.getInstance(Service.class);

  static class Service {
    int calls;

    @CacheResult
    int unnamed(String word, int number) {
      return ++calls;
    }

    @CacheResult(cacheName = "results")
    Object read(@CacheKey String key, Object answer) {
      calls++;
      return answer;
    }

    @CacheResult(cacheName = "results", skipGet = true)
    Object refresh(@CacheKey String key, Object answer) {
      return answer;
    }
  }

  @Test
  void theMethodRunsOnceForEachKey() {
    assertThat(List.of(service.unnamed("a", 1), service.unnamed("a", 2), service.unnamed("a", 1)))
        .containsExactly(1, 2, 1);
  }

  @Test
  void theDefaultCacheIsNamedAfterTheMethod() {
    service.unnamed("a", 1);
    assertThat(manager.getCacheNames())
        .containsExactly("dev.larder.guice.CacheResultTest$Service.unnamed(java.lang.String,int)");
  }

  @Test
  void onlyMarkedParametersMakeTheKey() {
    service.read("key", "first");
    assertThat(service.read("key", "second")).isEqualTo("first");
  }

  @Test
  void nullIsReturnedButNotCached() {
    assertThat(service.read("key", null)).isNull();
    assertThat(service.read("key", "found")).isEqualTo("found");
  }

  @Test
  void skipGetRunsTheMethodAndStoresItsResult() {
    service.read("key", "old");
    assertThat(service.refresh("key", "new")).isEqualTo("new");
    assertThat(service.read("key", "unused")).isEqualTo("new");
  }

  @Test
  void skipGetWithANullResultDropsTheOldValue() {
    service.read("key", "old");
    assertThat(service.refresh("key", null)).isNull();
    assertThat(valuesIn("results")).isEmpty();
  }

  @Test
  void aResultThatCannotBeStoredIsReported() {
    assertThatThrownBy(() -> service.read("key", new Object())).isInstanceOf(CacheException.class);
  }

  @Test
  void anExistingCacheKeepsItsConfiguration() {
    manager.createCache(
        "results",
        new MutableConfiguration<GeneratedCacheKey, Object>()
            .setTypes(GeneratedCacheKey.class, Object.class)
            .setStoreByValue(false));
    Object unserializable = new Object();
    service.read("key", unserializable);
    assertThat(service.read("key", "unused")).isSameAs(unserializable);
  }
}
