package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Ear;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import dev.larder.testing.Task;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiskTierTest {
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;

  @Test
  void theFilesStayWithinTheBoundAndWhatIsReadIsKept() {
    try (CacheManager manager =
        Disks.manager(directory, "disk-size=4MB", "statistics=true", "maximum-size=0")) {
      LarderCache<Integer, byte[]> cache = LarderCache.of(manager.getCache("cache"));
      long most = 0;
      for (int key = 0; key < 10_000; key++) {
        cache.put(key, Disks.noise(key, 2_000));
        if (key % 250 == 0) {
          assertThat(cache.get(0)).isEqualTo(Disks.noise(0, 2_000));
          most = Math.max(most, Disks.bytesIn(directory));
        }
      }
      long kept = IntStream.range(0, 10_000).filter(cache::containsKey).count();

      assertThat(kept * 2_000).isBetween(2L << 20, 4L << 20);
      assertThat(cache.containsKey(9_999)).isTrue();
      assertThat(cache.statistics().getCacheEvictions()).isEqualTo(10_000 - kept);
      assertThat(most).as("with a compaction's output").isLessThan(8 << 20);
      Task.eventually("the bound", () -> Disks.bytesIn(directory) <= 4 << 20);
    }
  }

  @Test
  void keysOutsideAsciiCountInBytes() {
    try (CacheManager manager =
        Disks.manager(directory, "disk-size=2MB", "expire-after-write=1d")) {
      IntStream.range(0, 5_000)
          .forEach(key -> manager.getCache("cache").put("\u7f13".repeat(80) + key, key));

      assertThat(Disks.bytesIn(directory)).isLessThan(5 << 19);
    }
  }

  @Test
  void anEntryEvictedFromDiskLeavesTheHeapToo() {
    try (CacheManager manager = Disks.manager(directory, "disk-entries=3")) {
      Cache<Integer, Integer> cache = manager.getCache("cache");
      IntStream.range(0, 8).forEach(key -> cache.put(key, key));

      assertThat(IntStream.range(0, 8).filter(cache::containsKey)).hasSize(3).contains(7);
    }
  }

  @Test
  void aValueLargerThanTheDiskFailsAndTakesTheOldOneWithIt() {
    try (CacheManager manager = Disks.manager(directory, "disk-size=1MB")) {
      Cache<Integer, byte[]> cache = manager.getCache("cache");
      cache.put(1, new byte[1]);

      assertThatThrownBy(() -> cache.put(1, new byte[2 << 20]))
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("disk-size");
      assertThat(cache.get(1)).isNull();
    }
  }

  @Test
  void theTimerReclaimsExpiredEntriesAndTheirSpace() {
    FakeTicker ticker = new FakeTicker();
    Ear<Integer, byte[]> ear = new Ear<>();
    try (CacheManager manager = Disks.manager(directory, "expire-after-write=1h")) {
      Cache<Integer, byte[]> cache =
          manager.createCache(
              "cache", new LarderConfiguration<Integer, byte[]>().setTicker(ticker));
      IntStream.range(0, 1_000).forEach(key -> cache.put(key, Disks.noise(key, 8_000)));
      cache.registerCacheEntryListener(ear.synchronous());

      ticker.advance(Duration.ofHours(1));

      Task.eventually(
          "the events and the space",
          () -> ear.heard.size() == 1_000 && Disks.bytesIn(directory) < 1 << 20);
      assertThat(ear.heard).hasSize(1_000).allMatch(event -> event.startsWith("EXPIRED"));
    }
  }

  @Test
  void lifetimesRunOnWhileTheCacheIsClosed() {
    long written;
    try (CacheManager manager = Disks.persistent(directory)) {
      // A ticker that stands still keeps the entry alive for as long as this cache is open.
      LarderCache<String, String> cache =
          LarderCache.of(
              manager.createCache(
                  "cache", new LarderConfiguration<String, String>().setTicker(new FakeTicker())));
      written = System.currentTimeMillis();
      cache.put("brief", "v", Duration.ofMillis(1));
      cache.put("lasting", "v", Duration.ofHours(1));
      cache.flush();
      assertThat(cache.get("brief")).isEqualTo("v");
    }

    Task.eventually("the deadline", () -> System.currentTimeMillis() > written + 2);

    try (CacheManager manager = Disks.persistent(directory)) {
      assertThat(manager.getCache("cache").getAll(Set.of("brief", "lasting")))
          .containsOnlyKeys("lasting");
    }
  }

  @Test
  void temporaryFilesGoOnCloseAndTwoManagersDoNotShareThem() {
    try (CacheManager first = Disks.manager(directory);
        CacheManager second = Disks.manager(directory)) {
      first.getCache("cache").put(1, "first");

      assertThat(second.getCache("cache").get(1)).isNull();
      assertThat(directory).isNotEmptyDirectory();
    }
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void destroyingACacheThatIsNotOpenDeletesItsFiles() {
    try (CacheManager manager = Disks.persistent(directory)) {
      manager.getCache("cache").put(1, "one");
    }
    try (CacheManager manager = Disks.persistent(directory)) {
      manager.destroyCache("cache");
    }
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void aNewerFormatIsRefusedAndLeftUntouched() throws IOException {
    try (CacheManager manager = Disks.persistent(directory)) {
      manager.getCache("cache").put(1, "one");
    }
    Files.writeString(fileNamed("format"), "Larder disk format 2\n");
    List<String> before = Disks.listing(directory);

    try (CacheManager manager = Disks.persistent(directory)) {
      assertThatThrownBy(() -> manager.getCache("cache"))
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("format version 2");
    }
    assertThat(Disks.listing(directory)).isEqualTo(before);
  }

  private Path fileNamed(String name) {
    return Disks.files(directory).stream()
        .filter(file -> file.endsWith(name))
        .findAny()
        .orElseThrow();
  }

  @Test
  void aDamagedRecordIsALoggedMissAndTheOthersStay() throws IOException {
    fill();
    Path largest =
        Collections.max(
            Disks.files(directory), Comparator.comparing(file -> file.toFile().length()));
    flip(largest, Files.size(largest) / 2);

    assertThat(survivors()).isBetween(195L, 199L);
    assertThat(logs.lines()).singleElement().asString().contains("counts as a miss");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void damageAnywhereGivesNoWrongValueAndTheCacheStillWorks(int seed) throws IOException {
    fill();
    Random random = new Random(seed);
    for (Path file : Disks.files(directory)) {
      if (!file.endsWith("format") && Files.size(file) > 0 && random.nextInt(3) == 0) {
        flip(file, random.nextLong(Files.size(file)));
      }
    }

    assertThat(survivors()).isBetween(0L, 200L);
    fill();
    assertThat(survivors()).isGreaterThan(0);
  }

  private void fill() {
    try (CacheManager manager = Disks.persistent(directory)) {
      IntStream.range(0, 200)
          .forEach(key -> manager.getCache("cache").put(key, Disks.noise(key, 1_000)));
    }
  }

  private long survivors() {
    try (CacheManager manager = Disks.persistent(directory)) {
      Map<Integer, byte[]> found =
          manager
              .<Integer, byte[]>getCache("cache")
              .getAll(IntStream.range(0, 200).boxed().collect(Collectors.toSet()));
      found.forEach((key, value) -> assertThat(value).isEqualTo(Disks.noise(key, 1_000)));
      return found.size();
    }
  }

  private static void flip(Path file, long position) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[(int) position] ^= 0x55;
    Files.write(file, bytes);
  }

  @Test
  void aPatternPassesOverACacheThatTheCodeStoresByReference() {
    try (CacheManager manager = Disks.manager(directory)) {
      Object unserializable = new Object();
      Cache<Integer, Object> cache =
          manager.createCache(
              "plain", new LarderConfiguration<Integer, Object>().setStoreByValue(false));
      cache.put(1, unserializable);

      assertThat(cache.get(1)).isSameAs(unserializable);
      assertThat(logs.lines()).singleElement().asString().contains("'plain'", "no tier");
    }
  }
}
