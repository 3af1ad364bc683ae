package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.annotation.Annotation;
import java.util.List;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.GeneratedCacheKey;
import javax.inject.Singleton;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InheritanceTest extends Fixture {
  interface Finder<K, V> {
    V find(K key);
  }

  @Singleton
  static class CountingKeys implements CacheKeyGenerator {
    int calls;

    @Override
    public GeneratedCacheKey generateCacheKey(
        CacheKeyInvocationContext<? extends Annotation> call) {
      calls++;
      return new ArgumentsKey(call);
    }
  }

  static class Direct implements Finder<String, Integer> {
    int calls;

    @Override
    @CacheResult(cacheKeyGenerator = CountingKeys.class)
    public Integer find(String key) {
      return ++calls;
    }
  }

  static class Base {
    int calls;

    @CacheResult(cacheKeyGenerator = CountingKeys.class)
    public Integer find(String key) {
      return ++calls;
    }
  }

  /** Has bridges to its inherited method, both for the interface and for visibility. */
  public static class Inherited extends Base implements Finder<String, Integer> {}

  abstract static class Repository<T> {
    abstract T load();

    @CacheResult
    T find(long id) {
      return load();
    }

    @CacheRemoveAll
    void clear() {}
  }

  @CacheDefaults(cacheName = "words")
  static class Words extends Repository<String> {
    @Override
    String load() {
      return "one";
    }
  }

  @CacheDefaults(cacheName = "numbers")
  static class Numbers extends Repository<Integer> {
    @Override
    Integer load() {
      return 1;
    }
  }

  interface WithDefault {
    @CacheResult(cacheName = "cache")
    default String echo(String word) {
      return word;
    }
  }

  static class UsingDefault implements WithDefault {}

  static class Overriding implements WithDefault {
    @Override
    public String echo(String word) {
      return word;
    }
  }

  @ParameterizedTest
  @CsvSource({
    "dev.larder.guice.InheritanceTest$Direct, Direct.find(java.lang.String)",
    "dev.larder.guice.InheritanceTest$Inherited, Base.find(java.lang.String)"
  })
  void aCallThroughABridgeIsInterceptedOnce(
      Class<? extends Finder<String, Integer>> type, String name) {
    Finder<String, Integer> finder = injector.getInstance(type);
    assertThat(List.of(finder.find("a"), finder.find("a"))).containsExactly(1, 1);
    assertThat(injector.getInstance(CountingKeys.class).calls).isEqualTo(2);
    assertThat(manager.getCacheNames()).singleElement().asString().endsWith(name);
  }

  @Test
  void aMethodMadeVisibleByABridgeIsInterceptedOnce() {
    Inherited finder = injector.getInstance(Inherited.class);
    assertThat(List.of(finder.find("a"), finder.find("a"))).containsExactly(1, 1);
    assertThat(injector.getInstance(CountingKeys.class).calls).isEqualTo(2);
  }

  @Test
  void subclassesGiveAnInheritedMethodTheirOwnDefaults() {
    assertThat(injector.getInstance(Words.class).find(1)).isEqualTo("one");
    assertThat(injector.getInstance(Numbers.class).find(1)).isEqualTo(1);
    injector.getInstance(Words.class).clear();
    assertThat(valuesIn("words")).isEmpty();
    assertThat(valuesIn("numbers")).containsExactly(1);
  }

  @Test
  void aDefaultMethodIsInterceptedUnlessItIsOverridden() {
    injector.getInstance(UsingDefault.class).echo("inherited");
    injector.getInstance(Overriding.class).echo("overridden");
    assertThat(valuesIn("cache")).containsExactly("inherited");
  }
}
