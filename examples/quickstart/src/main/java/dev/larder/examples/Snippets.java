package dev.larder.examples;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderConfiguration;
import java.net.URI;
import java.util.Properties;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;

/**
 * The code in the README and the manual. A test holds each block there to a part of this module.
 */
final class Snippets {
  private Snippets() {}

  static String firstCache() {
    try (CacheManager manager = Caching.getCachingProvider().getCacheManager()) {
      Cache<Long, String> titles =
          manager.createCache(
              "titles",
              new LarderConfiguration<Long, String>()
                  .setMaximumSize(10_000)
                  .setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Duration.TEN_MINUTES))
                  .setStatisticsEnabled(true));
      titles.put(1L, "Middlemarch");
      return titles.get(1L);
    }
  }

  static Cache<Long, String> boundByProperties() {
    Properties settings = new Properties();
    settings.setProperty("larder.*.maximum-size", "10000");
    settings.setProperty("larder.titles.maximum-size", "500");
    CacheManager manager =
        Caching.getCachingProvider().getCacheManager(URI.create("urn:library"), null, settings);
    return manager.getCache("titles");
  }

  static long extras(Cache<Long, String> titles) {
    LarderCache<Long, String> larder = LarderCache.of(titles);
    larder.put(2L, "Persuasion", java.time.Duration.ofSeconds(30));
    larder.getOrCompute(3L, id -> "Untitled " + id);
    larder.resize(50_000);
    return larder.size();
  }
}
