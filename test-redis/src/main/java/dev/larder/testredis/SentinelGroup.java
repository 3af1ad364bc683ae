package dev.larder.testredis;

import java.util.ArrayList;
import java.util.List;

/** A master, its replica, and sentinels that watch them under the name {@code main}. */
public final class SentinelGroup implements Deployment {
  private final List<RedisProcess> servers = new ArrayList<>();
  public final List<RedisProcess> sentinels = new ArrayList<>();

  /** Starts them, and returns once a failover is possible. */
  public SentinelGroup(int count) {
    servers.add(new RedisProcess("--repl-diskless-sync-delay", "0"));
    int port = servers.get(0).port();
    servers.add(
        new RedisProcess("--repl-diskless-sync-delay", "0", "--replicaof", "127.0.0.1", "" + port));
    Polls.until("replication", this::replicates);
    for (int index = 0; index < count; index++) {
      sentinels.add(
          RedisProcess.sentinel(
              "sentinel monitor main 127.0.0.1 %d %d".formatted(port, count / 2 + 1),
              "sentinel down-after-milliseconds main 1500",
              "sentinel failover-timeout main 4000"));
    }
    awaitHealth();
  }

  /** It names only the first sentinel. */
  @Override
  public String uri() {
    return "redis-sentinel://127.0.0.1:" + sentinels.get(0).port() + "#main";
  }

  @Override
  public List<RedisProcess> servers() {
    return servers;
  }

  private static boolean names(RedisProcess sentinel, RedisProcess master) {
    return sentinel
        .call("SENTINEL", "get-master-addr-by-name", "main")
        .endsWith(" " + master.port() + "]");
  }

  @Override
  public void failOver(RedisProcess master) {
    RedisProcess leader = sentinels.get(sentinels.size() - 1);
    Polls.until("a failover", () -> leader.call("SENTINEL", "FAILOVER", "main").equals("OK"));
    Polls.until("a new master", () -> !names(leader, master));
  }

  private boolean replicates() {
    return servers.stream().anyMatch(each -> each.call("ROLE").contains(" connected,"));
  }

  @Override
  public void awaitHealth() {
    Polls.until(
        "a healthy group",
        () -> {
          List<RedisProcess> masters = masters();
          return masters.size() == 1
              && replicates()
              && sentinels.stream().allMatch(each -> names(each, masters.get(0)) && isReady(each));
        });
  }

  private boolean isReady(RedisProcess sentinel) {
    String replicas = sentinel.call("SENTINEL", "replicas", "main");
    return replicas.contains("flags, slave,")
        && replicas.contains("master-link-status, ok")
        && sentinel
            .call("SENTINEL", "master", "main")
            .contains("num-other-sentinels, " + (sentinels.size() - 1));
  }

  @Override
  public void close() {
    sentinels.forEach(RedisProcess::close);
    servers.forEach(RedisProcess::close);
  }
}
