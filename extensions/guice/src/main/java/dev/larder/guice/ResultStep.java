package dev.larder.guice;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.function.Supplier;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.GeneratedCacheKey;
import org.jspecify.annotations.Nullable;

/** What a {@link CacheResult} reads from and writes to its caches. */
final class ResultStep {
  private final Declaration<CacheResult> declaration;
  private final boolean skipGet;
  private final ExceptionFilter filter;
  private final Supplier<CacheKeyGenerator> keyGenerator;
  private final Supplier<CacheResolver> resolver;
  private final @Nullable Supplier<CacheResolver> exceptionResolver;

  ResultStep(Class<?> type, Method method, CacheResult result, Collaborators collaborators) {
    var given =
        new Attributes(
            result.cacheName(), result.cacheResolverFactory(), result.cacheKeyGenerator());
    declaration = new Declaration<>(type, method, result, given);
    if (result.exceptionCacheName().equals(declaration.getCacheName())
        && !declaration.attributes().hasResolverFactory()) {
      throw new MisuseException(
          method,
          "has one cache for results and exceptions. Give exceptionCacheName another name.");
    }
    skipGet = result.skipGet();
    filter = new ExceptionFilter(result.cachedExceptions(), result.nonCachedExceptions());
    keyGenerator = collaborators.keyGenerator(declaration);
    resolver = collaborators.resolver(declaration);
    exceptionResolver =
        result.exceptionCacheName().isEmpty() ? null : collaborators.exceptionResolver(declaration);
  }

  Entry prepare(Object target, @Nullable Object[] arguments) {
    return new Entry(new Call<>(declaration, target, arguments));
  }

  /** Methods may share an exception cache without sharing their checked exceptions. */
  private boolean mayThrow(Throwable failure) {
    return failure instanceof RuntimeException
        || failure instanceof Error
        || Arrays.stream(declaration.getMethod().getExceptionTypes())
            .anyMatch(type -> type.isInstance(failure));
  }

  /** The place of one call's outcome. */
  final class Entry {
    private final GeneratedCacheKey key;
    private final ResolvedCache values;
    private final @Nullable ResolvedCache exceptions;

    private Entry(Call<CacheResult> call) {
      key = call.keyFrom(keyGenerator.get());
      values = new ResolvedCache(call, resolver.get());
      exceptions =
          exceptionResolver == null ? null : new ResolvedCache(call, exceptionResolver.get());
    }

    /** Returns the cached value, throws the cached exception, or returns null for a miss. */
    @Nullable Object recall() throws Throwable {
      if (skipGet) {
        return null;
      }
      // The value comes first, so that a later put overrules an earlier failure.
      Object value = values.get().get(key);
      if (value == null
          && exceptions != null
          && exceptions.get().get(key) instanceof Throwable failure
          && mayThrow(failure)) {
        throw failure;
      }
      return value;
    }

    void store(@Nullable Object value) {
      if (value != null || skipGet) {
        values.replace(key, value);
      }
    }

    void storeFailure(Throwable failure) {
      if (exceptions != null && filter.admits(failure)) {
        exceptions.get().put(key, failure);
      }
    }
  }
}
