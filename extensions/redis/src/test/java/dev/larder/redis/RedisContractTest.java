package dev.larder.redis;

import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.TierContract;
import dev.larder.testredis.RedisProcess;
import io.lettuce.core.ScriptOutputType;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;

class RedisContractTest extends TierContract {
  private static final String AGE =
      """
      for _, key in ipairs(redis.call('KEYS', '*:e:*')) do
        local left = redis.call('PTTL', key)
        if left >= 0 then redis.call('PEXPIRE', key, left - ARGV[1]) end
      end
      """;

  @AutoClose private static final RedisProcess SERVER = new RedisProcess();
  @AutoClose private static final Admin ADMIN = new Admin(SERVER.uri());

  @BeforeEach
  void flush() {
    ADMIN.redis.flushall();
  }

  @Override
  protected void addTier(LarderConfiguration<?, ?> configuration) {
    configuration.setRedisUri(SERVER.uri()).setRedisTimeout(Duration.ofSeconds(10));
  }

  @Override
  protected void elapse(Duration duration) {
    super.elapse(duration);
    ADMIN.redis.eval(AGE, ScriptOutputType.VALUE, new String[0], "" + duration.toMillis());
  }

  @Override
  protected boolean expiresUnseen() {
    return true;
  }
}
