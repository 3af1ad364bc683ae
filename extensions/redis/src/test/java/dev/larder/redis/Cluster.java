package dev.larder.redis;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCacheMXBean;
import dev.larder.testing.Logs;
import dev.larder.testing.Task;
import dev.larder.testredis.RedisProcess;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import javax.cache.Cache;
import javax.cache.processor.MutableEntry;
import javax.management.JMX;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A server and the nodes that a test starts on it. */
abstract class Cluster {
  @RegisterExtension final Logs logs = new Logs();
  final RedisProcess server = new RedisProcess();
  final Admin admin = new Admin(server.uri());
  private final Deque<AutoCloseable> opened = new ArrayDeque<>(List.of(admin, server));

  final <T extends AutoCloseable> T closing(T resource) {
    opened.push(resource);
    return resource;
  }

  final <K, V> LarderCache<K, V> node(String... settings) {
    return nodeAt(server.uri(), settings);
  }

  final <K, V> LarderCache<K, V> nodeAt(String uri, String... settings) {
    return LarderCache.of(closing(Admin.node(uri, settings)).getCache("cache"));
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

  static int increment(MutableEntry<String, Integer> entry) {
    entry.setValue(entry.exists() ? entry.getValue() + 1 : 1);
    return entry.getValue();
  }

  @AfterEach
  final void closeAll() throws Exception {
    for (AutoCloseable resource : opened) {
      resource.close();
    }
  }
}
