package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.settings.Settings;
import dev.larder.testing.Logs;
import java.io.IOException;
import java.io.StringWriter;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Settings as people type them. No cache is made, so neither is any directory. */
class TypedSettingsTest {
  private static final URI NO_FILE = URI.create("urn:typed");

  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path folder;

  private static LarderConfiguration<?, ?> read(URI uri, Properties properties) {
    ClassLoader loader = TypedSettingsTest.class.getClassLoader();
    var configuration = new LarderConfiguration<>();
    new Settings(uri, loader, properties).apply("c", configuration, loader);
    return configuration;
  }

  private LarderConfiguration<?, ?> file(String... lines) throws IOException {
    Path file = Files.writeString(folder.resolve("larder.properties"), String.join("\n", lines));
    return read(file.toUri(), new Properties());
  }

  private static LarderConfiguration<?, ?> property(String key, String value) {
    Properties properties = new Properties();
    properties.setProperty(key, value);
    return read(NO_FILE, properties);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "D:\\data\\shop                 | D:\\data\\shop",
        "C:\\users\\temp\\new           | C:\\users\\temp\\new",
        "D:\\data\\shop\\               | D:\\data\\shop\\",
        "D:\\\\data\\shop               | D:\\data\\shop",
        "D\\:\\\\data\\\\shop           | D:\\data\\shop",
        "\"D:\\my data\\\" # SSD        | D:\\my data\\",
        "D:\\data\\${UNSET_DIR:-shop}   | D:\\data\\shop",
        "cache\\shop  # or D:\\users\\  | cache\\shop",
        "/var/shop\t# on the ${SSD}     | /var/shop",
        "/var/shop #ssd                 | /var/shop",
        "/var/shop#1                    | /var/shop#1",
        "/var/my\\ shop\\(1\\)          | /var/my shop(1)",
        "/var/caf\\u0065x/a \\# b       | /var/cafex/a # b",
        "'/var/a # b' # quoted          | /var/a # b",
        "${UNSET_DIR:-/var/shop}        | /var/shop",
        "${UNSET_DIR:=/var/shop}        | /var/shop",
        "${UNSET_DIR:/var/a # b}        | /var/a # b",
        "none # not this one            |"
      })
  void aDirectoryIsReadAsItWasMeantAndLeavesTheNextLineAlone(String typed, String meant)
      throws IOException {
    var read = file("larder.c.disk-directory = " + typed, "larder.c.maximum-size = 5");

    assertThat(read.getDiskDirectory().orElse(null))
        .isEqualTo(meant == null ? null : Path.of(meant));
    assertThat(read.getMaximumSize()).hasValue(5);
    assertThat(logs.lines()).allMatch(line -> line.contains("Windows path"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\\\\server\\share", "D:\\data\\#1", "/a # b/c:d=e!", "/a/\\b"})
  void whatPropertiesStoresIsReadBack(String path) throws IOException {
    Properties properties = new Properties();
    properties.setProperty("larder.c.disk-directory", path);
    StringWriter stored = new StringWriter();
    properties.store(stored, null);

    assertThat(file(stored.toString()).getDiskDirectory()).hasValue(Path.of(path));
  }

  @Test
  void aCommentEndsWithItsLineAndAnyValueMayHaveOne() throws IOException {
    var read =
        file(
            "larder.c.maximum-size = ${UNSET_SIZE:-50} # fifty",
            "larder.c.redis-uri = redis-sentinel://localhost#main # ask ops@example.com",
            "larder.c.allowed-classes = com.a.*, # ours \\",
            "    # com.b.*, \\",
            "    com.c.*,\\",
            "    # com.d.*,\\",
            "    com.e.* # theirs");

    assertThat(read.getMaximumSize()).hasValue(50);
    assertThat(read.getRedisUri()).hasValue("redis-sentinel://localhost#main");
    assertThat(read.getAllowedClasses()).hasValue("com.a.*, com.c.*,com.e.*");
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void aShellsDefaultAlsoStandsForAnEmptyVariableAndMinusOneIsNoBoundOfOne() {
    EhcacheFixture.withProperty(
        "typed.size",
        "",
        () ->
            assertThat(property("larder.c.maximum-size", "${typed.size:-9}").getMaximumSize())
                .hasValue(9));
    assertThatThrownBy(() -> property("larder.c.maximum-size", "${UNSET_SIZE:-1}"))
        .hasMessageContaining("for no limit, leave the setting out");
  }

  @Test
  void anEmptyDirectoryIsNotBlamedOnBackslashes() {
    assertThatThrownBy(() -> file("larder.c.disk-directory = ${larder_unset:}"))
        .hasMessageContaining("expected a path, or none");
  }

  @Test
  void aDirectoryThatExistsUnderTheVerbatimReadingIsKeptAndReported() throws IOException {
    Path stored = Files.createDirectory(folder.resolve("shop  # on the SSD"));

    assertThat(file("larder.c.disk-directory = " + stored).getDiskDirectory()).hasValue(stored);
    assertThat(logs.lines()).singleElement().asString().contains("larder.c.", "may hold data");
  }

  @Test
  void aHashThatMayBePartOfAPathStaysAndIsReported() throws IOException {
    assertThat(file("larder.c.disk-directory = /mnt/disk #2/shop").getDiskDirectory())
        .hasValue(Path.of("/mnt/disk #2/shop"));
    assertThat(property("larder.c.disk-directory", "/mnt/a # b").getDiskDirectory())
        .hasValue(Path.of("/mnt/a # b"));
    assertThat(logs.lines()).hasSize(2).allMatch(line -> line.contains("in quotes"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "shop: # ours          | shop: # ours | seems to mean 'shop:'",
        "${UNSET_APP:-shop}:   | -shop:       | seems to mean 'shop:'",
        "app\\shop:            | appshop:     | write it twice",
        "$APP:                 | $APP:        | ${NAME}",
        "\"shop: # ours\"      | shop: # ours |",
        "shop: # as {this}     | shop:        |"
      })
  void aPrefixUnderWhichEntriesMayBeStoredStaysAndIsReported(
      String typed, String prefix, String advice) throws IOException {
    assertThat(file("larder.*.redis-prefix = " + typed).getRedisPrefix()).isEqualTo(prefix);
    assertThat(logs.lines()).hasSize(advice == null ? 0 : 1).allMatch(l -> l.contains(advice));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "$HOME/shop",
        "%TEMP%/shop",
        "${env:UNSET_DIR}/shop",
        "${UNSET_DIR:?needed}",
        "/var/shop ; SSD",
        "/var/shop // SSD",
        "/var/shop;",
        "\"/var/shop",
        "file:/var/shop",
        "~bob/shop",
        "java.io.tmpdir/shop",
        "false"
      })
  void aDirectoryThatIsSeldomMeantIsReported(String typed) throws IOException {
    assertThat(file("larder.c.disk-directory = " + typed).getDiskDirectory()).isPresent();
    assertThat(logs.lines()).singleElement().asString().contains("larder.c.disk-directory");
  }

  @ParameterizedTest
  @CsvSource({
    "ttl, expire-after-write",
    "timeToLiveSeconds, expire-after-write",
    "time-to-live, expire-after-write",
    "expire.after.access, expire-after-access",
    "tti, expire-after-access",
    "max-idle, expire-after-access",
    "max-size, maximum-size",
    "max-sise, maximum-size",
    "maxEntriesLocalHeap, maximum-size",
    "max_weight, maximum-weight",
    "disk.size, disk-size",
    "dsik-size, disk-size",
    "disk-dir, disk-directory",
    "redis-url, redis-uri",
    "recordStats, statistics"
  })
  void anotherNameForASettingIsAnsweredWithOurs(String typed, String meant) {
    assertThatThrownBy(() -> property("larder.c." + typed, "1"))
        .hasMessageEndingWith("the nearest is '" + meant + "'");
  }

  @ParameterizedTest
  @CsvSource({
    "larder.maximumSize, maximum-size",
    "larder.ttl, expire-after-write",
    "Larder.maximum-sise, maximum-size",
    "larder_c_maximum_size, maximum-size",
    "lader.c.maximumSize, maximum-size",
    "spring.larder.c.statistics, statistics",
    "larder.password, redis-uri"
  })
  void aPropertyThatIsNoSettingIsReportedWithoutItsValue(String key, String meant) {
    property(key, "hunter2");
    EhcacheFixture.withProperty(key, "hunter2", () -> read(NO_FILE, new Properties()));

    assertThat(logs.lines())
        .hasSize(2)
        .allSatisfy(
            l -> assertThat(l).contains(key, "larder.*." + meant).doesNotContain("hunter2"));
  }

  @Test
  void aPropertyThatAPlaceholderUsesIsNotReported() {
    EhcacheFixture.withProperty(
        "larder.size",
        "4",
        () ->
            assertThat(property("larder.c.maximum-size", "${larder.size}").getMaximumSize())
                .hasValue(4));
    assertThat(logs.lines()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"larder.yml", "cache.YAML", "cache.json", "cache.conf", "cache"})
  void aBarePathThatIsNotReadIsReported(String name) throws IOException {
    Path file = Files.writeString(folder.resolve(name), "larder:\n  c:\n    maximum-size: 5\n");

    read(URI.create(file.toUri().getRawPath()), new Properties());

    assertThat(logs.lines()).singleElement().asString().contains(name, ".properties");
  }

  @Test
  void yamlIsRefusedByNameUnlessItReadsAsProperties() throws IOException {
    Path file = Files.writeString(folder.resolve("larder.yml"), "larder:\n  c:\n    ttl: 5\n");
    assertThatThrownBy(() -> read(file.toUri(), new Properties()))
        .hasMessageContainingAll("larder.yml", "only Java properties");

    Files.writeString(file, "larder.c.maximum-size: 5\n");
    assertThat(read(file.toUri(), new Properties()).getMaximumSize()).hasValue(5);

    try (var loader = new URLClassLoader(new URL[] {folder.toUri().toURL()}, null)) {
      new Settings(URI.create("larder"), loader, new Properties());
    }
    assertThat(logs.lines()).singleElement().asString().contains("larder.yml", "not read");
  }

  @Test
  void aSettingOfRedisWithoutRedisIsReported() {
    property("larder.c.redis-timeout", "1s");
    assertThat(logs.lines()).singleElement().asString().contains("'c' has no redis-uri");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "larder.c.redis-uri = redis://:a/hunter2@one\nlarder.c.redis-uri = redis://two",
        "larder.c.redis-timeout = redis://:a hunter2@one",
        "larder.c.redis-uri = redis://:hunter2 #b@one"
      })
  void noMistakeShowsAPassword(String lines) {
    assertThatThrownBy(() -> file(lines))
        .hasMessageContaining("larder.c.redis-")
        .hasMessageNotContaining("hunter2");
  }
}
