package dev.larder.redis;

import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.TierContract;
import dev.larder.testredis.RedisProcess;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

/** The contract of tiers, on some Redis. */
abstract class RedisContract extends TierContract {
  /** Each key is aged by a call of its own, since a cluster runs a script within one slot. */
  private static final String AGE =
      """
      local left = redis.call('PTTL', KEYS[1])
      if left >= 0 then redis.call('PEXPIRE', KEYS[1], left - ARGV[1]) end
      """;

  abstract List<RedisProcess> masters();

  @BeforeEach
  void flush() {
    masters().forEach(RedisProcess::flushAll);
  }

  @Override
  protected void addTier(LarderConfiguration<?, ?> configuration) {
    configuration.setRedisUri(masters().get(0).uri()).setRedisTimeout(Duration.ofSeconds(10));
  }

  @Override
  protected void elapse(Duration duration) {
    super.elapse(duration);
    masters().forEach(master -> age(master, duration));
  }

  static void age(RedisProcess master, Duration duration) {
    for (String key : master.list("KEYS", "*:e:*")) {
      master.require("EVAL", AGE, 1, key, duration.toMillis());
    }
  }

  @Override
  protected boolean expiresUnseen() {
    return true;
  }
}
