package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.ArrayList;
import java.util.List;
import javax.cache.CacheException;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.junit.jupiter.api.Test;

class WritesTest extends Fixture {
  private final Service service = injector.getInstance(Service.class);
  private final List<Object> seenByTheMethod = new ArrayList<>();

  @CacheDefaults(cacheName = "cache")
  static class Service {
    Runnable body = () -> {};

    @CacheResult
    String read(String key) {
      return null;
    }

    @CachePut
    void put(String key, @CacheValue Object value) {
      body.run();
    }

    @CachePut(afterInvocation = false)
    void putFirst(@CacheValue String value, int ignored, @CacheKey String key) {
      body.run();
    }

    @CachePut(cacheFor = IllegalStateException.class)
    void putAnyway(String key, @CacheValue Object value) {
      throw new IllegalStateException("original");
    }

    @CacheRemove
    void remove(String key) {
      body.run();
    }

    @CacheRemove(afterInvocation = false)
    void removeFirst(String key) {
      body.run();
    }

    @CacheRemoveAll
    void removeAll() {
      body.run();
    }

    @CacheRemoveAll(afterInvocation = false)
    void removeAllFirst() {
      body.run();
    }
  }

  private void fillAndWatch() {
    service.put("a", "A");
    service.put("b", "B");
    service.body = () -> seenByTheMethod.addAll(valuesIn("cache"));
  }

  @Test
  void aPutFollowsTheMethod() {
    fillAndWatch();
    service.put("a", "new");
    assertThat(seenByTheMethod).containsExactlyInAnyOrder("A", "B");
    assertThat(service.read("a")).isEqualTo("new");
  }

  @Test
  void aPutCanPrecedeTheMethod() {
    fillAndWatch();
    service.putFirst("new", 7, "a");
    assertThat(seenByTheMethod).containsExactlyInAnyOrder("new", "B");
  }

  @Test
  void aRemoveFollowsTheMethod() {
    fillAndWatch();
    service.remove("a");
    assertThat(seenByTheMethod).containsExactlyInAnyOrder("A", "B");
    assertThat(valuesIn("cache")).containsExactly("B");
  }

  @Test
  void aRemoveCanPrecedeTheMethod() {
    fillAndWatch();
    service.removeFirst("a");
    assertThat(seenByTheMethod).containsExactly("B");
  }

  @Test
  void aRemoveAllFollowsTheMethod() {
    fillAndWatch();
    service.removeAll();
    assertThat(seenByTheMethod).containsExactlyInAnyOrder("A", "B");
    assertThat(valuesIn("cache")).isEmpty();
  }

  @Test
  void aRemoveAllCanPrecedeTheMethod() {
    fillAndWatch();
    service.removeAllFirst();
    assertThat(seenByTheMethod).isEmpty();
  }

  @Test
  void puttingNullDropsTheOldValue() {
    service.put("a", "A");
    service.put("a", null);
    assertThat(valuesIn("cache")).isEmpty();
  }

  @Test
  void aFailedPutDoesNotHideTheMethodsException() {
    Throwable thrown = catchThrowable(() -> service.putAnyway("a", new Object()));
    assertThat(thrown).hasMessage("original");
    assertThat(thrown.getSuppressed()).singleElement().isInstanceOf(CacheException.class);
  }

  @Test
  void aCacheDestroyedWhileTheMethodRunsIsCreatedAgain() {
    service.body = () -> manager.destroyCache("cache");
    service.put("a", "A");
    assertThat(service.read("a")).isEqualTo("A");
  }
}
