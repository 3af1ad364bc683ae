package dev.larder.spring;

import dev.larder.jcache.LarderConfiguration;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.cache.interceptor.SimpleKey;

/** Fills in {@code redis-uri = spring}, and the classes that a Redis tier may read back. */
final class RedisCompletion implements BiConsumer<String, LarderConfiguration<?, ?>> {
  private static final Duration DEFAULT_TIMEOUT = new LarderConfiguration<>().getRedisTimeout();

  private final BootProperties properties;
  private final BeanFactory beans;

  /** Found when a cache first needs it. All must have the one instance, to share connections. */
  private final AtomicReference<@Nullable RedisServer> server = new AtomicReference<>();

  RedisCompletion(BootProperties properties, BeanFactory beans) {
    this.properties = properties;
    this.beans = beans;
  }

  @Override
  public void accept(String cache, LarderConfiguration<?, ?> configuration) {
    if (configuration.getRedisUri().isEmpty()) {
      return;
    }
    allowClasses(configuration);
    if (configuration.getRedisUri().get().equals("spring")) {
      RedisServer found = server();
      configuration
          .setRedisUri(found.uri())
          .setRedisCredentials(
              new ServerCredentials(
                  configuration.getRedisCredentials().orElse(ServerCredentials.NONE), found));
      setTimeout(configuration);
    }
  }

  private RedisServer server() {
    RedisServer known = server.get();
    if (known != null) {
      return known;
    }
    RedisServer made = RedisServer.of(properties, beans);
    RedisServer earlier = server.compareAndExchange(null, made);
    return earlier != null ? earlier : made;
  }

  @SuppressWarnings("ReferenceEquality") // a setting of the same length is another instance
  private void setTimeout(LarderConfiguration<?, ?> configuration) {
    String key = RedisServer.KEYS + "timeout";
    Duration timeout = properties.get(key, Duration.class, "a duration");
    // To Lettuce, zero means no limit. A tier always has one.
    if (timeout != null
        && !timeout.isZero()
        && configuration.getRedisTimeout() == DEFAULT_TIMEOUT) {
      try {
        configuration.setRedisTimeout(timeout);
      } catch (IllegalArgumentException outOfRange) {
        throw properties.mistake(key, "expected a duration from a millisecond to a day");
      }
    }
  }

  /** The first pattern that matches decides, so the user's come first. */
  private void allowClasses(LarderConfiguration<?, ?> configuration) {
    List<String> patterns = new ArrayList<>();
    configuration.getAllowedClasses().ifPresent(patterns::add);
    if (AutoConfigurationPackages.has(beans)) {
      AutoConfigurationPackages.get(beans).forEach(name -> patterns.add(name + ".**"));
    }
    patterns.add(SimpleKey.class.getName());
    patterns.add("org.springframework.data.domain.*");
    patterns.add("org.springframework.data.geo.*");
    configuration.setAllowedClasses(String.join(";", patterns));
  }
}
