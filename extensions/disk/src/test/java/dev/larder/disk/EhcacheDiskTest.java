package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.testing.Conduct;
import dev.larder.testing.Logs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      ""                      | maxBytesLocalDisk='50M'                        | true
      ""                      | maxBytesLocalDisk='50M' overflowToDisk='false' | true
      ""                      | maxEntriesLocalDisk='500'                      | false
      maxBytesLocalDisk='1G'  | ""                                             | true
      maxBytesLocalDisk='1G'  | maxBytesLocalDisk='10%'                        | true
      maxBytesLocalDisk='1G'  | overflowToDisk='false'                         | false
      """)
  void aSizeInBytesTurnsTheDiskOn(String root, String cache, boolean on) throws IOException {
    String xml =
        "<ehcache %s><diskStore path='DATA'/><cache name='c' maxEntriesLocalHeap='5' %s/></ehcache>";
    try (CacheManager manager = load(xml.formatted(root, cache))) {
      Conduct.of(manager, "c").holdsOnHeap(5).overflows(on);
    }
  }

  @Test
  void onlyTheCachesWithADiskShareItsPool() throws IOException {
    try (CacheManager manager =
        load(
            """
        <ehcache maxBytesLocalDisk="300M">
          <diskStore path="DATA"/>
          <cache name="own" maxEntriesLocalHeap="5" maxBytesLocalDisk="100M"/>
          <cache name="off" maxEntriesLocalHeap="5" overflowToDisk="false"/>
          <cache name="rest" maxEntriesLocalHeap="5"/>
        </ehcache>""")) {
      assertThat(Conduct.of(manager, "rest").configuration().getDiskSize()).isEqualTo(200L << 20);
      assertThat(logs.lines()).singleElement().asString().contains("'rest'", "equal");
    }
  }

  @Test
  void dataUnderTheVerbatimReadingOfADefaultIsStillFound() throws IOException {
    String xml =
        "<ehcache><diskStore path='DATA/%s'/><cache name='c' maxEntriesLocalHeap='5' diskPersistent='true'/></ehcache>";
    try (CacheManager manager = load(xml.formatted("-shop"))) {
      manager.getCache("c").put("kept", "v");
    }
    try (CacheManager manager = load(xml.formatted("${UNSET_DIR:-shop}"))) {
      assertThat(manager.getCache("c").get("kept")).isEqualTo("v");
      assertThat(logs.lines()).singleElement().asString().contains("may hold data");
    }
  }

  private record Plain(int id) {}

  private CacheManager overflowing(String attributes) throws IOException {
    return load(
        "<ehcache><diskStore path='DATA'/><defaultCache maxEntriesLocalHeap='5' overflowToDisk='true' "
            + attributes
            + "/></ehcache>");
  }

  @Test
  void whatIsNotSerializableIsAnEntryLikeAnyOtherWhileOnTheHeap() throws IOException {
    try (CacheManager manager = overflowing("")) {
      Cache<Object, Object> cache = Conduct.of(manager, "c").cache();
      Plain value = new Plain(1);
      assertThat(cache.get(new Plain(2))).isNull();
      cache.putAll(
          Map.of("plain", value, "nested", List.of(value), new Plain(2), "v", "disk", "v"));

      assertThat(cache.get("plain")).isSameAs(value);
      assertThat(cache.getAndPut(new Plain(2), "w")).isEqualTo("v");
      assertThat(cache.putIfAbsent("plain", "other")).isFalse();
      assertThat(cache)
          .map(Cache.Entry::getKey)
          .containsExactlyInAnyOrder("plain", "nested", new Plain(2), "disk");
      assertThat(cache.remove(new Plain(2))).isTrue();
      assertThat(cache.replace("plain", value, "text")).isTrue();
      assertThat(cache)
          .map(Cache.Entry::getValue)
          .containsExactlyInAnyOrder("text", "v", List.of(value));
      cache.removeAll();
      assertThat(cache).isEmpty();
      assertThat(logs.lines()).singleElement().asString().contains("'c'", "not Serializable");
    }
  }

  @Test
  void theValueThatItReplacedNeverComesBackFromTheDisk() throws IOException {
    try (CacheManager manager = overflowing("diskPersistent='true' statistics='true'")) {
      Cache<Object, Object> cache = Conduct.of(manager, "c").cache();
      cache.put("k", "old");
      cache.put("k", new Plain(1));
      IntStream.range(0, 50).forEach(key -> cache.put(key, key));

      assertThat(cache.get("k")).isNull();
      assertThat(LarderCache.of(cache).statistics().getCacheEvictions()).isEqualTo(1);
    }
    try (CacheManager manager = overflowing("diskPersistent='true'")) {
      assertThat(Conduct.of(manager, "c").cache()).hasSize(50);
    }
  }

  @Test
  void readsKeepWhatIsNotSerializableAliveUntilItIdles() throws IOException {
    try (CacheManager manager = overflowing("timeToIdleSeconds='10'")) {
      Conduct conduct = Conduct.of(manager, "c");
      Cache<Object, Object> cache = conduct.cache();
      cache.put("k", new Plain(1));
      for (int read = 0; read < 6; read++) {
        conduct.ticker().advanceSeconds(8);
        Object found =
            read % 2 == 0 ? cache.get("k") : cache.invoke("k", (entry, none) -> entry.getValue());
        assertThat(found).isEqualTo(new Plain(1));
      }
      conduct.ticker().advanceSeconds(11);
      assertThat(cache.get("k")).isNull();
    }
  }

  @Test
  void version3RefusesWhatIsNotSerializable() throws IOException {
    try (CacheManager manager =
        load(
            "<config><persistence directory='DATA'/><cache alias='c'><resources><heap>5</heap><disk unit='MB'>64</disk></resources></cache></config>")) {
      assertThatThrownBy(() -> manager.getCache("c").put("k", new Plain(1)))
          .hasMessageContaining("Plain");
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
