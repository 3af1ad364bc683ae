package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCachingProvider;
import dev.larder.testing.Conduct;
import dev.larder.testing.Logs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The disk and off-heap parts of Ehcache's files. */
class EhcacheDiskTest {
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path folder;

  private CacheManager load(String xml) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("ehcache.xml"), xml.replace("DATA", folder.resolve("data").toString()));
    return new LarderCachingProvider().getCacheManager(file.toUri(), null);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      overflowToDisk='true'>                                | false
      ><persistence strategy='localTempSwap'/>              | false
      overflowToOffHeap='true' maxBytesLocalOffHeap='64m'>  | false
      overflowToDisk='true' diskPersistent='true'>          | true
      ><persistence strategy='localRestartable'/>           | true
      """)
  void version2OverflowsAndPersists(String rest, boolean persistent) throws IOException {
    assertTier(
        "<ehcache><diskStore path='DATA'/><cache name='c' maxEntriesLocalHeap='5' timeToLiveSeconds='60' "
            + rest
            + "</cache></ehcache>",
        persistent);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      <offheap unit='MB'>64</offheap>                                            | false
      <disk unit='GB'>1</disk>                                                   | false
      <offheap unit='MB'>8</offheap><disk unit='MB' persistent='true'>64</disk>  | true
      """)
  void version3OverflowsAndPersists(String tiers, boolean persistent) throws IOException {
    assertTier(
        "<config><persistence directory='DATA'/><cache alias='c'><expiry><ttl>60</ttl></expiry><resources><heap>5</heap>"
            + tiers
            + "</resources></cache></config>",
        persistent);
  }

  private void assertTier(String xml, boolean persistent) throws IOException {
    try (CacheManager manager = load(xml)) {
      Conduct.of(manager, "c").holdsOnHeap(5).overflows(true).lives(60, 0).cache().put("kept", "v");
    }
    try (CacheManager manager = load(xml)) {
      assertThat(manager.getCache("c").containsKey("kept")).isEqualTo(persistent);
    }
  }

  @Test
  void theDiskAndNotTheHeapSetsTheCapacity() throws IOException {
    try (CacheManager manager =
        load(
            """
        <ehcache>
          <diskStore path="DATA"/>
          <defaultCache maxEntriesLocalHeap="5" maxElementsOnDisk="50" overflowToDisk="true"/>
          <cache name="off" maxEntriesLocalHeap="5" maxElementsOnDisk="50" overflowToDisk="false"/>
          <cache name="bytes" maxEntriesLocalHeap="5" maxBytesLocalDisk="3G" overflowToDisk="true"/>
        </ehcache>""")) {
      Map<String, Integer> capacities = Map.of("created", 50, "off", 5, "bytes", 200);
      capacities.forEach(
          (name, capacity) -> {
            Cache<Object, Object> cache = Conduct.of(manager, name).cache();
            IntStream.range(0, 200).forEach(key -> cache.put(key, key));
            assertThat(cache).as(name).hasSize(capacity);
          });
    }
  }
}
