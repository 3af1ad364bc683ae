package dev.larder.tck;

import dev.larder.testredis.RedisCluster;
import dev.larder.testredis.RedisProcess;
import java.util.List;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/**
 * With {@code -Dtck.tier=redis} or {@code cluster}, puts a server or a cluster of three behind the
 * caches, and empties it before each test.
 */
public final class RedisForTck implements TestExecutionListener {
  private List<RedisProcess> servers = List.of();

  @Override
  public void testPlanExecutionStarted(TestPlan plan) {
    servers =
        switch (System.getProperty("tck.tier", "")) {
          case "redis" -> List.of(new RedisProcess());
          case "cluster" -> new RedisCluster(/* replicated= */ false).servers();
          default -> List.of();
        };
    if (!servers.isEmpty()) {
      System.setProperty("larder.*.redis-uri", servers.get(0).uri());
    }
  }

  /** The tests reuse names, and expect a new cache to be empty; but closing one deletes nothing. */
  @Override
  public void executionStarted(TestIdentifier test) {
    if (test.isTest()) {
      servers.forEach(RedisProcess::flushAll);
    }
  }

  @Override
  public void testPlanExecutionFinished(TestPlan plan) {
    servers.forEach(RedisProcess::close);
  }
}
