package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Arrays;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheResult;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;

class DefaultKeyTest extends Fixture {
  private final Service service = injector.getInstance(Service.class);

  @CacheDefaults(cacheName = "cache")
  static class Service {
    int calls;

    @CacheResult
    int count(Object argument) {
      return ++calls;
    }

    @CacheResult
    int sort(int[] numbers) {
      Arrays.sort(numbers);
      return ++calls;
    }
  }

  @Test
  void arraysAreComparedDeeply() {
    service.count(new Object[] {new int[] {1, 2}, null});
    assertThat(service.count(new Object[] {new int[] {1, 2}, null})).isEqualTo(1);
    assertThat(service.count(new Object[] {new int[] {1, 3}, null})).isEqualTo(2);
  }

  @Test
  void nullIsAnArgumentLikeAnyOther() {
    service.count(null);
    assertThat(service.count(null)).isEqualTo(1);
  }

  @Test
  void theKeyIsTakenBeforeTheMethodChangesAnArray() {
    service.sort(new int[] {2, 1});
    assertThat(service.sort(new int[] {2, 1})).isEqualTo(1);
  }

  @Test
  void aCallerMayReuseAnArrayWithACacheThatStoresByReference() {
    manager.createCache("cache", new MutableConfiguration<>().setStoreByValue(false));
    int[][] buffer = {{1}};
    service.count(buffer);
    buffer[0][0] = 2;
    assertThat(service.count(new int[][] {{1}})).isEqualTo(1);
  }

  @Test
  void theKeySurvivesSerialization() throws Exception {
    service.count(new String[] {"a"});
    Object key = manager.getCache("cache").iterator().next().getKey();
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(key);
    }
    try (var in = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
      assertThat(in.readObject()).isEqualTo(key).hasSameHashCodeAs(key).hasToString("[[a]]");
    }
  }
}
