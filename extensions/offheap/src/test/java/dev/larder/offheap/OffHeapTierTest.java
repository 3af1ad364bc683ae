package dev.larder.offheap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Ear;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import dev.larder.testing.Task;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OffHeapTierTest {
  private static final int SIZE = 4 << 20;

  @RegisterExtension final Logs logs = new Logs();
  private final FakeTicker ticker = new FakeTicker();
  private final LarderCachingProvider provider = new LarderCachingProvider();

  @AfterEach
  void close() {
    provider.close();
  }

  private LarderCache<Integer, byte[]> open(
      UnaryOperator<LarderConfiguration<Integer, byte[]>> more) {
    var configuration =
        new LarderConfiguration<Integer, byte[]>()
            .setOffHeapSize(SIZE)
            .setMaximumSize(0)
            .setTicker(ticker)
            .setTimerEnabled(false)
            .setStatisticsEnabled(true);
    return LarderCache.of(
        provider.getCacheManager().createCache("books", more.apply(configuration)));
  }

  private CacheManager manager(Map<String, String> settings) {
    Properties properties = new Properties();
    properties.putAll(settings);
    return provider.getCacheManager(URI.create("urn:off-heap"), null, properties);
  }

  private static void fill(LarderCache<Integer, byte[]> cache, int from, int to, int length) {
    IntStream.range(from, to).forEach(key -> cache.put(key, new byte[length]));
  }

  private static long present(LarderCache<Integer, byte[]> cache, int from, int to) {
    return IntStream.range(from, to).filter(cache::containsKey).count();
  }

  private static long directBytes() {
    return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
        .mapToLong(BufferPoolMXBean::getMemoryUsed)
        .sum();
  }

  @Test
  void memoryIsTakenAsNeededStaysWithinTheSizeAndIsGivenBack() {
    assumeTrue(Runtime.version().feature() < 24, "Later JDKs do not show an arena's memory");
    long before = directBytes();
    var cache = open(given -> given);
    assertThat(directBytes()).isEqualTo(before);
    fill(cache, 0, 10, 1024);
    assertThat(directBytes() - before).isBetween(10_000L, 40_000L);

    fill(cache, 0, 10_000, 1024);
    assertThat(directBytes() - before).isBetween(SIZE - 5000L, (long) SIZE);
    assertThat(cache.statistics().getOffHeapUsed()).isBetween(SIZE - 7000L, (long) SIZE);

    cache.close();
    assertThat(directBytes()).isEqualTo(before);
  }

  @Test
  void memoryMovesBetweenSizesOfValue() {
    var cache = open(given -> given);
    int next = 0;
    for (int length : new int[] {100_000, 1024, 40, 20_000, 1024}) {
      int count = 2 * SIZE / Math.max(length, 128);
      fill(cache, next, next + count, length);

      long held = present(cache, next, next + count);
      assertThat(held).isEqualTo(cache.statistics().getTierSize());
      assertThat(held * (length + 80)).as("%d bytes", length).isGreaterThan(SIZE * 8L / 10);
      next += count;
    }
    assertThat(cache.statistics().getCacheEvictions())
        .isEqualTo(next - cache.statistics().getTierSize());
  }

  /** With a heap, the tier sees none of the reads. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1000})
  void whatIsReadOutlastsAFloodAndTheNewestOfTheRestStay(int heap) {
    var cache = open(given -> given.setMaximumSize(heap));
    fill(cache, 0, 300, 1024);

    for (int key = 300; key < 30_000; key++) {
      cache.put(key, new byte[1024]);
      assertThat(cache.get(key % 300)).isNotNull();
    }

    assertThat(present(cache, 28_500, 30_000)).isEqualTo(1500);
    assertThat(present(cache, 300, 20_000)).isLessThanOrEqualTo(heap);
  }

  @Test
  void aFullHeapGetsNoCopyOfAnEntryThatIsReadOnceInALongWhile() {
    var cache = open(given -> given.setMaximumSize(10));
    fill(cache, 0, 10_000, 10);

    for (int read = 0; read < 5; read++) {
      assertThat(cache.get(5000)).hasSize(10);
    }

    assertThat(cache.statistics().getTierHits()).isEqualTo(2);
  }

  @Test
  void aBulkLoadPassesAFullHeapByUntilWhatIsWrittenIsReadBack() {
    var cache = open(given -> given.setMaximumSize(10));
    fill(cache, 0, 10_000, 10);
    cache.get(9_999);
    assertThat(cache.statistics().getTierHits()).isEqualTo(1);

    for (int key = 10_000; key < 20_000; key++) {
      cache.put(key, new byte[10]);
      cache.get(key);
    }

    assertThat(cache.statistics().getTierHits()).isBetween(2L, 4L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void expiredEntriesAreReclaimedUnread(boolean listens) {
    Ear<Integer, byte[]> ear = new Ear<>();
    var cache =
        open(
            given -> listens ? given.addCacheEntryListenerConfiguration(ear.synchronous()) : given);
    IntStream.range(0, 500)
        .forEach(key -> cache.put(key, new byte[9], Duration.ofSeconds(500 - key)));
    ear.heard.clear();

    ticker.advanceSeconds(200);
    cache.cleanUp();

    assertThat(cache.statistics().getTierSize()).isEqualTo(300);
    assertThat(cache.statistics().getOffHeapUsed()).isEqualTo(300 * Blocks.BYTES);
    assertThat(cache.statistics().getCacheExpirations()).isEqualTo(200);
    assertThat(ear.heard).hasSize(listens ? 200 : 0);
  }

  @Test
  void theExpiredMakeRoomBeforeTheLiving() {
    var cache = open(given -> given);
    fill(cache, 0, 1000, 1024);
    IntStream.range(1000, 3300)
        .forEach(key -> cache.put(key, new byte[1024], Duration.ofSeconds(1)));
    ticker.advanceSeconds(1);

    cache.put(-1, new byte[2 << 20]);

    assertThat(present(cache, -1, 1000)).isEqualTo(1001);
    assertThat(cache.statistics().getCacheEvictions()).isZero();
  }

  @Test
  void anEntryTooLargeIsRefusedAndLeavesNoOldValue() {
    var cache = open(given -> given.setMaximumSize(10));
    fill(cache, 0, 3, 10);

    assertThatThrownBy(() -> cache.put(1, new byte[SIZE]))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("'books'", "off-heap-size");

    assertThat(cache.containsKey(1)).isFalse();
    assertThat(present(cache, 0, 3)).isEqualTo(2);
  }

  /** A record that was torn would fail its checksum, and be logged. */
  @Test
  void noReadSeesFreedOrReusedMemory() {
    for (int round = 0; round < 10; round++) {
      var cache = open(given -> given.setOffHeapSize(256 << 10));
      AtomicInteger hits = new AtomicInteger();
      Task.race(
          4,
          thread -> {
            Random random = new Random(thread);
            try {
              for (int step = 0; ; step++) {
                int key = random.nextInt(100);
                byte[] value = cache.get(key);
                if (value != null) {
                  hits.incrementAndGet();
                  assertThat(value).isEqualTo(valueOf(key, value.length));
                }
                cache.put(key, valueOf(key, random.nextInt(9000)));
                if (thread == 0 && step % 500 == 499) {
                  cache.clear();
                } else if (thread == 1 && step == 2000) {
                  cache.close();
                }
              }
            } catch (IllegalStateException closed) {
              assertThat(cache.isClosed()).isTrue();
            }
          });
      assertThat(hits).hasValueGreaterThan(100);
    }
    assertThat(logs.lines()).isEmpty();
    assertThat(DirectMemory.JVM.taken()).isZero();
  }

  private static byte[] valueOf(int key, int length) {
    byte[] value = new byte[length];
    Arrays.fill(value, (byte) (key + length));
    return value;
  }

  @Test
  void aSizePastTheJvmsLimitIsRefusedAtTheStart() {
    assertThatThrownBy(() -> manager(Map.of("larder.books.off-heap-size", "100TB")))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("larder.books.off-heap-size", "-XX:MaxDirectMemorySize");
    assertThatThrownBy(() -> open(given -> given.setOffHeapSize(1L << 50)))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("'books'", "-XX:MaxDirectMemorySize");
  }

  @Test
  void withNoBoundTheHeapKeepsLittleAndAPatternPassesOverHibernatesTimestamps() {
    CacheManager manager =
        manager(Map.of("larder.*.off-heap-size", "32MB", "larder.plain.off-heap-size", "none"));
    var cache =
        LarderCache.of(manager.createCache("a", new MutableConfiguration<Integer, byte[]>()));

    fill(cache, 0, 100, 100_000);

    assertThat(cache.memoryUsed()).isBetween(1L, 1L << 20);
    assertThat(present(cache, 0, 100)).isEqualTo(100);
    var timestamps =
        manager.createCache("default-update-timestamps-region", new MutableConfiguration<>());
    assertThat(LarderCache.of(timestamps).statistics().getTierState()).isEqualTo("none");
    assertThat(LarderCache.of(manager.getCache("plain")).statistics().getTierState())
        .isEqualTo("none");
  }

  @Test
  void aTierInThePropertiesTakesThePlaceOfTheFiles(@TempDir Path folder) throws Exception {
    String xml =
        "<config><cache alias='c'><resources><offheap unit='MB'>2</offheap></resources></cache></config>";
    URI file = Files.writeString(folder.resolve("ehcache.xml"), xml).toUri();
    Properties properties = new Properties();
    properties.put("larder.c.disk-directory", folder.toString());

    assertThatThrownBy(() -> provider.getCacheManager(file, null, properties).getCache("c"))
        .hasMessageContaining("add dev.larder:larder-disk");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<config><cache alias='c'><resources><heap>5</heap><offheap unit='MB'>2</offheap></resources></cache></config>",
        "<ehcache><cache name='c' maxEntriesLocalHeap='5' overflowToOffHeap='true' maxBytesLocalOffHeap='2m'/></ehcache>"
      })
  void ehcachesOffHeapBecomesThisTier(String xml, @TempDir Path folder) throws Exception {
    URI file = Files.writeString(folder.resolve("ehcache.xml"), xml).toUri();
    LarderCache<Integer, byte[]> cache =
        LarderCache.of(provider.getCacheManager(file, null).getCache("c"));

    fill(cache, 0, 3000, 1024);

    assertThat(cache.size()).isEqualTo(5);
    assertThat(cache.statistics().getOffHeapUsed()).isBetween(2_000_000L, 2L << 20);
    assertThat(logs.lines()).isEmpty();
  }
}
