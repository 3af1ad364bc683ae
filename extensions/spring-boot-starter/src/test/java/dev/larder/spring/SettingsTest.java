package dev.larder.spring;

import static dev.larder.spring.Apps.app;
import static dev.larder.spring.Apps.configuration;
import static dev.larder.spring.Apps.larder;
import static dev.larder.spring.Apps.mistake;
import static dev.larder.spring.Apps.nativeCache;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.SettingException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

class SettingsTest {
  private static final String YAML = "--spring.config.name=settings";

  @EnableCaching
  @ImportAutoConfiguration(LarderAutoConfiguration.class)
  static class Application {}

  private static ConfigurableApplicationContext start(String... arguments) {
    return new SpringApplicationBuilder(Application.class)
        .web(WebApplicationType.NONE)
        .bannerMode(Banner.Mode.OFF)
        .run(arguments);
  }

  private static ApplicationContextRunner under(PropertySource<?> source, String... properties) {
    return app(properties)
        .withInitializer(context -> context.getEnvironment().getPropertySources().addFirst(source));
  }

  @Test
  void namesInYamlKeepTheirStarsDotsBracketsAndCapitals() {
    try (var context = start(YAML)) {
      assertThat(larder(context).openCaches())
          .extracting(cache -> cache.getName() + "=" + cache.maximum())
          .containsExactly(
              "booksByIsbn=9", "com.acme.Book##NaturalId=7", "com.acme.Shelf=8", "rows[0]=11");
      assertThat(nativeCache(context, "other").maximum()).isEqualTo(10_000);
      assertThat(configuration(context, "com.acme.Shelf").getExpireAfterWrite())
          .contains(Duration.ofMinutes(10));
      assertThat(configuration(context, "booksByIsbn").getAllowedClasses())
          .contains("com.acme.**,org.example.*");
    }
  }

  @Test
  void profilesArgumentsJsonAndConfigTreesOverrideTheFile(@TempDir Path tree) throws IOException {
    Files.writeString(
        Files.createDirectories(tree.resolve("larder/rows[0]")).resolve("maximum-size"), "12\n");
    try (var context =
        start(
            YAML,
            "--spring.profiles.active=small",
            "--spring.config.import=configtree:" + tree + "/",
            "--spring.application.json={\"larder\":{\"*\":{\"maximum-size\":50}}}",
            "--larder.com.acme.Shelf.maximum-size=3",
            "--lifetime=1h")) {
      assertThat(nativeCache(context, "booksByIsbn").maximum()).isEqualTo(2);
      assertThat(configuration(context, "booksByIsbn").getAllowedClasses()).contains("org.small.*");
      assertThat(nativeCache(context, "other").maximum()).isEqualTo(50);
      assertThat(nativeCache(context, "rows[0]").maximum()).isEqualTo(12);
      assertThat(nativeCache(context, "com.acme.Shelf").maximum()).isEqualTo(3);
      assertThat(configuration(context, "com.acme.Shelf").getExpireAfterWrite())
          .contains(Duration.ofHours(1));
    }
  }

  @Test
  void environmentVariablesNameCachesLoosely() {
    var variables =
        new SystemEnvironmentPropertySource(
            "test-systemEnvironment",
            Map.of(
                "LARDER_BOOKSBYISBN_MAXIMUM_SIZE", "4",
                "LARDER_MAXIMUM_SIZE", "5",
                "LARDER_TRANSACTION_AWARE", "true",
                "LARDER_SERVICE_PORT", "8080",
                "larder.dotted.maximum-size", "6"));
    under(variables, "larder.booksByIsbn.maximum-size=9")
        .run(
            context -> {
              assertThat(nativeCache(context, "booksByIsbn").maximum()).isEqualTo(4);
              assertThat(nativeCache(context, "other").maximum()).isEqualTo(5);
              assertThat(nativeCache(context, "dotted").maximum()).isEqualTo(6);
              assertThat(context.getBean(LarderSpringCacheManager.class).isTransactionAware())
                  .isTrue();
            });
  }

