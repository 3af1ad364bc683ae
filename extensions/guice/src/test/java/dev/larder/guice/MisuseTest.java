package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.inject.ConfigurationException;
import com.google.inject.CreationException;
import com.google.inject.Guice;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MisuseTest extends Fixture {
  static class Misused {
    @CachePut
    void noValue(String key) {}

    @CachePut
    void twoValues(@CacheValue String one, @CacheValue String two) {}

    @CachePut
    void keyOnValue(@CacheKey @CacheValue String both) {}

    @CacheRemove
    void unnamedRemove(String key) {}

    @CacheRemoveAll
    void unnamedRemoveAll() {}

    @CacheResult(cacheName = "same", exceptionCacheName = "same")
    void oneCache() {}

    @CacheResult
    final void closed() {}

    @CacheResult
    static void shared() {}

    @CacheResult
    @SuppressWarnings("unused")
    private void hidden() {}
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      noValue(          | exactly one @CacheValue parameter, but has 0
      twoValues(        | exactly one @CacheValue parameter, but has 2
      keyOnValue(       | @CacheKey on its @CacheValue
      unnamedRemove(    | @CacheRemove with no cache name
      unnamedRemoveAll( | @CacheRemoveAll with no cache name
      oneCache(         | one cache for results and exceptions
      closed(           | is final
      shared(           | is static
      hidden(           | is private
      """)
  void aMisuseIsReportedWithItsMethodBeforeAnyCall(String method, String problem) {
    assertThatThrownBy(() -> injector.getInstance(Misused.class))
        .isInstanceOfSatisfying(
            ConfigurationException.class,
            e ->
                assertThat(e.getErrorMessages())
                    .anySatisfy(
                        error ->
                            assertThat(error.getMessage()).contains("Misused." + method, problem)));
  }

  @Test
  void aMisuseInABoundClassStopsTheInjectorFromBeingCreated() {
    assertThatThrownBy(
            () ->
                Guice.createInjector(
                    new CacheAnnotationsModule(manager), binder -> binder.bind(Misused.class)))
        .isInstanceOf(CreationException.class)
        .hasMessageContaining("noValue");
  }
}
