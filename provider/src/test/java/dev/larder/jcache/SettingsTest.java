package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.Weigher;
import dev.larder.internal.threads.CoarseClock;
import dev.larder.testing.Database;
import dev.larder.testing.Ear;
import dev.larder.testing.Logs;
import dev.larder.testing.Task;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.integration.CacheLoader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path folder;

  static final class Doubler implements CacheLoader<Integer, Integer> {
    @Override
    public Integer load(Integer key) {
      return 2 * key;
    }

    @Override
    public Map<Integer, Integer> loadAll(Iterable<? extends Integer> keys) {
      throw new UnsupportedOperationException();
    }
  }

  static final class ByValue implements Weigher<Object, Integer> {
    @Override
    public int weigh(Object key, Integer value) {
      return value;
    }
  }

  static final class Labeller implements Copier {
    @Override
    public Object copy(Object original) {
      return new AtomicReference<>("copy of " + original);
    }
  }

  static final class Refuser implements CacheEntryCreatedListener<Object, Object> {
    @Override
    public void onCreated(Iterable<CacheEntryEvent<?, ?>> events) {
      throw new IllegalStateException("heard");
    }
  }

  private CacheManager managerWith(Properties properties, String... lines) throws IOException {
    Path file = Files.createTempFile(folder, "settings", ".properties");
    Files.write(file, List.of(lines));
    return rig.provider.getCacheManager(file.toUri(), null, properties);
  }

  private CacheManager managerWith(String... lines) throws IOException {
    return managerWith(new Properties(), lines);
  }

  private static LarderConfiguration<?, ?> merged(
      CacheManager manager, String name, Configuration<?, ?> given) {
    return manager.createCache(name, given).getConfiguration(LarderConfiguration.class);
  }

  private LarderConfiguration<?, ?> declared(String setting) throws IOException {
    return merged(managerWith("larder.c." + setting), "c", new MutableConfiguration<>());
  }

  @Test
  void anExactNameBeatsTheCodeAndAPatternOnlyFillsIn() throws IOException {
    CacheManager manager =
        managerWith(
            "larder.*.maximum-size=1",
            "larder.com.acme.*.maximum-size=2",
            "larder.com.acme.Book.maximum-size=3",
            "larder.*.store-by-value=false",
            "larder.*.expire-after-access=1m",
            "larder.com.acme.Book.expire-after-write=1h");
    var plain = new MutableConfiguration<>();
    var opinionated =
        new LarderConfiguration<>()
            .setMaximumSize(4)
            .setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Rig.seconds(1)));

    assertThat(merged(manager, "comXacme.Shelf", plain))
        .isEqualTo(
            new LarderConfiguration<>()
                .setMaximumSize(1)
                .setStoreByValue(false)
                .setExpireAfterAccess(Duration.ofMinutes(1)));
    assertThat(merged(manager, "com.acme.Shelf", plain).getMaximumSize()).hasValue(2);
    assertThat(merged(manager, "com.acme.Book", opinionated))
        .isEqualTo(
            new LarderConfiguration<>()
                .setMaximumSize(3)
                .setStoreByValue(false)
                .setExpireAfterWrite(Duration.ofHours(1)));
    assertThat(merged(manager, "com.acme.Author", opinionated))
        .isEqualTo(opinionated.setStoreByValue(false));
  }

  @Test
  void patternsSpareTheTimestampsRegionAndAnExactNameIsWarnedOf() throws IOException {
    String region = "default-update-timestamps-region";
    CacheManager manager =
        managerWith(
            "larder.*.maximum-size=1",
            "larder.*.expire-after-write=1s",
            "larder.*.store-by-value=no",
            "larder." + region + ".maximum-size=5");

    assertThat(merged(manager, "app." + region, new MutableConfiguration<>()))
        .isEqualTo(new LarderConfiguration<>().setStoreByValue(false));
    assertThat(logs.lines()).isEmpty();
    assertThat(LarderCache.of(manager.getCache(region)).maximum()).isEqualTo(5);
    assertThat(logs.lines()).singleElement().asString().contains("stale query results");
  }

  @Test
  void systemPropertiesBeatTheManagersWhichBeatTheFile() throws IOException {
    Properties properties = new Properties();
    properties.put("larder.a.maximum-size", 2);
    properties.setProperty("larder.b.maximum-size", "${larder-test-size}");
    properties.setProperty("unrelated.maximum-size", "x");
    System.setProperty("larder.a.maximum-size", "1");
    System.setProperty("larder-test-size", "20");
    try {
      CacheManager manager =
          managerWith(
              properties,
              "larder.a.maximum-size=3",
              "larder.b.maximum-weight=30",
              "larder.c.maximum-size=${LARDER_TEST_UNSET:300}");

      System.setProperty("larder-test-size", "changed afterwards");

      assertThat(
              Stream.of("a", "b", "c")
                  .map(name -> LarderCache.of(manager.getCache(name)).maximum()))
          .containsExactly(1L, 20L, 300L);
    } finally {
      System.clearProperty("larder.a.maximum-size");
      System.clearProperty("larder-test-size");
    }
  }

  @Test
  void aDeclaredCacheIsListedFromTheStartAndBehavesAsDeclared() throws IOException {
    String prefix = "larder.com.acme.Book.authors.";
    CacheManager manager =
        managerWith(
            "larder.*.refresh-after-write=1h",
            prefix + "key-type=java.lang.Integer",
            prefix + "value-type=java.lang.Integer",
            prefix + "loader=dev.larder.jcache.SettingsTest.Doubler",
            prefix + "read-through=true",
            prefix + "maximum-weight=50",
            prefix + "weigher=" + ByValue.class.getName(),
            prefix + "eviction=fifo");

    assertThat(manager.getCacheNames()).containsExactly("com.acme.Book.authors");
    assertThat(manager.getCache("other")).isNull();
    Cache<Integer, Integer> cache = manager.getCache("com.acme.Book.authors");
    assertThat(Stream.of(10, 11, 10, 12).map(cache::get)).containsExactly(20, 22, 20, 24);
    assertThat(Rig.contents(cache)).containsOnlyKeys(11, 12);
    assertThat(manager.getCache(cache.getName(), Integer.class, Integer.class)).isSameAs(cache);
    assertThat(merged(manager, "other", new MutableConfiguration<>()).getRefreshAfterWrite())
        .isEmpty();

    manager.destroyCache(cache.getName());
    assertThat(manager.getCacheNames()).containsExactly("other");
  }

  @Test
  void aCopierAWriterAndListenersAreMadeFromTheirClassNames() throws IOException {
    Cache<Integer, Object> cache =
        managerWith(
                "larder.c.copier=" + Labeller.class.getName(),
                "larder.c.writer=" + Database.class.getName(),
                "larder.c.write-through=on",
                "larder.c.listeners=" + Ear.class.getName() + " , " + Refuser.class.getName())
            .getCache("c");

    assertThatThrownBy(() -> cache.put(1, new AtomicReference<>("x"))).hasRootCauseMessage("heard");

    assertThat(cache.get(1)).hasToString("copy of copy of x");
    assertThat(cache.getConfiguration(CompleteConfiguration.class).isWriteThrough()).isTrue();
  }

  @Test
  void lifetimesAfterWriteAndAccessCombine() throws IOException {
    Cache<String, String> cache =
        managerWith("larder.*.expire-after-write=10s", "larder.*.expire-after-access=4s")
            .createCache("c", rig.<String, String>configuration());
    cache.putAll(Map.of("read", "v", "idle", "v"));

    for (int second = 3; second < 10; second += 3) {
      rig.ticker.advanceSeconds(3);
      assertThat(cache.get("read")).isNotNull();
      assertThat(cache.containsKey("idle")).isEqualTo(second == 3);
    }
    rig.ticker.advanceSeconds(1);
    assertThat(cache.get("read")).isNull();
  }

  @Test
  void theCoarseClockMovesAndItsThreadEndsWhenIdle() throws IOException {
    Cache<String, String> cache = managerWith("larder.c.clock=Coarse").getCache("c");
    BooleanSupplier ticking =
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .anyMatch(t -> t.getName().equals("larder-clock"));
    LarderCache.of(cache).put("k", "v", Duration.ofHours(1));
    assertThat(cache.get("k")).isEqualTo("v");
    assertThat(ticking.getAsBoolean()).isTrue();

    long start = CoarseClock.read();
    Task.eventually("a tick", () -> CoarseClock.read() - start > 0);
    Task.eventually("the clock's end", () -> !ticking.getAsBoolean());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "500ms | PT0.5S",
        "30S | PT30S",
        "10 minutes | PT10M",
        "\"2h\" | PT2H",
        "' 1 Day ' | PT24H",
        "pt10m | PT10M",
        "1h 30m | PT1H30M",
        "1_000 s | PT16M40S",
        "NEVER |"
      })
  void durationsAreReadAsPeopleTypeThem(String text, Duration expected) throws IOException {
    assertThat(declared("Expire-After-Write = " + text + "  ").getExpireAfterWrite().orElse(null))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "larder.c.maximum-sise=1         | the nearest is 'maximum-size'",
        "larder.c.expireAfterWrite=1s    | the nearest is 'expire-after-write'",
        "lader.c.maximum-size=1          | expected larder.<cache name or pattern>.<setting>",
        "larder.maximum-size=1           | expected larder.<cache name or pattern>.<setting>",
        "larder.my cache.maximum-size=1  | a backslash before each space",
        "larder.c.maximum-size=10,000    | such as 10000 or 10_000",
        "larder.c.maximum-size=-1        | expected a count",
        "larder.c.maximum-size=          | expected a count",
        "larder.c.maximum-size=5 five    | expected a count",
        "larder.c.maximum-size=99999999999999999999 | at most",
        "larder.c.maximum-size=${LARDER_TEST_UNSET} | no system property or environment variable",
        "larder.c.maximum-size=${OPEN    | expected ${NAME}",
        "larder.c.expire-after-write=10  | with a unit",
        "larder.c.expire-after-write=1.5h | with a unit",
        "larder.c.expire-after-write=PT-1S | with a unit",
        "larder.c.refresh-after-write=0s | above zero",
        "larder.c.statistics=maybe       | true or false",
        "larder.c.eviction=random        | adaptive, lru, lfu, fifo",
        "larder.c.key-type=Strng         | full name of a class",
        "larder.c.loader=java.lang.String | implements javax.cache.integration.CacheLoader"
      })
  void aMistakeFailsAtStartUpNamingTheFileTheKeyAndTheFix(String line, String fix) {
    assertThatThrownBy(() -> managerWith(line))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll(folder.getFileName().toString(), line.split("[= ]", -1)[0], fix);
  }

  @Test
  void aKeyMayRepeatOnlyWithTheSameMeaning() throws IOException {
    assertThat(
            managerWith("larder.c.maximum-size=1_000", "larder.c.maximum-size=1000")
                .getCacheNames())
        .containsExactly("c");
    assertThatThrownBy(() -> managerWith("larder.c.statistics=true", "larder.c.Statistics=false"))
        .hasMessageContaining("given twice");
    assertThatThrownBy(() -> managerWith("larder.c.maximum-size=1", "larder.c.maximum-weight=1"))
        .hasMessageContaining("one bound");
  }

  @ParameterizedTest
  @CsvSource({
    "read-through=true, a loader",
    "write-through=true, a writer",
    "maximum-weight=1, a weigher",
    "refresh-after-write=1s, read-through",
    "weigher=dev.larder.jcache.SettingsTest$ByValue, a maximum-weight"
  })
  void aSettingWithoutItsPartnerIsNamed(String setting, String partner) {
    assertThatThrownBy(() -> declared(setting))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("larder.c." + setting.split("=", -1)[0], partner);
  }
}