  @Test
  void systemPropertiesAreRead() {
    app()
        .withSystemProperties("larder.books.maximum-size=3")
        .run(context -> assertThat(nativeCache(context, "books").maximum()).isEqualTo(3));
  }

  @Test
  void aSourceThatListsNoKeysOverridesThoseOfOthers() {
    var vault =
        new PropertySource<Object>("vault") {
          @Override
          public Object getProperty(String key) {
            return key.equals("larder.books.maximum-size") ? 1 : null;
          }
        };
    under(vault, "larder.books.maximum-size=${not.set}")
        .run(context -> assertThat(nativeCache(context, "books").maximum()).isEqualTo(1));
  }

  @Test
  void springsPropertiesBeatTheNamedFile() {
    app("larder.config=classpath:caches.properties", "larder.filed.maximum-size=6")
        .run(
            context -> {
              assertThat(nativeCache(context, "filed").maximum()).isEqualTo(6);
              assertThat(configuration(context, "filed").getExpireAfterWrite())
                  .contains(Duration.ofMinutes(1));
            });
  }

  @Test
  void bootsKeyCanNameAnEhcacheFile() {
    app("spring.cache.jcache.config=caches.xml")
        .run(context -> assertThat(nativeCache(context, "legacy").maximum()).isEqualTo(40));
  }

  @Test
  void aPatternBeatsTheStartersDefaults() {
    app("larder.*.store-by-value=true", "larder.*.statistics=false")
        .run(
            context -> {
              assertThat(configuration(context, "any").isStoreByValue()).isTrue();
              assertThat(configuration(context, "any").isStatisticsEnabled()).isFalse();
            });
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void aMistakeIsAnalysedWithItsKeyAndOrigin(CapturedOutput output) {
    assertThatThrownBy(() -> start("--spring.config.name=misspelt"))
        .hasRootCauseInstanceOf(SettingException.class);

    assertThat(output)
        .contains(
            "Property: larder.books.maximum-sise",
            "Origin: class path resource [misspelt.yml] - 3:19",
            "the nearest is 'maximum-size'");
  }

  @Test
  void eachKindOfMistakeStopsTheStartAndNamesItsKey() {
    Map.of(
            "larder.maximum-size=1", "such as larder.*.maximum-size",
            "larder.transactional=true", "larder.transaction-aware",
            "larder.transaction-aware=perhaps", "true or false",
            "larder.books.expire-after-write=10", "with a unit",
            "larder.books.stale-if-error=1h", "also needs a lifetime",
            "larder.*.disk-directory=target/cache", "add dev.larder:larder-disk",
            "larder.*.off-heap-size=1GB", "add dev.larder:larder-offheap",
            "larder.books.maximum-memory=64", "such as 64MB",
            "larder.config=classpath:none.xml", "there is no file",
            "larder.config=http://127.0.0.1/a.xml", "over a network")
        .forEach(
            (property, fix) ->
                app(property)
                    .run(
                        context -> {
                          assertThat(property).startsWith(mistake(context).getKey() + "=");
                          assertThat(mistake(context).getProblem()).contains(fix);
                        }));
  }

  @Test
  void anUnresolvedPlaceholderIsNamedWithoutItsValue() {
    app("larder.*.redis-uri=redis://:secret@${cache.host}")
        .run(
            context ->
                assertThat(mistake(context))
                    .hasMessageContaining("'cache.host'")
                    .hasMessageNotContaining("secret"));
  }

  @Test
  void aTierThatAStrongerSourceTurnsOffNeedsNoJar() {
    under(
            new SystemEnvironmentPropertySource("off", Map.of("LARDER_DISK_DIRECTORY", "none")),
            "larder.*.disk-directory=target/cache")
        .run(context -> assertThat(configuration(context, "any").getDiskDirectory()).isEmpty());
  }
}
