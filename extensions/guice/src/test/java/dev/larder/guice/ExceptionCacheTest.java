package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import javax.cache.CacheException;
import javax.cache.annotation.CacheResult;
import org.junit.jupiter.api.Test;

class ExceptionCacheTest extends Fixture {
  private final Service service = injector.getInstance(Service.class);

  static class Unserializable extends Exception {
    final Object handle = new Object();
  }

  static class Service {
    int calls;
    Exception failure;

    String run() throws Exception {
      calls++;
      if (failure != null) {
        throw failure;
      }
      return "ran";
    }

    @CacheResult(cacheName = "results", cachedExceptions = IOException.class)
    String withoutCache() throws Exception {
      return run();
    }

    @CacheResult(cacheName = "results", exceptionCacheName = "failures")
    String read() throws Exception {
      return run();
    }

    @CacheResult(cacheName = "results", exceptionCacheName = "failures", skipGet = true)
    String refresh() throws Exception {
      return run();
    }

    @CacheResult(cacheName = "results", exceptionCacheName = "failures")
    String declaringNothing() {
      return "ran";
    }
  }

  @Test
  void exceptionsAreNotCachedWithoutAnExceptionCache() {
    service.failure = new IOException();
    assertThatThrownBy(service::withoutCache).isSameAs(service.failure);
    assertThatThrownBy(service::withoutCache).isSameAs(service.failure);
    assertThat(service.calls).isEqualTo(2);
    assertThat(manager.getCacheNames()).containsExactly("results");
  }

  @Test
  void aCachedExceptionIsThrownWithoutRunningTheMethod() {
    service.failure = new IOException("down");
    assertThatThrownBy(service::read).isSameAs(service.failure);
    assertThatThrownBy(service::read).isInstanceOf(IOException.class).hasMessage("down");
    assertThat(service.calls).isEqualTo(1);
  }

  @Test
  void skipGetIgnoresCachedExceptionsButStoresNewOnes() {
    service.failure = new IOException("first");
    assertThatThrownBy(service::read).hasMessage("first");
    service.failure = new IOException("second");
    assertThatThrownBy(service::refresh).hasMessage("second");
    service.failure = null;
    assertThatThrownBy(service::read).hasMessage("second");
  }

  @Test
  void aLaterValueOverrulesACachedException() throws Exception {
    service.failure = new IOException();
    assertThatThrownBy(service::read).isSameAs(service.failure);
    service.failure = null;
    service.refresh();
    assertThat(service.read()).isEqualTo("ran");
  }

  @Test
  void anExceptionThatCannotBeStoredStillReachesTheCaller() {
    service.failure = new Unserializable();
    assertThatThrownBy(service::read).isSameAs(service.failure);
    assertThat(service.failure.getSuppressed()).singleElement().isInstanceOf(CacheException.class);
  }

  @Test
  void aCheckedExceptionIsNotThrownFromAMethodThatDoesNotDeclareIt() {
    service.failure = new IOException();
    assertThatThrownBy(service::read).isSameAs(service.failure);
    assertThat(service.declaringNothing()).isEqualTo("ran");
  }
}
