package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.List;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheInvocationContext;
import javax.cache.annotation.CacheInvocationParameter;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.CacheMethodDetails;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import javax.cache.annotation.GeneratedCacheKey;
import javax.inject.Inject;
import javax.inject.Singleton;
import org.junit.jupiter.api.Test;

class CollaboratorsTest extends Fixture {
  private final Log log = injector.getInstance(Log.class);

  record TextKey(String text) implements GeneratedCacheKey {}

  @Singleton
  static class Log {
    final List<String> requests = new ArrayList<>();
    CacheKeyInvocationContext<?> call;
  }

  static class Initial implements CacheKeyGenerator {
    @Inject Log log;

    @Override
    public GeneratedCacheKey generateCacheKey(
        CacheKeyInvocationContext<? extends Annotation> call) {
      log.call = call;
      return new TextKey(call.getKeyParameters()[0].getValue().toString().substring(0, 1));
    }
  }

  static class NoKey implements CacheKeyGenerator {
    @Override
    public GeneratedCacheKey generateCacheKey(
        CacheKeyInvocationContext<? extends Annotation> call) {
      return null;
    }
  }

  static class Elsewhere implements CacheResolverFactory {
    @Inject Log log;
    @Inject CacheManager manager;

    @Override
    public CacheResolver getCacheResolver(CacheMethodDetails<? extends Annotation> details) {
      log.requests.add(details.getCacheName());
      return new NamedCacheResolver(() -> manager, "elsewhere");
    }

    @Override
    public CacheResolver getExceptionCacheResolver(CacheMethodDetails<CacheResult> details) {
      log.requests.add(details.getCacheAnnotation().exceptionCacheName());
      return new NamedCacheResolver(() -> manager, "failed elsewhere");
    }
  }

  static class OnMethods {
    @CacheResult(
        cacheName = "named",
        cacheKeyGenerator = Initial.class,
        cacheResolverFactory = Elsewhere.class)
    String read(String key) {
      return key;
    }

    @CachePut(cacheKeyGenerator = Initial.class, cacheResolverFactory = Elsewhere.class)
    void put(int ignored, @CacheKey String key, @CacheValue CharSequence value) {}

    @CacheRemove(cacheKeyGenerator = Initial.class, cacheResolverFactory = Elsewhere.class)
    void remove(String key) {}

    @CacheRemoveAll(cacheResolverFactory = Elsewhere.class)
    void removeAll() {}

    @CacheResult(
        cacheName = "named",
        exceptionCacheName = "failures",
        cacheResolverFactory = Elsewhere.class)
    String fail() {
      throw new IllegalStateException();
    }
  }

  @CacheDefaults(
      cacheName = "default",
      cacheKeyGenerator = Initial.class,
      cacheResolverFactory = Elsewhere.class)
  static class OnClass {
    @CacheResult
    String read(String key) {
      return key;
    }

    @CacheResult(cacheName = "own", cacheKeyGenerator = NoKey.class)
    String keyless() {
      return "unreached";
    }

    @CacheRemoveAll
    void removeAll() {}
  }

  @Test
  void everyAnnotationUsesItsInjectedGeneratorAndFactory() {
    OnMethods service = injector.getInstance(OnMethods.class);
    service.read("apple");
    assertThat(service.read("apricot")).isEqualTo("apple");
    service.put(0, "bean", "B");
    assertThat(service.read("beet")).isEqualTo("B");
    service.remove("almond");
    assertThat(valuesIn("elsewhere")).containsExactly("B");
    service.removeAll();
    assertThat(valuesIn("elsewhere")).isEmpty();
    assertThat(manager.getCacheNames()).containsExactly("elsewhere");
  }

  @Test
  void aFactoryIsAskedOnceForAMethodAndNotForAnUnnamedExceptionCache() {
    injector.getInstance(OnMethods.class).read("apple");
    injector.getInstance(OnMethods.class).read("bean");
    assertThat(log.requests).containsExactly("named");
  }

  @Test
  void aFactoryChoosesTheExceptionCache() {
    assertThatThrownBy(injector.getInstance(OnMethods.class)::fail)
        .isInstanceOf(IllegalStateException.class);
    assertThat(log.requests).containsExactly("named", "failures");
    assertThat(valuesIn("failed elsewhere")).hasSize(1);
  }

  @Test
  void cacheDefaultsSupplyTheNameGeneratorAndFactory() {
    OnClass service = injector.getInstance(OnClass.class);
    service.read("apple");
    assertThat(manager.getCache("elsewhere").get(new TextKey("a"))).isEqualTo("apple");
    service.removeAll();
    assertThat(valuesIn("elsewhere")).isEmpty();
    assertThat(log.requests).containsExactly("default", "default");
  }

  @Test
  void aMethodsGeneratorOverrulesTheDefaultAndMustGiveAKey() {
    assertThatThrownBy(injector.getInstance(OnClass.class)::keyless)
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("key", "OnClass.keyless()");
  }

  @Test
  void theContextDescribesTheCall() {
    OnMethods service = injector.getInstance(OnMethods.class);
    service.put(7, "key", "value");
    CacheKeyInvocationContext<?> call = log.call;

    assertThat(call.getTarget()).isSameAs(service);
    assertThat(call.getMethod().getDeclaringClass()).isEqualTo(OnMethods.class);
    assertThat(call.getCacheName())
        .endsWith("OnMethods.put(int,java.lang.String,java.lang.CharSequence)");
    assertThat(call.getAnnotations()).containsExactly(call.getCacheAnnotation());
    assertThat(call.getAllParameters())
        .extracting(CacheInvocationParameter::getValue)
        .containsExactly(7, "key", "value");
    assertThat(call.getAllParameters()).isNotSameAs(call.getAllParameters());
    assertThat(call.getKeyParameters())
        .extracting(CacheInvocationParameter::getParameterPosition)
        .containsExactly(1);
    assertThat(call.getValueParameter().getRawType()).isEqualTo(CharSequence.class);
    assertThat(call.getValueParameter().getAnnotations())
        .singleElement()
        .isInstanceOf(CacheValue.class);
    assertThat((Object) call.unwrap(CacheInvocationContext.class)).isSameAs(call);
    assertThatThrownBy(() -> call.unwrap(String.class))
        .isInstanceOf(IllegalArgumentException.class);

    service.read("key");
    assertThat(log.call.getValueParameter()).isNull();
  }
}
