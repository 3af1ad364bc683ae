package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Peer;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Persistent caches on a volume with no room. Each case runs in a JVM that has a small one. */
@EnabledOnOs(OS.LINUX)
class FullDiskTest {
  private static final int KEYS = 300;

  @TempDir Path directory;
  @TempDir Path temporary;

  enum Case {
    CLEARING_THE_CACHE_THAT_FILLED_IT_MAKES_ROOM_AND_SPARES_ITS_NEIGHBOUR {
      @Override
      void run(Path volume) {
        try (CacheManager manager = crowded(volume)) {
          Cache<Object, Object> neighbour = filled(manager, "neighbour");
          Cache<Object, Object> cleared = open(manager, "cleared");
          assertThatThrownBy(
                  () ->
                      IntStream.range(0, 10_000).forEach(key -> cleared.put(key, new byte[9_000])))
              .isInstanceOf(CacheException.class);

          cleared.clear();

          cleared.put(-1, new byte[9_000]);
          assertThat(neighbour).hasSize(KEYS);
        }
        try (CacheManager manager = Disks.manager(volume)) {
          assertThat(open(manager, "neighbour")).hasSize(KEYS);
          assertThat(open(manager, "cleared")).hasSize(1);
        }
      }
    },

    A_CLEAR_HOLDS_AND_SPARES_A_CLOSED_NEIGHBOUR_WHILE_THERE_IS_STILL_NO_ROOM {
      @Override
      void run(Path volume) throws IOException {
        try (CacheManager manager = crowded(volume)) {
          Cache<Object, Object> cleared = filled(manager, "cleared");
          filled(manager, "neighbour").close();
          fillUp(volume);
          assertThatThrownBy(() -> cleared.put(0, new byte[9_000]))
              .isInstanceOf(CacheException.class);

          cleared.clear();

          assertThat(cleared).isEmpty();
        }
        Files.delete(volume.resolve("ballast"));
        try (CacheManager manager = Disks.manager(volume)) {
          assertThat(open(manager, "neighbour")).hasSize(KEYS);
          assertThat(open(manager, "cleared")).isEmpty();
        }
      }
    },

    A_CLOSE_WITH_NO_ROOM_FOR_TABLES_SYNCS_THE_LOG {
      @Override
      void run(Path volume) throws IOException {
        try (CacheManager manager = Disks.manager(volume)) {
          Cache<Object, Object> cache = filled(manager, "cache");
          LarderCache.of(cache).flush();
          cache.put(0, "later");
          Path database = Trees.list(volume, ".*").get(0).resolve(Store.DATABASE);
          long flushed = SyncMark.read(database).sequence();
          fillUp(volume);

          cache.close();

          assertThat(SyncMark.read(database).sequence()).isGreaterThan(flushed);
        }
        Files.delete(volume.resolve("ballast"));
        try (CacheManager manager = Disks.manager(volume)) {
          assertThat(open(manager, "cache").get(0)).isEqualTo("later");
        }
      }
    };

    abstract void run(Path volume) throws IOException;

    public static void main(String[] args) {
      Throwable failure = catchThrowable(() -> valueOf(args[0]).run(Path.of(args[1])));
      System.out.println(failure == null ? "passed" : failure.toString().replace('\n', ' '));
    }
  }

  /** Returns a manager whose further caches share a store. */
  private static CacheManager crowded(Path volume) {
    CacheManager manager = Disks.manager(volume);
    IntStream.range(0, Placement.MOST_OWN_STORES).forEach(index -> open(manager, "own" + index));
    return manager;
  }

  private static Cache<Object, Object> open(CacheManager manager, String name) {
    return manager.createCache(
        name, new LarderConfiguration<>().setMaximumSize(0).setDiskPersistent(true));
  }

  private static Cache<Object, Object> filled(CacheManager manager, String name) {
    Cache<Object, Object> cache = open(manager, name);
    IntStream.range(0, KEYS).forEach(key -> cache.put(key, name));
    return cache;
  }

  private static void fillUp(Path volume) throws IOException {
    try (OutputStream ballast = Files.newOutputStream(volume.resolve("ballast"))) {
      assertThatThrownBy(() -> ballast.write(new byte[20 << 20])).isInstanceOf(IOException.class);
    }
  }

  @ParameterizedTest
  @EnumSource
  void onAFullVolume(Case each) throws Exception {
    List<String> small = Disks.onVolume(directory, 16);
    try (Peer peer = new Peer(small, temporary, Case.class, each.name(), directory.toString())) {
      assertThat(peer.readLine()).isEqualTo("passed");
    }
  }
}
