package dev.larder.jcache;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Logs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Loads XML through a manager's URI. There is no disk tier on this class path. */
abstract class EhcacheFixture {
  @RegisterExtension final Rig rig = new Rig();
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path folder;

  final CacheManager load(String xml) {
    return load(xml.getBytes(UTF_8), new Properties());
  }

  final CacheManager load(byte[] xml, Properties properties) {
    try {
      Path file = Files.createTempDirectory(folder, "app").resolve("ehcache.xml");
      return rig.provider.getCacheManager(Files.write(file, xml).toUri(), null, properties);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  final void assertRefused(String xml, String... words) {
    assertThatThrownBy(() -> load(xml))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("ehcache.xml", "line ")
        .hasMessageContainingAll(words);
  }

  /** Each of these is in one line of the log, and the log has no other. */
  final void assertLogged(String... words) {
    for (String each : words) {
      assertThat(logs.lines()).as(each).filteredOn(line -> line.contains(each)).hasSize(1);
    }
    assertThat(logs.lines()).hasSameSizeAs(words);
  }

  static void withProperty(String name, String value, Runnable test) {
    System.setProperty(name, value);
    try {
      test.run();
    } finally {
      System.clearProperty(name);
    }
  }
}
