package dev.larder.redis;

import dev.larder.testredis.RedisProcess;
import java.util.List;
import org.junit.jupiter.api.AutoClose;

class RedisContractTest extends RedisContract {
  @AutoClose private static final RedisProcess SERVER = new RedisProcess();

  @Override
  List<RedisProcess> masters() {
    return List.of(SERVER);
  }
}
