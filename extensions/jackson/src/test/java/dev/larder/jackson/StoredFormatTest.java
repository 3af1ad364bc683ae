package dev.larder.jackson;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;

/** The files that earlier releases wrote with this codec. */
class StoredFormatTest extends Fixture {
  @Test
  void formatOneOpensWhole() throws IOException {
    try (var zip = new ZipInputStream(getClass().getResourceAsStream("/format-1-jackson.zip"))) {
      for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
        Path file = directory.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        Files.copy(zip, file);
      }
    }
    var cache = open();

    List<Object> samples = Samples.all();
    for (int key = 0; key < samples.size(); key++) {
      assertThat(cache.get(key)).as("sample %d", key).isEqualTo(samples.get(key));
    }
    assertThat(cache).hasSameSizeAs(samples);
  }
}
