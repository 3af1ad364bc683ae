package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Baseline;
import java.nio.file.Path;
import javax.cache.CacheManager;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The released settings whose effect shows only with a disk tier. */
class ReleasedSettingsTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({"true, true", "yes, true", "on, true", "false, false", "no, false", "off, false"})
  void entriesOutlastTheManagerOnlyIfPersistent(String value, boolean kept) {
    String setting = "disk-persistent=" + value;
    try (CacheManager manager = Disks.manager(directory, setting)) {
      manager.getCache("cache").put("k", "v");
      assertThat(Disks.files(directory))
          .as("the files in disk-directory. %s", Baseline.PROMISE)
          .isNotEmpty();
    }
    try (CacheManager manager = Disks.manager(directory, setting)) {
      assertThat(manager.getCache("cache").containsKey("k"))
          .as("whether %s keeps an entry. %s", setting, Baseline.PROMISE)
          .isEqualTo(kept);
    }
  }
}
