package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import javax.cache.CacheException;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.junit.jupiter.api.Test;

class SeveralAnnotationsTest extends Fixture {
  private final Service service = injector.getInstance(Service.class);

  @CacheDefaults(cacheName = "cache")
  static class Service {
    int calls;

    @CachePut
    @CacheRemoveAll
    void putAlone(String key, @CacheValue String value) {}

    @CacheResult
    @CacheRemove(afterInvocation = false)
    int reload(String key) {
      return ++calls;
    }

    @CacheResult
    @CacheRemoveAll
    int loadAlone(String key) {
      return ++calls;
    }

    @CacheResult(exceptionCacheName = "failures")
    @CachePut(cacheName = "inputs")
    int convert(String key, @CacheValue Object value) {
      return ++calls;
    }
  }

  @Test
  void aRemovalSparesWhatTheSameCallStores() {
    service.putAlone("a", "A");
    service.putAlone("b", "B");
    assertThat(valuesIn("cache")).containsExactly("B");
    service.loadAlone("c");
    assertThat(valuesIn("cache")).containsExactly(1);
  }

  @Test
  void anEarlyRemovalPrecedesTheLookup() {
    assertThat(List.of(service.reload("a"), service.reload("a"))).containsExactly(1, 2);
  }

  @Test
  void aHitSkipsTheWritesThatFollowTheMethod() {
    service.convert("a", "first");
    assertThat(service.convert("a", "second")).isEqualTo(1);
    assertThat(valuesIn("inputs")).containsExactly("first");
  }

  @Test
  void aFailureOfTheCacheIsNotCachedAsTheMethods() {
    assertThatThrownBy(() -> service.convert("a", new Object())).isInstanceOf(CacheException.class);
    assertThat(valuesIn("failures")).isEmpty();
  }
}
