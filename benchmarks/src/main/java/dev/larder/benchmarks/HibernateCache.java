package dev.larder.benchmarks;

import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import java.util.Map;
import java.util.OptionalLong;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import javax.cache.spi.CachingProvider;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.jspecify.annotations.Nullable;

/** The second-level caches that are measured. Each stores by reference, within one bound. */
public enum HibernateCache {
  EHCACHE,
  CAFFEINE,
  LARDER,
  JCACHE_ON_REDIS,
  LARDER_ON_REDIS;

  static final String REGION = "rows";
  private static final long BOUND = 50_000;

  boolean usesRedis() {
    return this == JCACHE_ON_REDIS || this == LARDER_ON_REDIS;
  }

  /** Returns Hibernate's properties for it. */
  Map<String, Object> settings(@Nullable String redisUri) {
    CachingProvider provider =
        switch (this) {
          case EHCACHE -> new EhcacheCachingProvider();
          case CAFFEINE -> new CaffeineCachingProvider();
          default -> new LarderCachingProvider();
        };
    CacheManager manager = provider.getCacheManager();
    manager.createCache(REGION, configuration(redisUri));
    return Map.of(
        "hibernate.cache.region.factory_class",
        this == LARDER || this == LARDER_ON_REDIS ? "larder" : "jcache",
        "hibernate.javax.cache.cache_manager",
        manager);
  }

  private Configuration<Object, Object> configuration(@Nullable String redisUri) {
    return switch (this) {
      case EHCACHE ->
          Eh107Configuration.fromEhcacheCacheConfiguration(
              CacheConfigurationBuilder.newCacheConfigurationBuilder(
                  Object.class, Object.class, ResourcePoolsBuilder.heap(BOUND)));
      case CAFFEINE ->
          new CaffeineConfiguration<>()
              .setMaximumSize(OptionalLong.of(BOUND))
              .setStoreByValue(false);
      default ->
          new LarderConfiguration<>()
              .setStoreByValue(false)
              .setMaximumSize(BOUND)
              .setRedisUri(redisUri)
              .setAllowedClasses("org.hibernate.**");
    };
  }
}
