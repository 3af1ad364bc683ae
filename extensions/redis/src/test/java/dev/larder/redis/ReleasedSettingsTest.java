package dev.larder.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Baseline;
import io.lettuce.core.AclSetuserArgs;
import org.junit.jupiter.api.Test;

/** The released settings whose effect shows only with a server. */
class ReleasedSettingsTest extends OneServer {
  @Test
  void theUriAndThePrefixSayWhereEntriesGo() {
    admin.redis.aclSetuser(
        "shop",
        AclSetuserArgs.Builder.on().addPassword("p@ss").allCommands().allKeys().allChannels());
    String uri = "redis://shop:p%40ss@127.0.0.1:" + server.port() + "/2";

    nodeAt(uri, "redis-prefix=shop:", "redis-timeout=10s").put("k", 1);

    assertThat(admin.redis.clientList())
        .as("the user of redis-uri. %s", Baseline.PROMISE)
        .contains("user=shop");
    admin.redis.select(2);
    assertThat(admin.redis.keys("shop:*"))
        .as("the keys under redis-prefix in the database of redis-uri. %s", Baseline.PROMISE)
        .isNotEmpty();
  }
}
