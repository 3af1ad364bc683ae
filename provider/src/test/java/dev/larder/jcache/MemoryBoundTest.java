package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.internal.engine.segment.Invariants;
import dev.larder.internal.jcache.JCache;
import dev.larder.testing.Logs;
import dev.larder.testing.Task;
import java.io.Serializable;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.util.Properties;
import java.util.Random;
import java.util.stream.IntStream;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.management.JMX;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryBoundTest {
  private static final long HEAP = Runtime.getRuntime().maxMemory();

  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();

  private CacheManager manager(String... settings) {
    Properties properties = new Properties();
    for (String setting : settings) {
      properties.put("larder." + setting.split("=", -1)[0], setting.split("=", -1)[1]);
    }
    return rig.provider.getCacheManager(URI.create("urn:memory"), null, properties);
  }

  private static LarderCache<Object, Object> create(CacheManager manager, String name) {
    return LarderCache.of(manager.createCache(name, new MutableConfiguration<>()));
  }

  @Test
  void anOperatorSeesTheBytesAndChangesTheBoundOverJmx() throws Exception {
    var cache = create(manager("*.maximum-memory=1MB", "*.management=true"), "pages");
    IntStream.range(0, 1000).forEach(key -> cache.put(key, new byte[10_000]));
    var server = ManagementFactory.getPlatformMBeanServer();
    ObjectName name =
        server.queryNames(new ObjectName("dev.larder:Cache=pages,*"), null).iterator().next();
    var bean = JMX.newMXBeanProxy(server, name, LarderCacheMXBean.class);
    assertThat(bean.getSize()).isBetween(102L, 104L);
    assertThat(bean.getMemoryUsed()).isBetween(1_030_000L, 1L << 20);

    bean.setMaximum(105_000);

    assertThat(bean.getSize()).isEqualTo(10);
    assertThat(bean.getMemoryUsed()).isBetween(100_000L, 105_000L);
    assertThat(bean.getOffHeapUsed()).isEqualTo(-1);
    @SuppressWarnings("unchecked")
    LarderConfiguration<?, ?> now = cache.getConfiguration(LarderConfiguration.class);
    assertThat(now.getMaximumMemory()).hasValue(105_000);
    assertThat(now.getMaximumSize()).isEmpty();
    cache.clear();
    assertThat(bean.getMemoryUsed()).isZero();
  }

  @Test
  void aShareIsOfTheLargestHeapAndSharesThatAddUpPastItAreLoggedOnce() {
    CacheManager manager = manager("*.maximum-memory=40 %");
    assertThat(create(manager, "a").maximum()).isEqualTo(HEAP * 40 / 100);
    create(manager, "b");
    assertThat(logs.lines()).isEmpty();

    create(manager, "c");
    create(manager, "d");

    assertThat(logs.lines()).singleElement().asString().contains("'c'", "adds up");
  }

  @ParameterizedTest
  @ValueSource(strings = {"64", "0MB", "0%", "101%", "-1MB", "0.1", "lots"})
  void aBadSizeIsRefused(String size) {
    assertThatThrownBy(() -> manager("*.maximum-memory=" + size))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("maximum-memory", "64MB", "10%");
    assertThatThrownBy(() -> CacheBuilder.from("maximumMemory=" + size))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void aCacheHasOneBound() {
    assertThatThrownBy(() -> manager("a.maximum-memory=1MB", "a.maximum-size=5"))
        .hasMessageContaining("keep either maximum-size or maximum-memory");
    assertThatThrownBy(() -> CacheBuilder.newBuilder().maximumMemory(1).maximumSize(1))
        .isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> CacheBuilder.newBuilder().maximumMemory(1).weigher((k, v) -> 1))
        .isInstanceOf(IllegalStateException.class);
    CacheManager manager = manager("*.maximum-memory=1MB", "a.maximum-size=5");

    assertThat(LarderCache.of(manager.getCache("a")).memoryUsed()).isEqualTo(-1);
    assertThat(create(manager, "b").memoryUsed()).isZero();
    assertThat(create(manager, "default-update-timestamps-region").maximum())
        .isEqualTo(Long.MAX_VALUE);
    var counted = new LarderConfiguration<>().setMaximumMemory(9).setMaximumSize(7);
    assertThat(LarderCache.of(manager.createCache("c", counted)).maximum()).isEqualTo(7);
  }

  static final class Page implements Serializable {
    final transient byte[] rendered = new byte[100_000];
  }

  @Test
  void byValueItIsTheCopyThatCounts() {
    var cache = create(manager("*.maximum-memory=1MB"), "pages");

    cache.put(1, new Page());

    assertThat(cache.memoryUsed()).isBetween(50L, 200L);
  }

  @Test
  void everyKindOfWriteIsWeighedAndAValueBeyondTheBoundLeavesAtOnce() {
    Cache<Integer, byte[]> cache = CacheBuilder.from("maximumMemory=100KB").build();
    for (int length : new int[] {1000, 1000, 1000, 992, 9000, 2000}) {
      cache.put(1, new byte[length]);
      assertThat(cache.memoryUsed()).isBetween(length + 60L, length + 160L);
    }
    cache.asMap().compute(1, (key, old) -> new byte[30_000]);
    cache.getOrCompute(2, key -> new byte[20_000]);
    assertThat(cache.memoryUsed()).isBetween(50_000L, 50_300L);

    cache.put(1, new byte[200_000]);

    assertThat(cache.asMap()).containsOnlyKeys(2);
  }

  @Test
  void racingUpdatesNeverLeaveAnEntryLighterThanItsValue() {
    var cache =
        LarderCache.of(
            rig.manager.createCache(
                "raced",
                new LarderConfiguration<Integer, byte[]>()
                    .setStoreByValue(false)
                    .setMaximumMemory(20_000)));
    Task.race(
        4,
        thread -> {
          Random random = new Random(thread);
          for (int step = 0; step < 50_000; step++) {
            int key = random.nextInt(24);
            if (random.nextInt(50) == 0) {
              cache.invoke(
                  key,
                  (entry, none) -> {
                    entry.setValue(new byte[1500]);
                    return null;
                  });
            } else {
              cache.put(key, new byte[random.nextInt(20) == 0 ? 1500 : 960 + random.nextInt(40)]);
            }
          }
        });

    var heap = ((JCache<Integer, byte[]>) cache).engine().heap();
    Invariants.check(((JCache<Integer, byte[]>) cache).engine());
    assertThat(cache.memoryUsed()).isBetween(15_000L, 20_000L);
    cache.forEach(
        entry ->
            assertThat(heap.find(heap.format.hash(entry.getKey()), entry.getKey()).weight())
                .isBetween(entry.getValue().length + 70, entry.getValue().length + 180));
  }

  @Test
  void aTierOffTheHeapNeedsItsJarAndIsTheOnlyOne() {
    CacheManager manager =
        manager("a.off-heap-size=1MB", "b.off-heap-size=1MB", "b.disk-directory=x");

    assertThatThrownBy(() -> manager.getCache("a"))
        .hasMessageContainingAll("'a'", "larder-offheap");
    assertThatThrownBy(() -> manager.getCache("b"))
        .hasMessageContaining("either off-heap-size or disk-directory");
  }
}
