package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every annotation's pair of exception lists, against a listed type, a subtype and a stranger. */
class ExceptionFilterTest extends Fixture {
  /** The exception is marked as the value, which keeps it out of the key. */
  static class Service {
    @CacheResult(cacheName = "cache")
    String fill() {
      return "value";
    }

    @CacheResult(exceptionCacheName = "cache")
    void resultNeither(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CacheResult(exceptionCacheName = "cache", cachedExceptions = IOException.class)
    void resultIncluded(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CacheResult(exceptionCacheName = "cache", nonCachedExceptions = FileNotFoundException.class)
    void resultExcluded(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CacheResult(
        exceptionCacheName = "cache",
        cachedExceptions = IOException.class,
        nonCachedExceptions = FileNotFoundException.class)
    void resultBoth(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CachePut(cacheName = "cache")
    void putNeither(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CachePut(cacheName = "cache", cacheFor = IOException.class)
    void putIncluded(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CachePut(cacheName = "cache", noCacheFor = FileNotFoundException.class)
    void putExcluded(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CachePut(
        cacheName = "cache",
        cacheFor = IOException.class,
        noCacheFor = FileNotFoundException.class)
    void putBoth(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CacheRemove(cacheName = "cache")
    void removeNeither(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CacheRemove(cacheName = "cache", evictFor = IOException.class)
    void removeIncluded(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CacheRemove(cacheName = "cache", noEvictFor = FileNotFoundException.class)
    void removeExcluded(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CacheRemove(
        cacheName = "cache",
        evictFor = IOException.class,
        noEvictFor = FileNotFoundException.class)
    void removeBoth(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CacheRemoveAll(cacheName = "cache")
    void removeAllNeither(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CacheRemoveAll(cacheName = "cache", evictFor = IOException.class)
    void removeAllIncluded(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CacheRemoveAll(cacheName = "cache", noEvictFor = FileNotFoundException.class)
    void removeAllExcluded(@CacheValue Exception failure) throws Exception {
      throw failure;
    }

    @CacheRemoveAll(
        cacheName = "cache",
        evictFor = IOException.class,
        noEvictFor = FileNotFoundException.class)
    void removeAllBoth(@CacheValue Exception failure) throws Exception {
      throw failure;
    }
  }

  @ParameterizedTest
  @CsvSource({
    "Neither, true, true, true",
    "Included, true, true, false",
    "Excluded, true, false, true",
    "Both, true, false, false"
  })
  void anExceptionIsCachedIfTheListsAdmitIt(
      String lists, boolean io, boolean notFound, boolean other) throws Exception {
    assertThat(effects("result" + lists, false)).containsExactly(io, notFound, other);
  }

  @ParameterizedTest
  @CsvSource({
    "Neither, false, false, false",
    "Included, true, true, false",
    "Excluded, true, false, true",
    "Both, true, false, false"
  })
  void aWriteFollowsAnExceptionIfTheListsAdmitIt(
      String lists, boolean io, boolean notFound, boolean other) throws Exception {
    assertThat(effects("put" + lists, false)).containsExactly(io, notFound, other);
    assertThat(effects("remove" + lists, true)).containsExactly(io, notFound, other);
    assertThat(effects("removeAll" + lists, true)).containsExactly(io, notFound, other);
  }

  /** Returns, for each kind of exception, whether a call that throws it changes the cache. */
  private List<Boolean> effects(String name, boolean filled) throws Exception {
    Service service = injector.getInstance(Service.class);
    Method method = Service.class.getDeclaredMethod(name, Exception.class);
    List<Boolean> effects = new ArrayList<>();
    for (Exception failure :
        List.of(new IOException(), new FileNotFoundException(), new IllegalStateException())) {
      service.fill();
      if (!filled) {
        manager.getCache("cache").clear();
      }
      assertThatThrownBy(() -> method.invoke(service, failure)).cause().isSameAs(failure);
      effects.add(valuesIn("cache").isEmpty() == filled);
      manager.getCache("cache").clear();
    }
    return effects;
  }
}
