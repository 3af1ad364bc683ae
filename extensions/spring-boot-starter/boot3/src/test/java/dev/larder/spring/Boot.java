package dev.larder.spring;

import java.util.function.Consumer;
import javax.cache.CacheManager;
import org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration;
import org.springframework.boot.autoconfigure.cache.CacheManagerCustomizer;
import org.springframework.boot.autoconfigure.cache.JCacheManagerCustomizer;
import org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.annotation.Bean;

/** What the tests need of the types that Boot 3 keeps in packages of its own. */
final class Boot {
  static final String MAJOR_VERSION = "3";
  static final Class<?> CACHE_AUTO_CONFIGURATION = CacheAutoConfiguration.class;

  private Boot() {}

  static Object jcacheCustomizer(Consumer<CacheManager> action) {
    return (JCacheManagerCustomizer) action::accept;
  }

  static Object connectionDetails(int port, String password) {
    return new RedisConnectionDetails() {
      @Override
      public String getPassword() {
        return password;
      }

      @Override
      public Standalone getStandalone() {
        return Standalone.of("127.0.0.1", port, 3);
      }
    };
  }

  static class Customizers {
    @Bean
    CacheManagerCustomizer<LarderSpringCacheManager> forLarder() {
      return manager -> manager.setTransactionAware(true);
    }

    @Bean
    CacheManagerCustomizer<ConcurrentMapCacheManager> forAnother() {
      return manager -> manager.setAllowNullValues(false);
    }
  }
}
