package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.jcache.LarderCache;
import dev.larder.testing.Logs;
import dev.larder.testing.Task;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that are lost, cut short, changed or unreadable, and what a loss of power leaves. */
class DamageTest {
  private static final int KEYS = 300;

  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;
  private final Random random = new Random(Long.getLong("seed", 1));

  /** What each key has last been given; null if it was removed. */
  private final Map<Integer, String> truth = new HashMap<>();

  enum Harm {
    LOSE,
    EMPTY,
    HALVE,
    FLIP,
    /** A directory in its place stops even a superuser. */
    MAKE_UNREADABLE;

    void inflict(Path file, Random random) throws IOException {
      byte[] bytes = Files.readAllBytes(file);
      switch (this) {
        case LOSE -> Files.delete(file);
        case EMPTY -> overwrite(file, bytes, 0);
        case HALVE -> overwrite(file, bytes, bytes.length / 2);
        case FLIP -> {
          if (bytes.length > 0) {
            bytes[random.nextInt(bytes.length)] ^= 0x55;
          }
          overwrite(file, bytes, bytes.length);
        }
        case MAKE_UNREADABLE -> {
          Files.delete(file);
          Files.createDirectory(file);
        }
      }
    }

    private static void overwrite(Path file, byte[] bytes, int length) throws IOException {
      Files.write(file, Arrays.copyOf(bytes, length));
    }
  }

  private void change(Cache<Integer, String> cache, int round) {
    for (int key = 0; key < KEYS; key++) {
      String value = (key + round) % 7 == 0 ? null : round + " " + "v".repeat(100 + key);
      if (value == null) {
        cache.remove(key);
      } else {
        cache.put(key, value);
      }
      truth.put(key, value);
    }
  }

  /** Leaves older values in tables, and newer ones in tables or, as a kill does, in the log. */
  private Path image(boolean killed, boolean flushed) throws IOException {
    Path live = directory.resolve("live");
    try (CacheManager manager = Disks.persistent(live)) {
      change(manager.getCache("cache"), 1);
    }
    try (CacheManager manager = Disks.persistent(live)) {
      change(manager.getCache("cache"), 2);
      if (flushed) {
        LarderCache.of(manager.getCache("cache")).flush();
      }
      if (killed) {
        return Disks.copy(live, directory.resolve("killed"));
      }
    }
    return live;
  }

  private long assertNothingWrong(Cache<Integer, String> cache, String when) {
    Map<Integer, String> found = cache.getAll(truth.keySet());
    found.forEach((key, value) -> assertThat(value).as(when).isEqualTo(truth.get(key)));
    return found.size();
  }

  private long present() {
    return truth.values().stream().filter(Objects::nonNull).count();
  }

