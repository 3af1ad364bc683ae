package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Logs;
import dev.larder.testing.Peer;
import dev.larder.testing.Task;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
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

/** What happens to a disk tier when its process is killed, or its disk fills. */
class CrashTest {
  private static final int KEYS = 500;

  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;
  @TempDir Path temporary;

  /** Makes a fixed sequence of changes from a given step on, and prints each step that returns. */
  static final class Writer {
    public static void main(String[] args) {
      Cache<Integer, byte[]> cache =
          Disks.manager(args[0], "disk-persistent=" + args[1], "disk-size=8MB").getCache("cache");
      for (int step = Integer.parseInt(args[2]); ; step++) {
        if (valueAt(step) == null) {
          cache.remove(keyAt(step));
        } else {
          cache.put(keyAt(step), valueAt(step));
        }
        System.out.println(step);
      }
    }
  }

  private static int keyAt(int step) {
    return new SplittableRandom(step).nextInt(KEYS);
  }

  private static byte[] valueAt(int step) {
    return step % 5 == 0 ? null : Disks.noise(step, step % 3_000);
  }

  @Test
  void everyChangeThatReturnedSurvivesAKill() throws IOException {
    Random random = new Random(1);
    Map<Integer, byte[]> expected = new HashMap<>();
    int next = 0;
    for (int round = 0; round < Integer.getInteger("kills", 8); round++) {
      try (Peer writer =
          new Peer(temporary, Writer.class, directory.toString(), "true", "" + next)) {
        int fatal = next + random.nextInt(4_000);
        for (String line; (line = writer.readLine()) != null; next++) {
          assertThat(line).isEqualTo("" + next);
          expected.put(keyAt(next), valueAt(next));
          if (next == fatal) {
            writer.kill();
          }
        }
        assertThat(writer.errors()).doesNotContain("The cache 'cache'");
        assertThat(next).isGreaterThan(fatal);
      }
      // Every other round, the next writer is the first to open what the kill has left.
      if (round % 2 == 1) {
        verify(expected, next);
      }
    }
    assertThat(logs.lines()).isEmpty();
  }

  private void verify(Map<Integer, byte[]> expected, int unacknowledged) {
    try (CacheManager manager = Disks.persistent(directory)) {
      Cache<Integer, byte[]> cache = manager.getCache("cache");
      for (int key = 0; key < KEYS; key++) {
        byte[] found = cache.get(key);
        if (key != keyAt(unacknowledged) || !Arrays.equals(found, valueAt(unacknowledged))) {
          assertThat(found)
              .as("key %d; logged: %s", key, logs.lines())
              .isEqualTo(expected.get(key));
        }
      }
    }
  }

  @Test
  void aPersistentFolderInUseByAnotherProcessIsRefused() throws IOException {
    try (Peer writer = new Peer(temporary, Writer.class, directory.toString(), "true", "0");
        CacheManager manager = Disks.persistent(directory)) {
      assertThat(writer.readLine()).isEqualTo("0");

      assertThatThrownBy(() -> manager.getCache("cache"))
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("in use by another process");
      for (int step = 1; step < 20_000; step++) {
        assertThat(writer.readLine()).isEqualTo("" + step);
      }
    }
  }

  @Test
  void temporaryFilesGoAtTheNextStartAfterACrash() throws IOException {
    try (Peer writer = new Peer(temporary, Writer.class, directory.toString(), "false", "1")) {
      assertThat(writer.readLine()).isEqualTo("1");
    }
    assertThat(directory).isNotEmptyDirectory();

    try (CacheManager manager = Disks.manager(directory)) {
      assertThat(manager.createCache("another", new LarderConfiguration<>()).get(keyAt(1)))
          .isNull();
    }
    assertThat(directory).isEmptyDirectory();
  }

  /** Overwrites keys until a write fails, and reports what it then reads. */
  static final class Filler {
    public static void main(String[] args) throws IOException {
      Cache<Integer, byte[]> cache = Disks.persistent(args[0]).getCache("cache");
      int step = 0;
      try {
        for (; ; step++) {
          cache.put(step % 10, Disks.noise(step, 500_000));
        }
      } catch (CacheException full) {
        System.out.println(
            step
                + " "
                + (cache.get(step % 10) == null)
                + " "
                + (cache.get((step + 1) % 10) != null));
      }
      if (System.in.read() == 'r') {
        Task.eventually("a write", () -> stores(cache));
        System.out.println("recovered " + (cache.get(step % 10) == null));
      }
    }

    private static boolean stores(Cache<Integer, byte[]> cache) {
      try {
        cache.put(-1, new byte[1]);
        return true;
      } catch (CacheException stillFull) {
        return false;
      }
    }
  }

  /**
   * A limit on the size of a file stands in for a full disk; it has to let RocksDB's library be.
   */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  @EnabledOnOs(OS.LINUX)
  void aWriteThatFindsNoRoomFailsAndLeavesNoStaleValue(boolean recover) throws IOException {
    int failed;
    try (Peer filler =
        new Peer(
            List.of("prlimit", "--fsize=" + (28 << 20)),
            temporary,
            Filler.class,
            directory.toString())) {
      String report = filler.readLine();
      assertThat(report).endsWith(" true true");
      failed = Integer.parseInt(report.substring(0, report.indexOf(' ')));
      if (recover) {
        filler.tell("r");
        assertThat(filler.readLine()).isEqualTo("recovered true");
      }
    }

    try (CacheManager manager = Disks.persistent(directory)) {
      Cache<Integer, byte[]> cache = manager.getCache("cache");
      assertThat(cache.get(failed % 10)).isNull();
      for (int step = failed - 9; step < failed; step++) {
        assertThat(Arrays.equals(cache.get(step % 10), Disks.noise(step, 500_000))).isTrue();
      }
    }
  }

  /** Writes several times its heap. */
  static final class Hoarder {
    public static void main(String[] args) {
      try (CacheManager manager = Disks.manager(args[0])) {
        Cache<String, String> cache = manager.getCache("cache");
        String padding = "k".repeat(240);
        IntStream.range(0, 250_000).forEach(key -> cache.put(padding + key, "v"));
        System.out.println(cache.get(padding + 0));
      }
    }
  }

  @Test
  void theHeapDoesNotGrowWithTheKeysOnDisk() throws IOException {
    try (Peer hoarder = new Peer(temporary, Hoarder.class, directory.toString())) {
      assertThat(hoarder.readLine()).isEqualTo("v");
    }
  }
}
