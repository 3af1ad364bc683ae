package dev.larder.jcache;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Database;
import java.lang.management.ManagementFactory;
import java.util.Properties;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The settings by which loads outlast their source. */
class LoadingSettingsTest {
  @RegisterExtension final Rig rig = new Rig();

  private CacheManager managerWith(String... lines) {
    Properties properties = new Properties();
    for (String line : lines) {
      properties.put("larder." + line.split("=", 2)[0], line.split("=", 2)[1]);
    }
    rig.manager.close();
    return rig.provider.getCacheManager(null, null, properties);
  }

  private static LarderConfiguration<?, ?> merged(
      CacheManager manager, String name, MutableConfiguration<?, ?> given) {
    return manager.createCache(name, given).getConfiguration(LarderConfiguration.class);
  }

  @Test
  void aPatternReachesTheCachesThatHaveItsPartner() {
    CacheManager manager =
        managerWith(
            "*.stale-if-error=1h",
            "*.load-timeout=2s",
            "*.cache-absent=1m",
            "*.expiry-jitter=12.5 %",
            "*.refresh-batch-size=100",
            "exempt.load-timeout=never");
    var refreshed = new Database<>().readThrough(new LarderConfiguration<>());

    assertThat(merged(manager, "plain", new MutableConfiguration<>()))
        .isEqualTo(
            new LarderConfiguration<>().setLoadTimeout(ofSeconds(2)).setCacheAbsent(ofMinutes(1)));
    assertThat(merged(manager, "exempt", new MutableConfiguration<>()).getLoadTimeout()).isEmpty();
    var created =
        merged(
            manager,
            "created",
            new MutableConfiguration<>()
                .setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(Rig.seconds(9))));
    assertThat(created.getStaleIfError()).hasValue(ofHours(1));
    assertThat(created.getExpiryJitter()).isEqualTo(0.125);
    var idle =
        merged(
            manager,
            "idle",
            new MutableConfiguration<>()
                .setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(Rig.seconds(9))));
    assertThat(idle.getStaleIfError()).hasValue(ofHours(1));
    assertThat(idle.getExpiryJitter()).isZero();
    assertThat(
            merged(manager, "r", refreshed.setRefreshAfterWrite(ofHours(1))).getRefreshBatchSize())
        .hasValue(100);
  }

  @ParameterizedTest
  @CsvSource({
    "stale-if-error=1h, expire-after-write",
    "stale-if-error=0s, above zero",
    "load-timeout=2, with a unit",
    "cache-absent=true, with a unit",
    "expiry-jitter=10%, expire-after-write or refresh-after-write",
    "expiry-jitter=0.1, such as 10%",
    "expiry-jitter=100%, below 100",
    "refresh-batch-size=10, refresh-after-write",
    "refresh-batch-size=0, from 1",
    "jitter=10%, expiry-jitter"
  })
  void aMistakeFailsWithTheFix(String setting, String fix) {
    assertThatThrownBy(() -> managerWith("c." + setting).getCache("c"))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining(setting.substring(0, setting.indexOf('=')))
        .hasMessageContaining(fix);
  }

  @Test
  void aSettingFromCodeNeedsItsPartnerToo() {
    assertThatThrownBy(() -> rig.create(given -> given.setStaleIfError(ofHours(1))))
        .hasMessageContainingAll("cache0", "expire-after-write");
    assertThatThrownBy(() -> rig.create(given -> given.setExpiryJitter(0.1)))
        .hasMessageContaining("expire-after-write");
    assertThatThrownBy(() -> rig.create(given -> given.setRefreshBatchSize(2)))
        .hasMessageContaining("refresh-after-write");
  }

  @Test
  void theCountsReachJmxAndAreClearedWithTheOthers() throws Exception {
    var cache = rig.create(given -> given.setCacheAbsent(ofHours(1)));
    cache.getOrCompute("k", key -> null);
    cache.getOrCompute("k", key -> null);
    var server = ManagementFactory.getPlatformMBeanServer();
    var bean =
        server.queryNames(new ObjectName("dev.larder:Cache=cache0,*"), null).iterator().next();

    assertThat(server.getAttribute(bean, "AbsentHits")).isEqualTo(1L);
    cache.statistics().clear();
    for (String name :
        new String[] {"AbsentHits", "StaleHits", "LoadTimeouts", "Refreshes", "RefreshFailures"}) {
      assertThat(server.getAttribute(bean, name)).isEqualTo(0L);
    }
  }
}
