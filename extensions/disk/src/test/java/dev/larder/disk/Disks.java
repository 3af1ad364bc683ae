package dev.larder.disk;

import dev.larder.jcache.LarderCachingProvider;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Assumptions;

/** What the disk tests share. */
final class Disks {
  private Disks() {}

  /**
   * Returns a manager of its own, whose caches are all on disk. Settings are {@code name=value}.
   */
  static CacheManager manager(Object directory, String... settings) {
    Properties properties = new Properties();
    properties.put("larder.*.disk-directory", directory.toString());
    properties.put("larder.cache.maximum-size", "10");
    for (String setting : settings) {
      properties.put(
          "larder.cache." + setting.substring(0, setting.indexOf('=')),
          setting.substring(setting.indexOf('=') + 1));
    }
    return new LarderCachingProvider()
        .getCacheManager(URI.create("urn:" + UUID.randomUUID()), null, properties);
  }

  static CacheManager persistent(Object directory) {
    return manager(directory, "disk-persistent=true");
  }

  /** Returns a command that gives another a small volume of its own; or skips the test. */
  static List<String> onVolume(Path directory, int megabytes) throws InterruptedException {
    String mount = "mount -t tmpfs -o size=%dm none \"$0\" && exec \"$@\"".formatted(megabytes);
    List<String> wrapper = List.of("unshare", "-rm", "sh", "-c", mount, directory.toString());
    Assumptions.assumeTrue(succeeds(wrapper), "no private volume can be mounted");
    return wrapper;
  }

  private static boolean succeeds(List<String> wrapper) throws InterruptedException {
    try {
      return new ProcessBuilder(Stream.concat(wrapper.stream(), Stream.of("true")).toList())
              .start()
              .waitFor()
          == 0;
    } catch (IOException missing) {
      return false;
    }
  }

  static List<Path> files(Path directory) {
    try (Stream<Path> paths = Files.walk(directory)) {
      return paths.filter(Files::isRegularFile).sorted().toList();
    } catch (IOException | UncheckedIOException deletedMeanwhile) {
      return files(directory);
    }
  }

  /** Returns the name, length and time of each file. */
  static List<String> listing(Path directory) {
    return files(directory).stream()
        .map(file -> file + " " + file.toFile().length() + " " + file.toFile().lastModified())
        .toList();
  }

  /** Of a cache that is open and at rest, the copy is what a kill would leave. */
  static Path copy(Path from, Path to) throws IOException {
    Trees.delete(to);
    for (Path file : files(from)) {
      Path twin = to.resolve(from.relativize(file));
      Files.createDirectories(twin.getParent());
      Files.copy(file, twin);
    }
    return to;
  }

  static long bytesIn(Path directory) {
    return files(directory).stream().mapToLong(file -> file.toFile().length()).sum();
  }

  static byte[] noise(long seed, int length) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }
}
