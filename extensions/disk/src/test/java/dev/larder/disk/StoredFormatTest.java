package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCache;
import dev.larder.testing.Logs;
import dev.larder.testing.StoredRemnants;
import dev.larder.testing.StoredSamples;
import dev.larder.testing.StoredTwins;
import dev.larder.testing.StoredTwins.Stored;
import dev.larder.testing.StoredTwins.Use;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The files that earlier releases wrote. */
class StoredFormatTest {
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;

  /** Half of the entries are in tables, and half only in the log of a process that was killed. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void eachFormatOpensWhole(int format) throws IOException {
    unzip("/format-" + format + ".zip", directory);

    try (CacheManager manager = Disks.persistent(directory)) {
      StoredSamples.assertAllIn(manager.getCache("cache"));
    }
  }

  @Test
  void recordsOfFormatTwoOpenWhole() throws IOException {
    unzip("/record-format-2.zip", directory);
    String[] settings =
        Stream.concat(StoredRemnants.SETTINGS.stream(), Stream.of("disk-persistent=true"))
            .toArray(String[]::new);

    try (CacheManager manager = Disks.manager(directory, settings)) {
      StoredRemnants.assertAllIn(LarderCache.of(manager.getCache("cache")));
    }
  }

  @ParameterizedTest
  @EnumSource
  void whatWasStoredUnderEitherOfTwoEqualKeysIsOneEntry(Use use) throws IOException {
    unzip("/format-1-twins.zip", directory);

    for (Stored stored : Stored.values()) {
      Integer added;
      try (CacheManager manager = Disks.persistent(directory.resolve(stored.name()))) {
        added = use.applyTo(manager.getCache("cache"));
      }
      try (CacheManager manager = Disks.persistent(directory.resolve(stored.name()))) {
        StoredTwins.assertHolds(manager.getCache("cache"), added);
      }
    }
  }

  @Test
  void theMarkOfALargeTierThatHasBeenWalkedIsNoEntry() {
    try (CacheManager manager = Disks.persistent(directory)) {
      Cache<Object, Object> cache = manager.getCache("cache");
      IntStream.range(0, 10_000).forEach(key -> cache.put(key, key));
    }

    for (String key : List.of("urn:a", "URN:a")) {
      try (CacheManager manager = Disks.persistent(directory)) {
        Cache<Object, Object> cache = manager.getCache("cache");
        cache.put(URI.create(key), key);
        assertThat(cache).hasSize(10_001);
      }
    }
    assertThat(logs.lines()).isEmpty();
  }

  private static void unzip(String fixture, Path directory) throws IOException {
    try (var zip = new ZipInputStream(StoredFormatTest.class.getResourceAsStream(fixture))) {
      for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
        Path file = directory.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        Files.copy(zip, file);
      }
    }
  }
}
