package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;

import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.junit.jupiter.api.Test;

class ClassLevelTest extends Fixture {
  @CacheResult(cacheName = "cache")
  static class Reader {
    int calls;

    public int read(String key) {
      return ++calls;
    }

    @CacheRemove(cacheName = "cache")
    public int remove(String key) {
      return ++calls;
    }

    public void touch(String key) {
      calls++;
    }

    int internal(String key) {
      return ++calls;
    }

    @Override
    public String toString() {
      return "calls: " + calls;
    }
  }

  @CachePut(cacheName = "cache")
  static class Writer {
    public void put(String key, @CacheValue int value) {}

    public void other(String key) {}
  }

  @CacheRemove(cacheName = "cache")
  static class Remover {
    public void remove(String key) {}
  }

  @CacheRemoveAll(cacheName = "cache")
  static class Clearer {
    public void clear() {}
  }

  @Test
  void anAnnotationOnAClassCoversItsPublicMethods() {
    Reader reader = injector.getInstance(Reader.class);
    Writer writer = injector.getInstance(Writer.class);
    writer.put("a", 10);
    writer.put("b", 20);
    writer.other("b");
    assertThat(reader.read("a")).isEqualTo(10);
    injector.getInstance(Remover.class).remove("a");
    assertThat(valuesIn("cache")).containsExactly(20);
    injector.getInstance(Clearer.class).clear();
    assertThat(valuesIn("cache")).isEmpty();
  }

  @Test
  void aMethodsOwnAnnotationReplacesThatOfItsClass() {
    Reader reader = injector.getInstance(Reader.class);
    reader.read("a");
    assertThat(reader.remove("a")).isEqualTo(2);
    assertThat(valuesIn("cache")).isEmpty();
  }

  @Test
  void voidNonPublicAndObjectMethodsAreLeftAlone() {
    Reader reader = injector.getInstance(Reader.class);
    reader.read("a");
    assertThat(reader).hasToString("calls: 1");
    reader.touch("a");
    reader.internal("a");
    assertThat(reader).hasToString("calls: 3");
  }
}
