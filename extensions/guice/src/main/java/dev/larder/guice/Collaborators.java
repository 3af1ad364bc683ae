package dev.larder.guice;

import java.util.function.Function;
import java.util.function.Supplier;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;

/**
 * Supplies the key generator and resolvers of a declaration. Each is fetched on first use, because
 * declarations are read while the container is still being built.
 */
final class Collaborators {
  private final Supplier<CacheManager> managers;
  private final Function<Class<?>, Object> container;

  Collaborators(Supplier<CacheManager> managers, Function<Class<?>, Object> container) {
    this.managers = managers;
    this.container = container;
  }

  Supplier<CacheKeyGenerator> keyGenerator(Declaration<?> declaration) {
    Attributes attributes = declaration.attributes();
    return new Once<CacheKeyGenerator>(
        () ->
            attributes.hasKeyGenerator() ? instance(attributes.keyGenerator()) : ArgumentsKey::new);
  }

  Supplier<CacheResolver> resolver(Declaration<?> declaration) {
    return resolver(declaration, declaration.getCacheName(), f -> f.getCacheResolver(declaration));
  }

  private Supplier<CacheResolver> resolver(
      Declaration<?> declaration, String name, Function<CacheResolverFactory, CacheResolver> ask) {
    Attributes attributes = declaration.attributes();
    if (!attributes.hasResolverFactory()) {
      return new Once<>(() -> new NamedCacheResolver(managers, name));
    }
    return new Once<>(
        () -> {
          CacheResolver resolver = ask.apply(instance(attributes.resolverFactory()));
          if (resolver == null) {
            throw new CacheException(
                "The resolver for " + Annotations.nameOf(declaration.getMethod()) + " is null");
          }
          return resolver;
        });
  }

  Supplier<CacheResolver> exceptionResolver(Declaration<CacheResult> declaration) {
    String name = declaration.getCacheAnnotation().exceptionCacheName();
    return resolver(declaration, name, f -> f.getExceptionCacheResolver(declaration));
  }

  private <T> T instance(Class<T> type) {
    return type.cast(container.apply(type));
  }
}
