package dev.larder.testredis;

import java.util.List;

/** Redis servers that replace a master that fails. */
public interface Deployment extends AutoCloseable {
  String uri();

  /** Returns the masters and the replicas. */
  List<RedisProcess> servers();

  /** Returns the servers that say that they are masters. */
  default List<RedisProcess> masters() {
    return servers().stream().filter(each -> each.call("ROLE").startsWith("[master")).toList();
  }

  /** Has a master's replica take over, and returns once it has. */
  void failOver(RedisProcess master);

  /** Returns once every server is in its place, and every replica follows its master. */
  void awaitHealth();

  @Override
  void close();
}
