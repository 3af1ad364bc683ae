package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Logs;
import java.net.URI;
import java.time.Duration;
import java.util.Properties;
import java.util.UUID;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Caches that the settings name exactly, and how they meet the code that asks for them. */
class DeclarationTest {
  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();

  private CacheManager manager(String lines) {
    Properties settings = new Properties();
    for (String line : lines.split(" ", -1)) {
      settings.setProperty("larder." + line.split("=", -1)[0], line.split("=", -1)[1]);
    }
    return rig.provider.getCacheManager(URI.create("urn:" + UUID.randomUUID()), null, settings);
  }

  private LarderCache<Object, Object> getOrCreate(CacheManager manager) {
    Cache<Object, Object> cache = manager.getCache("users");
    return LarderCache.of(
        cache != null
            ? cache
            : manager.createCache(
                "users",
                rig.configuration()
                    .setStatisticsEnabled(false)
                    .setMaximumSize(7)
                    .setExpireAfterWrite(Duration.ofSeconds(1))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"users.declare=false", "*.declare=off", "*.declare=yes us*.declare=no"})
  void withoutDeclareAnExactNameTunesTheCacheThatTheCodeMakes(String undeclare) {
    CacheManager manager = manager("users.statistics=true " + undeclare);
    manager.enableManagement("users", true);
    assertThat(manager.getCacheNames()).isEmpty();
    assertThat(manager.getCache("users", Long.class, String.class)).isNull();

    var cache = getOrCreate(manager);
    cache.put(1, 1);
    rig.ticker.advanceSeconds(1);

    assertThat(cache.get(1)).isNull();
    assertThat(cache.maximum()).isEqualTo(7);
    assertThat(cache.statistics().getCacheMisses()).isOne();
    assertThat(logs.lines()).isEmpty();
    cache.close();
    assertThat(manager.getCache("users")).isNull();
  }

  @Test
  void anExactDeclareBeatsAPatternAndNeedsNoOtherSetting() {
    CacheManager manager = manager("*.declare=false users.declare=true books.statistics=true");

    assertThat(manager.getCacheNames()).containsExactly("users");
    assertThat(manager.getCache("users")).isNotNull();
    assertThat(logs.lines()).isEmpty();
    assertThatThrownBy(() -> manager("users.declare=never"))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("larder.users.declare");
  }

  @Test
  void codeCanKeepItsClosedCacheFromBeingMadeAgainWithoutIt() {
    CacheManager manager = manager("users.statistics=true");

    manager.createCache("users", rig.configuration().setDeclare(false)).close();

    assertThat(manager.getCache("users")).isNull();
  }

  @Test
  void aCacheThatGetCacheMakesWithNoLimitIsWarnedOfOnce() {
    CacheManager manager = manager("users.statistics=true");

    assertThat(getOrCreate(manager)).isSameAs(getOrCreate(manager));

    assertThat(logs.lines())
        .singleElement()
        .asString()
        .contains("'users'", "larder.users.declare = false");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"users.maximum-size=5", "users.expire-after-access=1m", "*.expire-after-write=1h"})
  void aBoundOrALifetimeNeedsNoWarning(String limit) {
    getOrCreate(manager("users.statistics=true " + limit));

    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void norDoesACacheThatTheCodeCreatesFirst() {
    manager("users.statistics=true").createCache("users", new MutableConfiguration<>());

    assertThat(logs.lines()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void typesThatTheSettingsLeaveOpenStayOpenWhoeverComesFirst(int first) {
    CacheManager manager = manager("titles.maximum-size=9");
    Runnable[] users = {
      () -> manager.getCache("titles").put(true, 0.5),
      () -> manager.getCache("titles", Long.class, String.class).put(1L, "Emma"),
      () -> manager.getCache("titles", String.class, Integer.class).put("Emma", 1815)
    };

    for (int turn = 0; turn < users.length; turn++) {
      users[(first + turn) % users.length].run();
    }

    assertThat(manager.getCache("titles", Object.class, Object.class)).hasSize(3);
  }

  @Test
  void aTypeThatTheSettingsOrTheCodeGiveIsStillChecked() {
    CacheManager manager = manager("titles.maximum-size=9 titles.key-type=java.lang.Long");
    manager.createCache("plain", new MutableConfiguration<>());

    assertThatThrownBy(() -> manager.getCache("titles", String.class, String.class))
        .isInstanceOf(ClassCastException.class);
    assertThat(manager.getCache("titles", Long.class, String.class)).isNotNull();
    assertThatThrownBy(() -> manager.getCache("plain", Long.class, String.class))
        .isInstanceOf(ClassCastException.class);
  }
}
