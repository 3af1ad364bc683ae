package dev.larder.micrometer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.CacheManagerListener;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCacheManager;
import dev.larder.testing.Pause;
import dev.larder.testing.Task;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.lang.ref.WeakReference;
import java.util.List;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;

class ManagerMetricsTest extends Fixture {
  private final Pause pause = new Pause();

  @Test
  void itBindsOpenAndLaterCaches() {
    create("early").put("a", "b");

    LarderManagerMetrics metrics = new LarderManagerMetrics(manager, Tags.of("service", "shop"));
    metrics.bindTo(registry);
    create("late");

    assertThat(value("cache.size", "cache", "early", "service", "shop")).isEqualTo(1);
    assertThat(value("cache.size", "cache", "late", "service", "shop")).isZero();
  }

  @Test
  void aCachesMetersGoWithItWhateverTheFiltersMadeOfThem() {
    registry
        .config()
        .commonTags("host", "a")
        .meterFilter(MeterFilter.denyNameStartsWith("cache.l"));
    bind();
    var closing = create("closing");
    create("destroyed");
    create("staying");

    closing.close();
    manager.destroyCache("destroyed");
    assertThat(cachesIn(registry)).containsExactly("staying");

    manager.close();
    assertThat(registry.getMeters()).isEmpty();
  }

  @Test
  void aClosedCacheIsLetGo() {
    var metrics = bind();
    var reference = new WeakReference<>(create("words"));

    manager.destroyCache("words");

    Task.awaitCollected(reference);
    metrics.close();
  }

  @Test
  void eachRegistryFollowsACacheThatIsMadeAgain() {
    var prometheus = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    var metrics = bind();
    metrics.bindTo(prometheus);
    metrics.bindTo(registry);
    create("words").get("a");

    manager.destroyCache("words");
    create("words").put("a", "b");

    assertThat(value("cache.size")).isEqualTo(1);
    assertThat(value("cache.gets", "result", "miss")).isZero();
    assertThat(prometheus.scrape()).contains("cache_size{cache=\"words\"} 1.0");
  }

  @Test
  void closingTheBinderEmptiesEveryRegistryForGood() {
    var other = new SimpleMeterRegistry();
    var metrics = bind();
    metrics.bindTo(other);
    create("early");

    metrics.close();
    create("late");
    metrics.bindTo(registry);

    assertThat(registry.getMeters()).isEmpty();
    assertThat(other.getMeters()).isEmpty();
  }

  @Test
  void aClosedManagerHasNothingToBind() {
    create("words");
    manager.close();

    bind().close();

    assertThat(registry.getMeters()).isEmpty();
  }

  @Test
  void furtherTagsDependOnTheCacheAndTheirFailureSparesTheOthers() {
    create("a");
    create("bc");

    new LarderManagerMetrics(manager, Tags.empty(), name -> Tags.of("rest", name.substring(2)))
        .bindTo(registry);
    create("def");

    assertThat(cachesIn(registry)).containsExactly("bc", "def");
    assertThat(value("cache.size", "cache", "def", "rest", "f")).isZero();
    assertThat(logs.lines()).singleElement().asString().contains("'a'");
  }

  @Test
  void aClosingThatIsHeardLateLeavesTheSuccessorsMeters() {
    LarderCacheManager.of(manager)
        .addListener(
            new CacheManagerListener() {
              @Override
              public void onClosed(LarderCache<?, ?> cache) {
                pause.here();
              }
            });
    bind();
    var closing = Task.run(create("words")::close);
    pause.awaitReached();

    create("words").put("a", "b");
    pause.release();
    closing.join();

    assertThat(value("cache.size")).isEqualTo(1);
  }

  @Test
  void aCreationThatIsHeardLateDoesNotDisplaceTheSuccessor() {
    bindPausing();
    var creating = Task.call(() -> create("words"));
    pause.awaitReached();

    manager.destroyCache("words");
    create("words").put("a", "b");
    pause.release();
    creating.join();

    assertThat(value("cache.size")).isEqualTo(1);
  }

  @Test
  void aCreationThatIsHeardAfterTheBinderHasClosedLeavesNoMeters() {
    var metrics = bindPausing();
    var creating = Task.call(() -> create("words"));
    pause.awaitReached();

    metrics.close();
    pause.release();
    creating.join();

    assertThat(registry.getMeters()).isEmpty();
  }

  @Test
  void afterARaceTheMetersAreThoseOfTheOpenCache() {
    var larder = LarderCacheManager.of(manager);
    var defaults = new MutableConfiguration<>().setStatisticsEnabled(true);
    bind();

    for (int round = 0; round < 20; round++) {
      Task.race(
          3,
          thread -> {
            larder.getOrCreateCache("words", defaults).close();
            larder.getOrCreateCache("words", defaults);
          });

      larder.getOrCreateCache("words", defaults).put("a", "b");
      assertThat(value("cache.size")).isEqualTo(1);
      manager.destroyCache("words");
      assertThat(registry.getMeters()).isEmpty();
    }
  }

  private LarderManagerMetrics bind() {
    var metrics = new LarderManagerMetrics(manager, Tags.empty());
    metrics.bindTo(registry);
    return metrics;
  }

  private LarderManagerMetrics bindPausing() {
    var metrics = new LarderManagerMetrics(manager, Tags.empty(), name -> pause.then(Tags.empty()));
    metrics.bindTo(registry);
    return metrics;
  }

  private static List<String> cachesIn(MeterRegistry registry) {
    return registry.getMeters().stream()
        .map(meter -> meter.getId().getTag("cache"))
        .distinct()
        .sorted()
        .toList();
  }
}
