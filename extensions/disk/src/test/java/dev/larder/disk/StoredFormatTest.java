package dev.larder.disk;

import dev.larder.testing.StoredSamples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files that earlier releases wrote. */
class StoredFormatTest {
  @TempDir Path directory;

  /** Half of the entries are in tables, and half only in the log of a process that was killed. */
  @Test
  void formatOneOpensWhole() throws IOException {
    assertOpensWhole("/format-1.zip");
  }

  /** The cache shares its store with another, and is split in the same way. */
  @Test
  void formatTwoOpensWhole() throws IOException {
    assertOpensWhole("/format-2.zip");
  }

  private void assertOpensWhole(String fixture) throws IOException {
    try (var zip = new ZipInputStream(getClass().getResourceAsStream(fixture))) {
      for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
        Path file = directory.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        Files.copy(zip, file);
      }
    }

    try (CacheManager manager = Disks.persistent(directory)) {
      StoredSamples.assertAllIn(manager.getCache("cache"));
    }
  }
}
