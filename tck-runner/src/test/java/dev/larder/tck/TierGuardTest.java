package dev.larder.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;

/** A run that claims a tier would pass just as well without one. This test would not. */
class TierGuardTest {
  @Test
  void aCacheHasATierExactlyWhenTheRunSaysSo() {
    try (CacheManager manager = Caching.getCachingProvider().getCacheManager()) {
      var cache =
          LarderCache.of(manager.createCache("guard", new MutableConfiguration<String, String>()));
      cache.put("k", "v");
      cache.resize(0);

      assertThat(cache.containsKey("k")).isEqualTo(System.getProperty("tck.tier") != null);
    }
  }
}
