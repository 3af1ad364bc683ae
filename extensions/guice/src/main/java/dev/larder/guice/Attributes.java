package dev.larder.guice;

import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheResolverFactory;
import org.jspecify.annotations.Nullable;

/**
 * The attributes that the cache annotations have in common. As in the annotations, an empty name or
 * the interface itself means "not set".
 */
record Attributes(
    String cacheName,
    Class<? extends CacheResolverFactory> resolverFactory,
    Class<? extends CacheKeyGenerator> keyGenerator) {

  Attributes or(@Nullable CacheDefaults defaults) {
    if (defaults == null) {
      return this;
    }
    return new Attributes(
        cacheName.isEmpty() ? defaults.cacheName() : cacheName,
        hasResolverFactory() ? resolverFactory : defaults.cacheResolverFactory(),
        hasKeyGenerator() ? keyGenerator : defaults.cacheKeyGenerator());
  }

  boolean hasResolverFactory() {
    return resolverFactory != CacheResolverFactory.class;
  }

  boolean hasKeyGenerator() {
    return keyGenerator != CacheKeyGenerator.class;
  }
}
