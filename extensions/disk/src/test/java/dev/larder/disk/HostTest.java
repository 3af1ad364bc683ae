package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.FakeTicker;
import dev.larder.testing.Logs;
import dev.larder.testing.Peer;
import dev.larder.testing.Task;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rocksdb.LRUCache;

/** What the disk tier asks of the machine and the JVM: room, a library, and its locks. */
class HostTest {
  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;
  @TempDir Path temporary;

  /** Fills its volume with entries that expire, beside one that does not. */
  static final class Filler {
    public static void main(String[] args) {
      FakeTicker ticker = new FakeTicker();
      LarderCache<Integer, byte[]> cache =
          LarderCache.of(
              Disks.manager(args[0], "disk-persistent=" + args[1], "maximum-size=0")
                  .createCache(
                      "cache", new LarderConfiguration<Integer, byte[]>().setTicker(ticker)));
      cache.put(-1, new byte[7]);
      for (int key = 0; stores(cache, key, Duration.ofHours(1)); key++) {}
      System.out.println("full, with " + cache.get(0).length);

      ticker.advance(Duration.ofHours(2));

      Task.eventually(
          "room",
          () -> IntStream.range(0, 10).allMatch(key -> stores(cache, key, Duration.ofHours(1))));
      System.out.println("recovered, with " + cache.get(-1).length);
    }

    private static boolean stores(LarderCache<Integer, byte[]> cache, int key, Duration lifetime) {
      try {
        cache.put(key, new byte[300_000], lifetime);
        return true;
      } catch (CacheException full) {
        return false;
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @EnabledOnOs(OS.LINUX)
  void aFullDiskIsRecoveredFromOnceEntriesHaveExpired(boolean persistent) throws Exception {
    List<String> onSmallVolume = Disks.onVolume(directory, persistent ? 20 : 50);

    try (Peer filler =
        new Peer(onSmallVolume, temporary, Filler.class, directory.toString(), "" + persistent)) {
      assertThat(filler.readLine()).isEqualTo("full, with 300000");
      assertThat(filler.readLine()).isEqualTo("recovered, with 7");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"disk-size=2MB", "disk-entries=100"})
  void aLoweredBoundTakesEffectWithoutAWrite(String bound) {
    try (CacheManager manager = Disks.persistent(directory)) {
      IntStream.range(0, 2_000)
          .forEach(key -> manager.getCache("cache").put(key, Disks.noise(key, 5_000)));
    }

    try (CacheManager manager = Disks.manager(directory, "disk-persistent=true", bound)) {
      Cache<Integer, byte[]> cache = manager.getCache("cache");

      Task.eventually("the bound", () -> Disks.bytesIn(directory) <= 2 << 20);
      assertThat(cache.get(1_999)).isEqualTo(Disks.noise(1_999, 5_000));
    }
  }

  /** Opens a cache in each of two class loaders while it is interrupted, and stays. */
  static final class TwoApplications implements Consumer<String> {
    @Override
    public void accept(String directory) {
      Disks.manager(directory).getCache("cache").put(1, 1);
    }

    @SuppressWarnings("unchecked")
    public static void main(String[] args) throws Exception {
      List<URL> path = new ArrayList<>();
      for (String each : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
        path.add(Path.of(each).toUri().toURL());
      }
      List<Object> deployed = new ArrayList<>();
      try {
        while (deployed.size() < 2) {
          var loader =
              new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
          var maker = loader.loadClass(TwoApplications.class.getName()).getDeclaredConstructor();
          maker.setAccessible(true);
          deployed.add(loader);
          Thread.currentThread().interrupt();
          ((Consumer<String>) maker.newInstance()).accept(args[0]);
          System.out.println("interrupted " + Thread.interrupted());
        }
      } catch (RuntimeException refusal) {
        System.out.println(refusal);
      }
      System.out.println(System.in.read() + deployed.size());
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void twoCopiesOfLarderLoadTheLibraryLeaveNoCopyOfItAndKeepTheirFolders() throws IOException {
    Path libraries = Files.createDirectory(temporary.resolve("lib"));
    try (Peer peer =
        new Peer(
            List.of("env", "ROCKSDB_SHAREDLIB_DIR=" + libraries),
            temporary,
            TwoApplications.class,
            directory.toString())) {
      assertThat(List.of(peer.readLine(), peer.readLine())).containsOnly("interrupted true");
      assertThat(libraries).isEmptyDirectory();
      List<Path> folders = Trees.list(directory, ".*");

      try (CacheManager manager = Disks.manager(directory)) {
        assertThat(manager.getCache("cache").get(1))
            .as("in a folder of this process's own")
            .isNull();
      }

      assertThat(Trees.list(directory, ".*")).hasSize(2).isEqualTo(folders);
    }
  }

  /** Prints whether the cache of indexes is allocated while a store is open, and after. */
  static final class Undeployed {
    public static void main(String[] args) {
      LRUCache indexes;
      try (CacheManager manager = Disks.manager(args[0])) {
        manager.getCache("cache").put(1, 1);
        indexes = Resources.takeIndexCache();
        Resources.giveBackIndexCache();
        System.out.println(indexes.isOwningHandle());
      }
      System.out.println(indexes.isOwningHandle());
    }
  }

  @Test
  void theLastStoreToCloseFreesTheCacheOfIndexes() throws IOException {
    try (Peer peer = new Peer(temporary, Undeployed.class, directory.toString())) {
      assertThat(List.of(peer.readLine(), peer.readLine())).containsExactly("true", "false");
    }
  }

  /** Prints why a cache cannot be made in a folder that is named with an emoji. */
  static final class Smiling {
    public static void main(String[] args) {
      Path home = Path.of(args[0], Character.toString(0x1F600));
      System.out.println(catchThrowable(() -> Disks.persistent(home).getCache("cache")));
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aPathThatRocksDbCannotSpellIsRefusedWithTheReason() throws IOException {
    List<String> unicode = List.of("env", "LC_ALL=C.UTF-8");
    try (Peer peer = new Peer(unicode, temporary, Smiling.class, directory.toString())) {
      assertThat(peer.readLine()).contains("CacheException", "beyond U+FFFF");
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void whereTheLibraryCannotBeUnpackedTheFailureSaysWhatToSet() throws IOException {
    List<String> nowhere = List.of("env", "ROCKSDB_SHAREDLIB_DIR=" + temporary.resolve("missing"));
    try (Peer peer = new Peer(nowhere, temporary, TwoApplications.class, directory.toString())) {
      assertThat(peer.readLine()).contains("CacheException", "'cache'", "ROCKSDB_SHAREDLIB_DIR");
    }
  }
}