  private void assertRecovers(Cache<Integer, String> cache, String when) {
    Task.eventually(
        "writes " + when,
        () ->
            catchThrowable(() -> change(cache, 3)) == null
                && assertNothingWrong(cache, when) == present());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void noHarmToAnyOneFileGivesAWrongValueOrAStuckCache(boolean killed) throws IOException {
    Path image = image(killed, /* flushed= */ true);
    Map<Integer, String> stored = new HashMap<>(truth);
    List<Path> files = Disks.files(image);
    assertThat(files).hasSizeGreaterThan(10);

    for (Path file : files) {
      for (Harm harm : Harm.values()) {
        String when = "after " + harm + " of " + file.getFileName();
        Path copy = Disks.copy(image, directory.resolve("harmed"));
        harm.inflict(copy.resolve(image.relativize(file)), random);
        truth.putAll(stored);
        try (CacheManager manager = Disks.persistent(copy)) {
          assertNothingWrong(manager.getCache("cache"), when);
          assertRecovers(manager.getCache("cache"), when);
          manager.destroyCache("cache");
        }
        assertThat(copy).as(when).isEmptyDirectory();
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void norDoesHarmToATableUnderARunningCache(Harm harm) throws IOException {
    Path image = image(/* killed= */ false, /* flushed= */ false);
    Map<Integer, String> stored = new HashMap<>(truth);

    for (Path table :
        Disks.files(image).stream().filter(file -> file.toString().endsWith(".sst")).toList()) {
      Path copy = Disks.copy(image, directory.resolve("harmed"));
      truth.putAll(stored);
      try (CacheManager manager = Disks.persistent(copy)) {
        Cache<Integer, String> cache = manager.getCache("cache");
        Path file = copy.resolve(image.relativize(table));
        if (Files.exists(file)) {
          harm.inflict(file, random);
        }
        assertNothingWrong(cache, "" + table);
        assertRecovers(cache, "" + table);
      }
    }
  }

  private static Path logOf(Path image) {
    return Disks.files(image).stream()
        .filter(file -> file.toString().endsWith(".log"))
        .findAny()
        .orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(strings = {"zeros", "noise", "cut", "hole"})
  void whatPrecededAFlushOutlastsATornLog(String tear) throws IOException {
    Path image = directory.resolve("killed");
    try (CacheManager manager = Disks.persistent(directory.resolve("live"))) {
      Cache<Integer, String> cache = manager.getCache("cache");
      change(cache, 1);
      LarderCache.of(cache).flush();
      IntStream.range(KEYS, 2 * KEYS).forEach(key -> cache.put(key, "later"));
      Disks.copy(directory.resolve("live"), image);
    }
    byte[] log = Files.readAllBytes(logOf(image));
    int page = (log.length - 1) / 4096 * 4096;
    switch (tear) {
      case "zeros" -> Arrays.fill(log, page, log.length, (byte) 0);
      case "noise" -> System.arraycopy(Disks.noise(1, 4096), 0, log, page, log.length - page);
      case "hole" -> Arrays.fill(log, page - 3 * 4096, page - 2 * 4096, (byte) 0);
      default -> log = Arrays.copyOf(log, page);
    }
    Files.write(logOf(image), log);

    try (CacheManager manager = Disks.persistent(image)) {
      assertThat(assertNothingWrong(manager.getCache("cache"), tear)).isEqualTo(present());
      assertThat(manager.getCache("cache").get(KEYS)).isEqualTo("later");
    }
  }

  @Test
  void aFaultInTheMiddleOfALogThatWasNeverFlushedBringsNoOldValueBack() throws IOException {
    Path image = image(/* killed= */ true, /* flushed= */ false);
    byte[] log = Files.readAllBytes(logOf(image));
    log[log.length / 2] ^= 1;
    Files.write(logOf(image), log);

    try (CacheManager manager = Disks.persistent(image)) {
      assertThat(assertNothingWrong(manager.getCache("cache"), "")).isZero();
    }
    assertThat(logs.lines()).singleElement().asString().contains("'cache'", "starts empty");
  }

  @Test
  void tablesOfANewerRocksDbAreRefusedUntouchedButCanBeDestroyed() throws IOException {
    Path image = image(/* killed= */ false, /* flushed= */ false);
    Path table =
        Disks.files(image).stream()
            .filter(file -> file.toString().endsWith(".sst"))
            .findAny()
            .orElseThrow();
    byte[] bytes = Files.readAllBytes(table);
    assertThat(bytes[bytes.length - 12]).as("the version that is written").isEqualTo((byte) 6);
    bytes[bytes.length - 12] = 8;
    Files.write(table, bytes);
    List<String> before = Disks.listing(image);

    try (CacheManager manager = Disks.persistent(image)) {
      assertThatThrownBy(() -> manager.getCache("cache"))
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("newer RocksDB");
      assertThat(Disks.listing(image)).isEqualTo(before);
      manager.destroyCache("cache");
    }
    assertThat(image).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCacheMakesItsDeletedDirectoryAgain(boolean persistent) throws IOException {
    Path home = directory.resolve("home");
    try (CacheManager manager =
        Disks.manager(home, "disk-persistent=" + persistent, "disk-size=2MB")) {
      Cache<Integer, String> cache = manager.getCache("cache");
      change(cache, 1);

      Trees.discard(home);

      Task.eventually(
          "the folder", () -> catchThrowable(() -> change(cache, 2)) == null && Files.exists(home));
      assertRecovers(cache, "");
      Trees.discard(home);
      manager.destroyCache("cache");
    }
    assertThat(logs.lines()).anyMatch(line -> line.contains("starts empty"));
  }

  @Test
  void aFlushThatFindsTheFolderDeletedFailsOnceAndWhatFollowsIsKept() throws IOException {
    Path home = directory.resolve("home");
    try (CacheManager manager = Disks.persistent(home)) {
      LarderCache<Integer, String> cache = LarderCache.of(manager.getCache("cache"));
      change(cache, 1);
      Trees.discard(home);

      assertThatThrownBy(cache::flush).isInstanceOf(CacheException.class);
      change(cache, 2);
      cache.flush();
    }

    try (CacheManager manager = Disks.persistent(home)) {
      assertThat(assertNothingWrong(manager.getCache("cache"), "")).isEqualTo(present());
    }
  }

  @Test
  void theLossOfTheWholeDatabaseIsLogged() throws IOException {
    Path image = image(/* killed= */ false, /* flushed= */ true);
    assertThat(logs.lines()).isEmpty();
    Trees.delete(Trees.list(image, ".*").get(0).resolve(Store.DATABASE));

    try (CacheManager manager = Disks.persistent(image)) {
      assertThat(manager.getCache("cache")).isEmpty();
    }

    assertThat(logs.lines()).singleElement().asString().contains("starts empty");
  }

  @ParameterizedTest
  @ValueSource(strings = {"quotas", "a quota each", "no space here"})
  void aWordInThePathDoesNotPassDamageOffAsAFullDisk(String name) throws IOException {
    Path home = Disks.copy(image(/* killed= */ false, true), directory.resolve(name));
    Files.delete(Trees.list(Trees.list(home, ".*").get(0).resolve(Store.DATABASE), ".*sst").get(0));

    try (CacheManager manager = Disks.persistent(home)) {
      change(manager.getCache("cache"), 3);
    }

    assertThat(logs.lines()).singleElement().asString().contains("starts empty");
  }

  @Test
  void failedWritesThatAreTooManyToNoteAreLoggedOnce() throws IOException {
    List<String> said = new ArrayList<>();
    var failed = new FailedWrites(directory.resolve("doubts"), (what, cause) -> said.add(what));
    failed.clear();

    for (int key = 0; key < 200; key++) {
      failed.add("s:" + "k".repeat(250) + key);
    }

    assertThat(failed.coverEverything()).isTrue();
    assertThat(said).singleElement().asString().contains("gives up all its entries");
  }
}
