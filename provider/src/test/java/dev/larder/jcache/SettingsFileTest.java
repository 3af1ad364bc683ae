package dev.larder.jcache;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.testing.Logs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each form of URI, and each way in which a file gets saved. */
class SettingsFileTest {
  private static final String SETTINGS = "larder.caf\u00e9.maximum-size = 7\n";

  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path folder;

  private void assertConfigured(URI uri, ClassLoader loader) {
    CacheManager manager = rig.provider.getCacheManager(uri, loader);
    assertThat(manager.getCacheNames()).containsExactly("caf\u00e9");
    assertThat(LarderCache.of(manager.getCache("caf\u00e9")).maximum()).isEqualTo(7);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false",
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16BE, true",
    "UTF-16LE, false",
    "UTF-16BE, false",
    "ISO-8859-1, false"
  })
  void anyEncodingAndLineEndingIsRead(Charset charset, boolean marked) throws IOException {
    for (String ending : List.of("\n", "\r\n", "\r")) {
      String text =
          (marked ? "\uFEFF" : "")
              + "  LARDER.caf\u00e9.Maximum-Size\u00a0:\t'7' \n\n# r\u00e9sum\u00e9\n"
                  .replace("\n", ending);
      Path file = Files.createTempFile(folder, "saved", ".properties");

      assertConfigured(Files.write(file, text.getBytes(charset)).toUri(), null);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "larder",
        "classpath:conf/my%20cache.properties",
        "classpath:/conf/my%20cache.properties",
        "classpath://conf/my%20cache.properties",
        "CLASSPATH:///conf/my%20cache.properties",
        "conf/my%20cache.properties",
        "/conf/my%20cache.properties",
        "jar:{jar}!/conf/my%20cache.properties",
        "{file}",
        "{path}",
        "file://localhost{path}"
      })
  void eachFormOfUriFindsItsFile(String form) throws IOException {
    Path file = Files.writeString(folder.resolve("a file.properties"), SETTINGS);
    Path jar = folder.resolve("app.jar");
    try (var out = new ZipOutputStream(Files.newOutputStream(jar))) {
      out.putNextEntry(
          new ZipEntry(form.equals("larder") ? "larder.properties" : "conf/my cache.properties"));
      out.write(SETTINGS.getBytes(UTF_8));
    }
    String uri =
        form.replace("{jar}", jar.toUri().toString())
            .replace("{file}", file.toUri().toString())
            .replace("{path}", file.toUri().getRawPath());

    try (var loader = new URLClassLoader(new URL[] {jar.toUri().toURL()})) {
      assertConfigured(URI.create(uri), loader);
    }
  }

  @Test
  void anApplicationServersSchemeIsOpenedThroughItsHandler() {
    URLStreamHandler handler =
        new URLStreamHandler() {
          @Override
          protected URLConnection openConnection(URL url) {
            return new URLConnection(url) {
              @Override
              public void connect() {}

              @Override
              public InputStream getInputStream() {
                return new ByteArrayInputStream(SETTINGS.getBytes(UTF_8));
              }
            };
          }
        };
    URL.setURLStreamHandlerFactory(scheme -> scheme.equals("vfs") ? handler : null);

    assertConfigured(URI.create("vfs:/content/app.war/WEB-INF/classes/larder.properties"), null);
  }

  @ParameterizedTest
  @ValueSource(strings = {"urn:orders", "test:1", "orders", "larder"})
  void anyOtherUriIsOnlyAName(String name) {
    assertThat(rig.provider.getCacheManager(URI.create(name), null).getCacheNames()).isEmpty();
  }

  @Test
  void nothingIsFetchedAndNoSecretIsShown() throws Exception {
    try (var server = new ServerSocket(0, 5, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
      String host = "//user:hunter2@127.0.0.1:" + server.getLocalPort();

      CacheManager named =
          rig.provider.getCacheManager(URI.create("http:" + host + "/c.properties"), null);
      named.createCache("c", rig.configuration());
      List<Object> shown = new ArrayList<>(List.of(named, logs.lines()));
      shown.add(ManagementFactory.getPlatformMBeanServer().queryNames(null, null));
      for (String uri : List.of("jar:http:%s/a.jar!/c", "file:%s/c", "jar:file:%s/a.jar!/c")) {
        Throwable refusal =
            catchThrowable(
                () -> rig.provider.getCacheManager(URI.create(uri.formatted(host)), null));
        assertThat(refusal).hasMessageContaining("another host");
        shown.add(refusal);
      }

      assertThat(shown.toString()).contains("only a name").doesNotContain("hunter2");
      server.setSoTimeout(1);
      assertThatThrownBy(server::accept).isInstanceOf(SocketTimeoutException.class);
    }
  }

  @Test
  void aFileThatCannotBeUsedIsNamedWithTheReason() throws IOException {
    Map<URI, String> reasons =
        Map.of(
            folder.resolve("missing.properties").toUri(), "missing.properties",
            URI.create("classpath:missing.properties"), "not on the class path",
            URI.create("missing.properties"), "neither a file nor",
            Files.writeString(folder.resolve("big"), "#".repeat((1 << 20) + 1)).toUri(), "1 MB",
            Files.writeString(folder.resolve("c.xml"), "<config>").toUri(), "line 1",
            Files.write(folder.resolve("binary"), new byte[] {1, 2, 0}).toUri(), "not text",
            Files.writeString(folder.resolve("escape"), "a=C:\\users").toUri(), "backslash");

    reasons.forEach(
        (uri, reason) ->
            assertThatThrownBy(() -> rig.provider.getCacheManager(uri, null))
                .isInstanceOf(CacheException.class)
                .hasMessageContainingAll("Cannot read the settings file", reason));
  }

  @Test
  void aStrayByteDoesNotGarbleUtf8AndAGuessedNameIsLogged() throws IOException {
    Path file = Files.write(folder.resolve("mixed"), new byte[] {'#', (byte) 0xe9, '\n'});
    Files.writeString(file, SETTINGS, java.nio.file.StandardOpenOption.APPEND);
    assertConfigured(file.toUri(), null);
    assertThat(logs.lines()).isEmpty();

    Path latin =
        Files.write(
            folder.resolve("latin"),
            SETTINGS.getBytes(java.nio.charset.StandardCharsets.ISO_8859_1));
    assertConfigured(latin.toUri(), null);
    assertThat(logs.lines()).singleElement().asString().contains("read as Latin-1");
  }
}
