package dev.larder.redis;

import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.internal.threads.Backoff;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCacheMXBean;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Logs;
import dev.larder.testing.Task;
import dev.larder.testredis.RedisProcess;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.processor.MutableEntry;
import javax.management.JMX;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The nodes that a test starts, each with a manager of its own. */
abstract class Nodes {
  @RegisterExtension final Logs logs = new Logs();
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();

  final <T extends AutoCloseable> T closing(T resource) {
    opened.push(resource);
    return resource;
  }

  final <K, V> LarderCache<K, V> nodeAt(String uri, String... settings) {
    return LarderCache.of(closing(Admin.node(uri, settings)).getCache("cache"));
  }

  final <K, V> LarderCache<K, V> nodeWith(
      String uri, Consumer<LarderConfiguration<K, V>> changes, String... settings) {
    var configuration = new LarderConfiguration<K, V>();
    changes.accept(configuration);
    return LarderCache.of(closing(Admin.node(uri, settings)).createCache("cache", configuration));
  }

  /** Reads a key until the answer comes from the near cache. */
  static <K, V> void warm(LarderCache<K, V> cache, K key, V value) {
    Task.eventually("a near copy", () -> value.equals(cache.get(key)) && cache.size() > 0);
  }

  static LarderCacheMXBean bean(Cache<?, ?> cache) throws Exception {
    var name =
        new ObjectName(
            "dev.larder:type=Cache,Cache=cache,CacheManager="
                + ObjectName.quote(cache.getCacheManager().getURI().toString()));
    return JMX.newMXBeanProxy(
        ManagementFactory.getPlatformMBeanServer(), name, LarderCacheMXBean.class);
  }

  static void awaitState(Cache<?, ?> cache, String state) throws Exception {
    LarderCacheMXBean bean = bean(cache);
    Task.eventually(state, () -> bean.getTierState().equals(state));
  }

  /** Makes a call until Redis takes it. */
  static void retry(Runnable call) {
    Task.eventually("a call that succeeds", () -> catchThrowable(call::run) == null);
  }

  static void awaitPolling(Task<?> task) {
    Task.eventually(
        "a wait for the lease", () -> LockSupport.getBlocker(task.thread) instanceof Backoff);
  }

  static int increment(MutableEntry<String, Integer> entry) {
    entry.setValue(entry.exists() ? entry.getValue() + 1 : 1);
    return entry.getValue();
  }

  static Map<String, Integer> numbered(int count) {
    return IntStream.range(0, count)
        .boxed()
        .collect(Collectors.toMap(key -> "k" + key, key -> key));
  }

  /** Returns how often a server has run a command since its statistics were reset. */
  static long calls(RedisProcess server, String command) {
    Matcher count =
        Pattern.compile("cmdstat_" + command + ":calls=(\\d+)")
            .matcher(server.call("INFO", "commandstats"));
    return count.find() ? Long.parseLong(count.group(1)) : 0;
  }

  @AfterEach
  final void closeAll() throws Exception {
    for (AutoCloseable resource : opened) {
      resource.close();
    }
  }
}
