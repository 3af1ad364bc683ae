package dev.larder.guice;

import java.lang.reflect.Method;
import java.util.function.Supplier;
import javax.cache.annotation.CacheInvocationParameter;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.GeneratedCacheKey;
import org.jspecify.annotations.Nullable;

/** What a {@link CachePut}, {@link CacheRemove} or {@link CacheRemoveAll} does to its cache. */
final class WriteStep {
  private final Declaration<?> declaration;
  private final boolean afterInvocation;
  private final ExceptionFilter filter;
  private final Supplier<CacheKeyGenerator> keyGenerator;
  private final Supplier<CacheResolver> resolver;

  private WriteStep(
      Declaration<?> declaration,
      boolean afterInvocation,
      ExceptionFilter filter,
      Collaborators collaborators) {
    this.declaration = declaration;
    this.afterInvocation = afterInvocation;
    this.filter = filter;
    keyGenerator = collaborators.keyGenerator(declaration);
    resolver = collaborators.resolver(declaration);
  }

  static WriteStep put(Class<?> type, Method method, CachePut put, Collaborators collaborators) {
    var given =
        new Attributes(put.cacheName(), put.cacheResolverFactory(), put.cacheKeyGenerator());
    var declaration = new Declaration<>(type, method, put, given);
    int values = declaration.parameters().valueCount();
    if (values != 1) {
      throw new MisuseException(
          method,
          "has @CachePut, which needs exactly one @CacheValue parameter, but has " + values + ".");
    }
    var filter = new ExceptionFilter(put.cacheFor(), put.noCacheFor());
    return new WriteStep(declaration, put.afterInvocation(), filter, collaborators);
  }

  static WriteStep remove(
      Class<?> type, Method method, CacheRemove remove, Collaborators collaborators) {
    var given =
        new Attributes(
            remove.cacheName(), remove.cacheResolverFactory(), remove.cacheKeyGenerator());
    var declaration = named(new Declaration<>(type, method, remove, given));
    var filter = new ExceptionFilter(remove.evictFor(), remove.noEvictFor());
    return new WriteStep(declaration, remove.afterInvocation(), filter, collaborators);
  }

  static WriteStep removeAll(
      Class<?> type, Method method, CacheRemoveAll remove, Collaborators collaborators) {
    var given =
        new Attributes(remove.cacheName(), remove.cacheResolverFactory(), CacheKeyGenerator.class);
    var declaration = named(new Declaration<>(type, method, remove, given));
    var filter = new ExceptionFilter(remove.evictFor(), remove.noEvictFor());
    return new WriteStep(declaration, remove.afterInvocation(), filter, collaborators);
  }

  /**
   * Removing from a cache named after the removing method would leave the intended one stale, with
   * no sign of it. A resolver factory may have no use for a name, so it is let through.
   */
  private static Declaration<?> named(Declaration<?> removal) {
    Attributes attributes = removal.attributes();
    if (attributes.cacheName().isEmpty() && !attributes.hasResolverFactory()) {
      throw new MisuseException(
          removal.getMethod(),
          "has @%s with no cache name. Set cacheName there or in @CacheDefaults."
              .formatted(removal.getCacheAnnotation().annotationType().getSimpleName()));
    }
    return removal;
  }

  boolean isAfterInvocation() {
    return afterInvocation;
  }

  boolean appliesDespite(Throwable failure) {
    return !filter.isEmpty() && filter.admits(failure);
  }

  /** Fixes the key now, before the method can change its arguments, and returns the write. */
  Runnable prepare(Object target, @Nullable Object[] arguments) {
    Call<?> call = new Call<>(declaration, target, arguments);
    ResolvedCache cache = new ResolvedCache(call, resolver.get());
    if (declaration.getCacheAnnotation() instanceof CacheRemoveAll) {
      return () -> cache.get().removeAll();
    }
    GeneratedCacheKey key = call.keyFrom(keyGenerator.get());
    CacheInvocationParameter value = call.getValueParameter();
    return value == null
        ? () -> cache.get().remove(key)
        : () -> cache.replace(key, value.getValue());
  }
}
