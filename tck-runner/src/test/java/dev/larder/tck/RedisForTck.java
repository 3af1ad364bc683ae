package dev.larder.tck;

import dev.larder.testredis.RedisProcess;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/**
 * With {@code -Dtck.tier=redis}, puts a server behind the caches and empties it before each test.
 */
public final class RedisForTck implements TestExecutionListener {
  private RedisProcess server;

  @Override
  public void testPlanExecutionStarted(TestPlan plan) {
    if ("redis".equals(System.getProperty("tck.tier"))) {
      server = new RedisProcess();
      System.setProperty("larder.*.redis-uri", server.uri());
    }
  }

  /** The tests reuse names, and expect a new cache to be empty; but closing one deletes nothing. */
  @Override
  public void executionStarted(TestIdentifier test) {
    if (server != null && test.isTest()) {
      server.flushAll();
    }
  }

  @Override
  public void testPlanExecutionFinished(TestPlan plan) {
    if (server != null) {
      server.close();
    }
  }
}
