package dev.larder.guice;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Set;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.annotation.CacheInvocationParameter;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.GeneratedCacheKey;
import org.jspecify.annotations.Nullable;

/** One call, as key generators and resolvers see it. */
final class Call<A extends Annotation> implements CacheKeyInvocationContext<A> {
  private final Declaration<A> declaration;
  private final Object target;
  private final @Nullable Object[] arguments;

  Call(Declaration<A> declaration, Object target, @Nullable Object[] arguments) {
    this.declaration = declaration;
    this.target = target;
    this.arguments = arguments;
  }

  GeneratedCacheKey keyFrom(CacheKeyGenerator generator) {
    return present(generator.generateCacheKey(this), "key");
  }

  Cache<Object, Object> cacheFrom(CacheResolver resolver) {
    return present(resolver.resolveCache(this), "cache");
  }

  private <T> T present(@Nullable T answer, String what) {
    if (answer == null) {
      throw new CacheException(
          "The " + what + " for a call of " + Annotations.nameOf(getMethod()) + " is null");
    }
    return answer;
  }

  @Override
  public CacheInvocationParameter[] getAllParameters() {
    return declaration.parameters().all(arguments);
  }

  @Override
  public CacheInvocationParameter[] getKeyParameters() {
    return declaration.parameters().keys(arguments);
  }

  @Override
  public @Nullable CacheInvocationParameter getValueParameter() {
    return getCacheAnnotation() instanceof CachePut
        ? declaration.parameters().value(arguments)
        : null;
  }

  @Override
  public Object getTarget() {
    return target;
  }

  @Override
  public Method getMethod() {
    return declaration.getMethod();
  }

  @Override
  public Set<Annotation> getAnnotations() {
    return declaration.getAnnotations();
  }

  @Override
  public A getCacheAnnotation() {
    return declaration.getCacheAnnotation();
  }

  @Override
  public String getCacheName() {
    return declaration.getCacheName();
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    if (!type.isInstance(this)) {
      throw new IllegalArgumentException("An invocation context is not a " + type.getName());
    }
    return type.cast(this);
  }
}
