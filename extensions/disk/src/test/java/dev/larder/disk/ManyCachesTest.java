package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Logs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Caches beyond the few that have a store each. */
class ManyCachesTest {
  private static final int CACHES = Placement.MOST_OWN_STORES + 12;
  private static final int LAST = CACHES - 1;

  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;

  private LarderCache<Integer, String> open(CacheManager manager, int index, boolean persistent) {
    return LarderCache.of(manager.createCache("c" + index, configuration(persistent)));
  }

  private static LarderConfiguration<Integer, String> configuration(boolean persistent) {
    return new LarderConfiguration<Integer, String>()
        .setMaximumSize(0)
        .setDiskPersistent(persistent);
  }

  private List<LarderCache<Integer, String>> fill(CacheManager manager, boolean persistent) {
    var caches =
        IntStream.range(0, CACHES).mapToObj(index -> open(manager, index, persistent)).toList();
    caches.forEach(
        cache -> IntStream.range(0, 300).forEach(key -> cache.put(key, cache.getName())));
    return caches;
  }

  private static void assertWhole(Cache<Integer, String> cache) {
    assertThat(cache).hasSize(300).allMatch(entry -> entry.getValue().equals(cache.getName()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theyShareOneStoreAndNoneTouchesAnothersEntries(boolean persistent) throws IOException {
    try (CacheManager manager = Disks.manager(directory)) {
      var caches = fill(manager, persistent);
      assertThat(Trees.list(directory, ".*")).hasSize(Placement.MOST_OWN_STORES + 1);

      caches.get(LAST).clear();
      manager.destroyCache("c" + (LAST - 1));
      var bounded = manager.createCache("bounded", configuration(persistent).setDiskEntries(5));
      IntStream.range(0, 50).forEach(key -> bounded.put(key, "v"));

      assertThat(bounded).hasSize(5);
      assertThat(caches.get(LAST)).isEmpty();
      assertThat(open(manager, LAST - 1, persistent)).isEmpty();
      caches.subList(0, LAST - 1).forEach(ManyCachesTest::assertWhole);
      manager.getCacheNames().forEach(manager::destroyCache);
    }
    assertThat(directory).isEmptyDirectory();
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void aPersistentOneIsFoundWhereItWasPutAfterACloseOrAKill() throws IOException {
    Path killed = directory.resolve("killed");
    Path closed = directory.resolve("closed");
    try (CacheManager manager = Disks.manager(closed)) {
      fill(manager, true);
      Disks.copy(closed, killed);
    }

    for (Path home : List.of(closed, killed)) {
      try (CacheManager manager = Disks.manager(home);
          CacheManager second = Disks.manager(home)) {
        assertWhole(open(manager, LAST, true));
        assertWhole(open(second, LAST - 1, true));
        assertThatThrownBy(() -> open(second, LAST, true)).hasMessageContaining("in use");
      }
    }
  }

  @Test
  void oneThatIsNotOpenIsDestroyedWhetherOrNotItsStoreIs() throws IOException {
    try (CacheManager manager = Disks.manager(directory)) {
      fill(manager, true);
    }
    Properties settings = new Properties();
    settings.put("larder.*.disk-directory", directory.toString());
    settings.put("larder.*.disk-persistent", "true");

    try (CacheManager manager = new LarderCachingProvider().getCacheManager(null, null, settings)) {
      manager.destroyCache("c" + LAST);
      Cache<Integer, String> kept = open(manager, LAST - 1, true);
      manager.destroyCache("c" + (LAST - 2));

      assertWhole(kept);
      assertThat(open(manager, LAST, true)).isEmpty();
      assertThat(open(manager, LAST - 2, true)).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"nothing", "itself", "a neighbour"})
  void aDestroyedOneGivesItsRoomBackWhateverIsOpen(String opened) {
    try (CacheManager manager = Disks.manager(directory)) {
      var large = fill(manager, true).get(LAST);
      IntStream.range(0, 1_000).forEach(key -> large.put(key, "v".repeat(10_000)));
    }
    long before = Disks.bytesIn(directory);
    Properties settings = new Properties();
    settings.put("larder.*.disk-directory", directory.toString());
    settings.put("larder.*.disk-persistent", "true");

    try (CacheManager manager = new LarderCachingProvider().getCacheManager(null, null, settings)) {
      if (!opened.equals("nothing")) {
        open(manager, opened.equals("itself") ? LAST : LAST - 1, true);
      }
      manager.destroyCache("c" + LAST);
    }

    assertThat(Disks.bytesIn(directory)).isLessThan(before - 9_000_000);
    try (CacheManager manager = Disks.manager(directory)) {
      assertWhole(open(manager, LAST - 1, true));
    }
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void oneThatJoinsADeletedStoreTakesWritesAtOnce() throws IOException {
    Path home = directory.resolve("home");
    try (CacheManager manager = Disks.manager(home)) {
      fill(manager, true);
      Trees.discard(home);

      Cache<Integer, String> late = open(manager, CACHES, true);
      late.put(1, "v");

      assertThat(late.get(1)).isEqualTo("v");
    }
  }
}
