package dev.larder.jcache;

import static java.time.Duration.ofMinutes;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.larder.testing.Logs;
import dev.larder.testing.Task;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What a framework needs of a manager: its own settings, caches on demand, and listeners. */
class ManagerBuilderTest {
  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();

  private final ManagerBuilder builder =
      new ManagerBuilder(URI.create("urn:built"), getClass().getClassLoader());

  private static LarderConfiguration<?, ?> made(LarderCacheManager manager, String name) {
    var defaults = new LarderConfiguration<>().setStoreByValue(false).setMaximumSize(7);
    return manager.getOrCreateCache(name, defaults).getConfiguration(LarderConfiguration.class);
  }

  @Test
  void earlierSourcesBeatLaterOnesTheFileAndTheDefaults(@TempDir Path folder) throws IOException {
    Path file =
        Files.write(
            folder.resolve("file.properties"),
            List.of("larder.a.maximum-size=3", "larder.a.expire-after-write=3m"));
    builder
        .addSettings(Map.of("larder.a.maximumSize", "1"), key -> "first")
        .addSettings(
            Map.of("larder.a.maximum_size", "2", "larder.b*.store-by-value", "true"),
            key -> "second")
        .file(file.toUri())
        .completeWith((name, configuration) -> configuration.setCoarseClock(name.equals("c")));

    try (var manager = builder.build()) {
      assertThat(manager.getCacheNames()).containsExactly("a");
      assertThat(made(manager, "a"))
          .isEqualTo(
              new LarderConfiguration<>()
                  .setStoreByValue(false)
                  .setMaximumSize(1)
                  .setExpireAfterWrite(ofMinutes(3)));
      assertThat(made(manager, "b")).isEqualTo(new LarderConfiguration<>().setMaximumSize(7));
      assertThat(made(manager, "c").isCoarseClock()).isTrue();
      assertThat(manager.getOrCreateCache("a", new MutableConfiguration<>()))
          .isSameAs(manager.getCache("a"));
    }
  }

  @Test
  void aVariableFindsItsCacheInAnySpellingAndOneOfAPlatformIsPassedOver() {
    builder
        .addVariables(
            Map.of(
                "LARDER_BOOKSBYISBN_MAXIMUM_SIZE", "1",
                "LARDER_COM_ACME_BOOK_MAXIMUMSIZE", "2",
                "LARDER_MAXIMUM_SIZE", "3",
                "LARDER_SERVICE_HOST", "10.0.0.1",
                "LARDER_RATES_TTL", "1m",
                "OTHER_MAXIMUM_SIZE", "x"),
            key -> "the environment")
        .addSettings(Map.of("larder.booksByIsbn.maximum-size", "9"), key -> "a file");

    try (var manager = builder.build()) {
      assertThat(made(manager, "booksByIsbn").getMaximumSize()).hasValue(1);
      assertThat(made(manager, "com.acme.Book").getMaximumSize()).hasValue(2);
      assertThat(made(manager, "other").getMaximumSize()).hasValue(3);
    }
    assertThat(logs.lines()).singleElement().asString().contains("RATES_TTL", "EXPIRE_AFTER_WRITE");
  }

  @Test
  void aMistakeNamesItsKeyAndItsOrigin() {
    builder.addSettings(Map.of("larder.a.ttl", "1m"), key -> "line 3 of " + key);

    assertThatExceptionOfType(SettingException.class)
        .isThrownBy(builder::build)
        .satisfies(
            mistake -> {
              assertThat(mistake.getKey()).isEqualTo("larder.a.ttl");
              assertThat(mistake.getOrigin()).isEqualTo("line 3 of larder.a.ttl");
              assertThat(mistake.getProblem()).contains("expire-after-write");
            });
  }

  @Test
  void listenersHearOfEachCacheWhateverOneOfThemThrows() {
    var manager = builder.addSettings(Map.of("larder.d.maximum-size", "1"), key -> "").build();
    List<String> heard = new ArrayList<>();
    CacheManagerListener failing =
        new CacheManagerListener() {
          @Override
          public void onCreated(LarderCache<?, ?> cache) {
            throw new IllegalStateException();
          }
        };
    manager.addListener(failing);
    manager.addListener(
        new CacheManagerListener() {
          @Override
          public void onCreated(LarderCache<?, ?> cache) {
            heard.add("created " + manager.getCache(cache.getName()).getName());
          }

          @Override
          public void onClosed(LarderCache<?, ?> cache) {
            heard.add("closed " + cache.getName());
          }

          @Override
          public void onDestroyed(String name) {
            heard.add("destroyed " + name);
          }
        });

    manager.createCache("a", new MutableConfiguration<>()).close();
    manager.removeListener(failing);
    made(manager, "b");
    manager.destroyCache("b");
    manager.destroyCache("unknown");
    assertThat(manager.openCaches()).isEmpty();
    manager.getCache("d");
    assertThat(manager.openCaches()).hasSize(1);
    manager.close();

    assertThat(heard)
        .containsExactly(
            "created a",
            "closed a",
            "created b",
            "closed b",
            "destroyed b",
            "created d",
            "closed d");
    assertThat(logs.lines()).singleElement().asString().contains("'a'");
    assertThat(LarderCacheManager.of(rig.manager)).isSameAs(rig.manager);
  }

  @Test
  void aCallersFunctionRefreshesAnEntryThatItFindsDue() {
    LarderCache<String, String> cache =
        rig.create(given -> given.setRefreshByCaller(true).setRefreshAfterWrite(ofMinutes(1)));
    cache.put("k", "old");
    rig.ticker.advance(ofMinutes(2));
    assertThat(cache.get("k")).isEqualTo("old");
    assertThat(rig.tasks).isEmpty();

    assertThat(cache.getOrCompute("k", key -> "new")).isEqualTo("old");
    assertThat(cache.async().get("k", key -> completedFuture("unused")))
        .isCompletedWithValue("old");
    rig.runTasks();
    assertThat(cache.get("k")).isEqualTo("new");

    rig.ticker.advance(ofMinutes(2));
    CompletableFuture<String> source = new CompletableFuture<>();
    assertThat(cache.async().get("k", key -> source)).isCompletedWithValue("new");
    rig.runTasks();
    source.complete("newer");
    Task.eventually("the refresh", () -> cache.statistics().getRefreshes() == 2);
    assertThat(cache.get("k")).isEqualTo("newer");
  }
}
