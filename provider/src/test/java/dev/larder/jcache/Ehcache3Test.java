package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Conduct;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.CreatedExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each construct of Ehcache 3's file. */
class Ehcache3Test extends EhcacheFixture {
  private CacheManager config(String body) {
    return load(
        "<config xmlns='http://www.ehcache.org/v3' xmlns:jsr107='http://www.ehcache.org/v3/jsr107'>"
            + body
            + "</config>");
  }

  private Conduct cache(String body) {
    return Conduct.of(config("<cache alias='c'>" + body + "</cache>"), "c");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      <none/>                             | 0      | 0
      <ttl>20</ttl>                       | 20     | 0
      <ttl unit='nanos'>2000000000</ttl>  | 2      | 0
      <ttl unit='micros'>3000000</ttl>    | 3      | 0
      <tti unit='millis'>4000</tti>       | 0      | 4
      <tti unit='minutes'> 2 </tti>       | 0      | 120
      <ttl unit='hours'>1</ttl>           | 3600   | 0
      <ttl unit='days'>2</ttl>            | 172800 | 0
      <ttl unit='days'>9223372036854775807</ttl> | 0 | 0
      """)
  void eachExpiryAndUnitHolds(String expiry, long live, long idle) {
    cache("<expiry>" + expiry + "</expiry><heap>10</heap>").lives(live, idle);
    assertLogged();
  }

  @Test
  void theHeapIsSizedInEntriesOrInBytes() {
    cache("<heap>4</heap>").holdsOnHeap(4).lives(0, 0).copies(false);
    cache("<resources><heap unit='entries'>5</heap></resources>").holdsOnHeap(5);
    assertLogged();

    cache("<heap unit='MB'>2</heap>").holdsBytes(2 << 20);
    assertLogged();
  }

  @Test
  void withoutATierOffHeapStillCopiesAndIsLogged() {
    cache("<resources><heap>5</heap><offheap unit='MB'>1</offheap></resources>")
        .holdsOnHeap(5)
        .copies(true);
    assertLogged("larder-offheap");
    cache("<resources><offheap unit='MB'>1</offheap></resources>").holdsBytes(1 << 20);
  }

  @Test
  void aCacheOverridesItsTemplateElementByElement() {
    CacheManager manager =
        config(
            """
        <cache alias="plain" uses-template="base"/>
        <cache alias="idle" uses-template="base"><expiry><tti>5</tti></expiry></cache>
        <cache alias="large" uses-template="base"><resources><heap>30</heap></resources></cache>
        <cache alias="quirk" uses-template="short"><resources><heap>30</heap></resources></cache>
        <cache-template name="base">
          <expiry><ttl>60</ttl></expiry>
          <resources><heap>10</heap></resources>
        </cache-template>
        <cache-template name="short"><heap>2</heap></cache-template>
        <cache-template name="spare"><heap>2</heap></cache-template>""");

    assertThat(manager.getCacheNames()).containsExactly("idle", "large", "plain", "quirk");
    Conduct.of(manager, "plain").holdsOnHeap(10).lives(60, 0);
    Conduct.of(manager, "idle").holdsOnHeap(10).lives(0, 5);
    Conduct.of(manager, "large").holdsOnHeap(30).lives(60, 0);
    Conduct.of(manager, "quirk").holdsOnHeap(2);
    Conduct.of(manager, "other").holdsOnHeap(Long.MAX_VALUE);
    assertLogged("takes their place", "'spare'");
  }

  @Test
  void theJsr107TemplatesReachOnlyCreatedCachesAndItsFlagsReachAll() {
    CacheManager manager =
        config(
            """
        <service>
          <jsr107:defaults default-template="usual" enable-statistics="true" enable-management="1">
            <jsr107:cache name="special" template="small"/>
          </jsr107:defaults>
        </service>
        <cache-template name="usual"><expiry><ttl>60</ttl></expiry><heap>10</heap></cache-template>
        <cache-template name="small"><heap>2</heap></cache-template>
        <cache alias="declared"><heap>5</heap></cache>
        <cache alias="quiet"><heap>5</heap><jsr107:mbeans enable-statistics="false"/></cache>""");

    assertThat(manager.getCacheNames()).containsExactly("declared", "quiet");
    assertThat(
            Stream.of(
                Conduct.of(manager, "declared").holdsOnHeap(5).lives(0, 0),
                Conduct.of(manager, "special").holdsOnHeap(2).lives(0, 0).copies(true),
                Conduct.of(manager, "other").holdsOnHeap(10).lives(60, 0).copies(true)))
        .map(Conduct::configuration)
        .allMatch(each -> each.isStatisticsEnabled() && each.isManagementEnabled());
    assertThat(Conduct.of(manager, "quiet").configuration().isStatisticsEnabled()).isFalse();
    assertLogged();
  }

  @Test
  void aDeclaredCacheCountsUnlessAnythingSaysOtherwise() {
    String declared = "<cache alias='c'><heap>5</heap></cache>";
    CacheManager manager = config(declared);
    var configuration = Conduct.of(manager, "c").configuration();
    assertThat(configuration.isStatisticsEnabled()).isTrue();
    assertThat(configuration.isManagementEnabled()).isFalse();
    assertThat(counts(manager, "created")).isFalse();

    String service = "<service><jsr107:defaults enable-statistics='false'/></service>";
    assertThat(counts(config(service + declared), "c")).isFalse();
    withProperty(
        "larder.*.statistics", "false", () -> assertThat(counts(config(declared), "c")).isFalse());
    assertLogged();
  }

  private static boolean counts(CacheManager manager, String name) {
    return Conduct.of(manager, name).configuration().isStatisticsEnabled();
  }

  @Test
  void anEmptyTemplateStillTakesThePlaceOfTheDefaultOne() {
    CacheManager manager =
        config(
            """
        <service>
          <jsr107:defaults default-template="usual"><jsr107:cache name="c" template="bare"/></jsr107:defaults>
        </service>
        <cache-template name="usual"><expiry><ttl>60</ttl></expiry><heap>10</heap></cache-template>
        <cache-template name="bare"/>""");

    assertThat(manager.getCacheNames()).isEmpty();
    Conduct.of(manager, "c").holdsOnHeap(Long.MAX_VALUE).lives(0, 0);
  }

  @Test
  void whereCreatedCachesDifferFromEhcachesThatIsLogged() {
    CacheManager manager =
        config(
            """
        <service>
          <jsr107:defaults default-template="usual" enable-statistics="false" jsr-107-compliant-atomics="false"/>
        </service>
        <default-copiers><copier type="com.acme.Book">org.ehcache.impl.copy.IdentityCopier</copier></default-copiers>
        <cache-template name="usual">
          <key-type copier="org.ehcache.impl.copy.SerializingCopier">java.lang.Long</key-type>
          <expiry><ttl>60</ttl></expiry>
        </cache-template>""");
    manager.createCache(
        "c",
        new MutableConfiguration<>()
            .setStatisticsEnabled(true)
            .setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Rig.seconds(1))));

    assertLogged(
        "compliant-atomics",
        "com.acme.Book",
        "the code's types",
        "copy the values too",
        "larder.c.statistics",
        "larder.c.expire-after-write");
  }

  @Test
  void typesAreCheckedAndAMissingOneIsLogged() {
    CacheManager manager =
        config(
            """
        <cache alias="typed"><key-type>java.lang.Long</key-type><value-type>byte[]</value-type></cache>
        <cache alias="lost"><value-type>com.acme.Gone</value-type></cache>""");

    manager.getCache("typed", Long.class, byte[].class).put(1L, new byte[1]);
    assertThatThrownBy(() -> manager.getCache("typed").put("1", new byte[1]))
        .isInstanceOf(ClassCastException.class);
    Conduct.of(manager, "lost").copies(false);
    assertLogged("com.acme.Gone");
  }

  @Test
  void aCopierSaysWhetherToStoreByValue() {
    String type = "<value-type copier='%s'>java.lang.Object</value-type>";
    cache(type.formatted("org.ehcache.impl.copy.IdentityCopier")).copies(false);
    cache(type.formatted("org.ehcache.impl.copy.SerializingCopier")).copies(true);
    CacheManager byDefault =
        config(
            """
        <default-copiers>
          <copier type="java.lang.Object">org.ehcache.impl.copy.SerializingCopier</copier>
        </default-copiers>
        <cache alias="c"/>""");
    Conduct.of(byDefault, "c").copies(true);
    assertLogged();

    cache(type.formatted("com.acme.Cloner")).copies(true);
    assertLogged("com.acme.Cloner");
  }

  @Test
  void placeholdersAreFilledAndAnUnsetOneIsAMistake() {
    withProperty(
        "app.n",
        "12",
        () ->
            cache("<expiry><ttl>${app.n}</ttl></expiry><heap>${app.n}</heap>")
                .holdsOnHeap(12)
                .lives(12, 0));
    assertRefused(
        "<config><cache alias='c'><heap>${app.unset}</heap></cache></config>", "app.unset");
  }

  @Test
  void whatHasNoCounterpartIsLoggedOnceByName() {
    config(
        """
        <thread-pools><thread-pool alias="p" min-size="1" max-size="2"/></thread-pools>
        <cache-template name="audited">
          <listeners><listener><class>com.acme.Audit</class></listener></listeners>
        </cache-template>
        <cache alias="a" uses-template="audited">
          <key-type serializer="com.acme.Keys">java.lang.String</key-type>
          <eviction-advisor>com.acme.Advisor</eviction-advisor>
        </cache>
        <cache alias="b" uses-template="audited"><resilience>com.acme.Brave</resilience></cache>""");

    assertLogged(
        "<thread-pools>", "com.acme.Audit", "serializer", "<eviction-advisor>", "<resilience>");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      <service><tc:cluster/></service>                                                  | larder-redis
      <cache alias='c'><resources><tc:clustered-dedicated/></resources></cache>         | larder-redis
      <cache alias='c'><loader-writer><class>x</class></loader-writer></cache>          | CacheWriter
      <cache alias='c' uses-template='t'/><cache-template name='t'><loader-writer/></cache-template> | CacheWriter
      <cache alias='c'><tx:xa-store/></cache>                                           | transactions
      <cache alias='c'><expiry><class>com.acme.Expiry</class></expiry></cache>          | ExpiryPolicy
      <persistence directory='d'/><cache alias='c'><resources><disk persistent='true'>9</disk></resources></cache> | larder-disk
      <cache alias='c'><resources><disk persistent='true'>9</disk></resources></cache>  | <persistence
      <cache alias='c'/><cache alias='c'/>                                              | twice
      <cache alias='c' uses-template='t'/>                                              | no template 't'
      <cache alias='c'><expiry><ttl>1</ttl><tti>1</tti></expiry></cache>                | exactly one
      <cache alias='c'><expiry><ttl unit='weeks'>1</ttl></expiry></cache>               | weeks
      <cache alias='c'><heap>0</heap></cache>                                           | above zero
      <cache alias='c'><heap>1,000</heap></cache>                                       | 1,000
      """)
  void whatCannotBeIgnoredIsRefusedWithAdvice(String element, String advice) {
    assertRefused("<config>\n" + element + "</config>", "line 2", advice);
  }
}
