package dev.larder.redis;

import dev.larder.jcache.LarderCachingProvider;
import io.lettuce.core.RedisClient;
import io.lettuce.core.api.sync.RedisCommands;
import java.net.URI;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.cache.CacheManager;

/** A test's own connection to its server. */
final class Admin implements AutoCloseable {
  private final RedisClient client;
  final RedisCommands<String, String> redis;

  Admin(String uri) {
    client = RedisClient.create(uri);
    redis = client.connect().sync();
  }

  /** Returns a manager of its own, as another node would have. Settings are {@code name=value}. */
  static CacheManager node(String uri, String... settings) {
    Properties properties = new Properties();
    properties.put("larder.cache.redis-uri", uri);
    properties.put("larder.cache.statistics", "true");
    Stream.of(settings)
        .map(setting -> setting.split("=", 2))
        .forEach(parts -> properties.put("larder.cache." + parts[0], parts[1]));
    return new LarderCachingProvider()
        .getCacheManager(URI.create("urn:" + UUID.randomUUID()), null, properties);
  }

  @Override
  public void close() {
    client.shutdown(0, 2, TimeUnit.SECONDS);
  }
}
