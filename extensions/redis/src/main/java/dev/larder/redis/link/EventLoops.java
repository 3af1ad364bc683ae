package dev.larder.redis.link;

import static java.util.Objects.requireNonNull;

import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.DefaultClientResources;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Lettuce's threads, shared by all caches, and ended when the last of them closes. */
final class EventLoops {
  private static @Nullable ClientResources resources;
  private static int users;

  private EventLoops() {}

  static synchronized ClientResources acquire() {
    if (resources == null) {
      resources = DefaultClientResources.create();
    }
    users++;
    return resources;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the threads are daemons, and end by themselves
  static synchronized void release() {
    if (--users == 0) {
      requireNonNull(resources).shutdown(0, 2, TimeUnit.SECONDS);
      resources = null;
    }
  }
}
