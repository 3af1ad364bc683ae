package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Jvm;
import dev.larder.testing.Task;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StandaloneTest {
  @Test
  void theNativeApiNeedsNoJCacheAndWithoutTheTimerNoThread() throws Exception {
    assertThat(Jvm.run(WithoutTimer.class)).isEqualTo("jcache=false evicted=1000 threads=0");
  }

  static final class WithoutTimer {
    private WithoutTimer() {}

    public static void main(String[] args) throws Exception {
      var threads = ManagementFactory.getThreadMXBean();
      long before = threads.getTotalStartedThreadCount();
      AtomicLong time = new AtomicLong();
      LoadingCache<Integer, String> cache =
          CacheBuilder.from("maximumSize=100,expireAfterAccess=1s,softValues,recordStats")
              .withoutTimer()
              .ticker(time::get)
              .removalListener(removal -> {})
              .build(key -> "v");
      cache.getAll(IntStream.range(0, 1_000).boxed().toList());
      cache.asMap().merge(999, "w", String::concat);
      time.set(TimeUnit.SECONDS.toNanos(1));
      cache.cleanUp();

      System.out.printf(
          "jcache=%s evicted=%d threads=%d",
          ClassLoader.getSystemResource("javax/cache/Cache.class") != null,
          cache.stats().evictionCount(),
          threads.getTotalStartedThreadCount() - before);
    }
  }

  @Test
  void theTimerExpiresEntriesKeepsNoCacheAliveAndEndsWhenIdle() throws Exception {
    assertThat(Jvm.run(WithTimer.class)).isEqualTo("EXPIRED 1");
  }

  static final class WithTimer {
    private WithTimer() {}

    public static void main(String[] args) throws Exception {
      CompletableFuture<RemovalCause> cause = new CompletableFuture<>();
      var cache =
          CacheBuilder.newBuilder()
              .expireAfterWrite(Duration.ofMillis(1))
              .removalListener(removal -> cause.complete(removal.getCause()))
              .build();
      cache.put("brief", "v");
      cache.put("lasting", "v", Duration.ofDays(1));
      System.out.print(cause.get(30, TimeUnit.SECONDS) + " " + cache.size());
      cache = null;
      Task.eventually(
          "the end of Larder's threads",
          () -> {
            System.gc();
            return Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("larder"));
          });
    }
  }
}
