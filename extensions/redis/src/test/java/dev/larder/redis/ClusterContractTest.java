package dev.larder.redis;

import dev.larder.testredis.RedisCluster;
import dev.larder.testredis.RedisProcess;
import java.util.List;
import org.junit.jupiter.api.AutoClose;

class ClusterContractTest extends RedisContract {
  @AutoClose private static final RedisCluster CLUSTER = new RedisCluster(/* replicated= */ false);

  @Override
  List<RedisProcess> masters() {
    return CLUSTER.servers();
  }
}
