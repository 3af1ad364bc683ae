package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Conduct;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each construct of Ehcache 2's file. */
class Ehcache2Test extends EhcacheFixture {
  private Conduct cache(String attributes) {
    return Conduct.of(load("<ehcache><cache name='c' " + attributes + "/></ehcache>"), "c");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      maxEntriesLocalHeap='5'                                      | 0  | 0
      timeToLiveSeconds='60'                                       | 60 | 0
      timeToIdleSeconds='30' timeToLiveSeconds='0'                 | 0  | 30
      timeToIdleSeconds='30' timeToLiveSeconds='70'                | 70 | 30
      timeToIdleSeconds='90' timeToLiveSeconds='70'                | 70 | 90
      timeToIdleSeconds='0' timeToLiveSeconds='0' eternal='false'  | 0  | 0
      timeToIdleSeconds='30' timeToLiveSeconds='70' eternal='TRUE' | 0  | 0
      """)
  void theEarlierLifetimeWinsAndZeroIsNone(String attributes, long live, long idle) {
    cache(attributes).lives(live, idle);
    assertLogged();
  }

  @Test
  void theHeapSizeHasTwoNamesAndZeroIsUnlimited() {
    cache("maxEntriesLocalHeap='7'").holdsOnHeap(7);
    cache("maxElementsInMemory=' 8 '").holdsOnHeap(8);
    cache("maxElementsInMemory='0'").holdsOnHeap(Long.MAX_VALUE);
    assertRefused(
        "<ehcache><cache name='c' maxElementsInMemory='1' maxEntriesLocalHeap='2'/></ehcache>",
        "one setting");
  }

  @Test
  void aPoolOfBytesIsSharedAtOneEntryForEachKilobyteAndThatIsLogged() {
    CacheManager manager =
        load(
            """
        <ehcache maxBytesLocalHeap="1000k">
          <cache name="own" maxBytesLocalHeap="100K"/>
          <cache name="share" maxBytesLocalHeap="50%"/>
          <cache name="rest"/>
          <defaultCache/>
        </ehcache>""");

    Conduct.of(manager, "own").holdsBytes(100 << 10);
    Conduct.of(manager, "share").holdsBytes(500 << 10);
    Conduct.of(manager, "rest").holdsBytes(200 << 10);
    Conduct.of(manager, "other").holdsBytes(200 << 10);
    assertLogged("equal, fixed shares");
  }

  @Test
  void aCacheForWhichThePoolHasNothingLeftIsLogged() {
    load(
        "<ehcache maxBytesLocalHeap='1m'><cache name='a' maxBytesLocalHeap='100%'/><cache name='b'/></ehcache>");

    assertLogged("holds nothing", "equal, fixed shares");
  }

  @ParameterizedTest
  @CsvSource({"LRU, b", "lfu, c", "Fifo, a", "nonsense, b"})
  void eachPolicyEvictsItsOwnVictim(String policy, String victim) {
    var cache = cache("maxEntriesLocalHeap='3' memoryStoreEvictionPolicy='" + policy + "'").cache();
    Stream.of("a", "b", "c").forEach(key -> cache.put(key, key));
    Stream.of("b", "b", "b", "a", "a", "c", "a").forEach(cache::get);
    cache.put("d", "d");

    assertThat(Rig.contents(cache)).hasSize(3).doesNotContainKey(victim);
    assertThat(logs.lines()).hasSize(policy.equals("nonsense") ? 1 : 0);
  }

  @Test
  void valuesAreCopiedAndCountedOnlyOnRequest() {
    assertThat(cache("").copies(false).configuration().isStatisticsEnabled()).isFalse();
    cache("copyOnRead='true'").copies(true);
    var counted = cache("copyOnWrite='true' statistics='true'").copies(true).cache();
    assertThat(LarderCache.of(counted).statistics().getCachePuts()).isEqualTo(1);
  }

  @Test
  void theDefaultCacheIsForCachesThatCodeCreates() {
    CacheManager manager =
        load(
            """
        <ehcache>
          <cache name="com.acme.*" maxEntriesLocalHeap="3"/>
          <defaultCache maxEntriesLocalHeap="9" timeToLiveSeconds="60"/>
        </ehcache>""");

    assertThat(manager.getCacheNames()).containsExactly("com.acme.*");
    assertThat(manager.getCache("com.acme.Book")).isNull();
    Conduct.of(manager, "com.acme.*").holdsOnHeap(3).lives(0, 0);
    Conduct.of(manager, "com.acme.Book").holdsOnHeap(9).lives(60, 0).copies(false);
    Conduct.of(manager, "default-update-timestamps-region").holdsOnHeap(Long.MAX_VALUE).lives(0, 0);
  }

  @Test
  void placeholdersAreFilledAndAnUnsetOneStays() {
    withProperty(
        "app.size", "12", () -> cache("maxEntriesLocalHeap='${app.size}'").holdsOnHeap(12));

    assertThat(load("<ehcache><cache name='${app.unset}'/></ehcache>").getCacheNames())
        .containsExactly("${app.unset}");
    assertLogged("${app.unset} is not set");
    assertRefused(
        "<ehcache><cache name='c' timeToLiveSeconds='${app.unset}'/></ehcache>",
        "timeToLiveSeconds",
        "${app.unset}");
  }

  @Test
  void whatHasNoCounterpartIsLoggedOnceByName() {
    CacheManager manager =
        load(
            """
        <ehcache xsi:noNamespaceSchemaLocation="ehcache.xsd" name="shop" updateCheck="false">
          <sizeOfPolicy maxDepth="100"/>
          <cache name="a" maxEntriesLocalHeap="2" overflowToDisk="true" clearOnFlush="true">
            <cacheEventListenerFactory class="com.acme.AuditFactory"/>
            <terracotta clustered="false"/>
          </cache>
          <cache name="b" clearOnFlush="true" transactionalMode="off">
            <searchable/>
            <persistence strategy="none"/>
          </cache>
        </ehcache>""");

    Conduct.of(manager, "a").holdsOnHeap(2).overflows(false);
    assertLogged(
        "updateCheck",
        "<sizeOfPolicy>",
        "clearOnFlush",
        "com.acme.AuditFactory",
        "<terracotta>",
        "<searchable>",
        "larder-disk");
  }

  @Test
  void aLineOfTheLogNamesEveryCacheThatItIsAbout() {
    load(
        """
        <ehcache>
          <cache name="a" maxEntriesLocalHeap="2" copyOnRead="true"/>
          <cache name="b" maxEntriesLocalHeap="2" copyOnWrite="true" eternal="yes"/>
          <defaultCache maxEntriesLocalHeap="2" maxBytesLocalDisk="1G"/>
        </ehcache>""");

    assertLogged(
        "(the cache 'a', the cache 'b'): copyOnRead",
        "(the cache 'b'): eternal='yes'",
        "(<defaultCache>): overflow to disk needs");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      <cacheManagerPeerProviderFactory class='x'/>                                      | larder-redis
      <terracottaConfig url='localhost:9510'/>                                          | larder-redis
      <cache name='c'><terracotta/></cache>                                             | larder-redis
      <cache name='c'><cacheEventListenerFactory class='a.RMICacheReplicatorFactory'/></cache> | larder-redis
      <cache name='c'><persistence strategy='distributed'/></cache>                     | larder-redis
      <cache name='c'><cacheWriter writeMode='write-behind'/></cache>                   | CacheWriter
      <defaultCache><cacheLoaderFactory class='x'/></defaultCache>                      | CacheLoader
      <cache name='c' transactionalMode='xa'/>                                          | transactions
      <cache name='c' diskPersistent='true'/>                                           | larder-disk
      <cache name='c'><persistence strategy='localRestartable'/></cache>                | larder-disk
      <cache name='c'/><cache name='c'/>                                                | twice
      <cache/>                                                                          | 'name'
      <cache name='c' eternal='maybe'/>                                                 | eternal
      <cache name='c' timeToLiveSeconds='-1'/>                                          | timeToLiveSeconds
      <cache name='c' maxBytesLocalHeap='10%'/>                                         | percentage
      <cache name='c' maxBytesLocalHeap='1M' maxEntriesLocalHeap='5'/>                  | one size
      """)
  void whatCannotBeIgnoredIsRefusedWithAdvice(String element, String advice) {
    assertRefused("<ehcache>\n" + element + "</ehcache>", "line 2", advice);
  }
}
