package dev.larder.jcache;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;

/** An expiry policy that notes its calls as C, A and U. */
final class ScriptedPolicy implements ExpiryPolicy {
  final Queue<String> calls = new ConcurrentLinkedQueue<>();
  volatile Supplier<Duration> creation = () -> Rig.seconds(10);
  volatile Supplier<Duration> access = () -> null;
  volatile Supplier<Duration> update = () -> null;

  @Override
  public Duration getExpiryForCreation() {
    calls.add("C");
    return creation.get();
  }

  @Override
  public Duration getExpiryForAccess() {
    calls.add("A");
    return access.get();
  }

  @Override
  public Duration getExpiryForUpdate() {
    calls.add("U");
    return update.get();
  }
}
