package dev.larder.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.larder.jcache.LarderCachingProvider;
import dev.larder.jcache.LarderConfiguration;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;

/** What a hundred caches with a disk tier cost outside the heap. It needs Linux. */
final class ManyOnDisk {
  private static final int CACHES = 100;
  private static final int ENTRIES = 500;
  private static final int VALUE_BYTES = 1000;
  private static final int WRITES_OF_EACH = 5;

  private long mostMemory;
  private long mostFiles;

  private ManyOnDisk() {}

  static String measure() throws IOException {
    Markdown table =
        new Markdown("100 caches, 50 MB", List.of("MB outside the heap", "Open files"));
    table.row("temporary", inOwnJvm(false));
    table.row("persistent", inOwnJvm(true));
    return table.toString();
  }

  private static List<String> inOwnJvm(boolean persistent) throws IOException {
    Path folder = Files.createTempDirectory(Files.createDirectories(Path.of("target")), "many");
    Process child =
        new ProcessBuilder(
                "sh",
                "-c",
                "ulimit -n 1024 && exec \"$0\" -Xms256m -Xmx256m -XX:+UseG1GC -XX:+AlwaysPreTouch \"$@\"",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                ManyOnDisk.class.getName(),
                folder.toString(),
                "" + persistent)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    List<String> cells = new String(child.getInputStream().readAllBytes(), UTF_8).lines().toList();
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    if (child.onExit().join().exitValue() != 0) {
      throw new IOException("the JVM with many caches failed");
    }
    return cells;
  }

  /** Prints the peaks of two runs on one directory, each of which fills and reads every cache. */
  public static void main(String[] args) throws IOException {
    ManyOnDisk peaks = new ManyOnDisk();
    var configuration =
        new LarderConfiguration<Integer, byte[]>()
            .setMaximumSize(10)
            .setDiskDirectory(Path.of(args[0]))
            .setDiskPersistent(Boolean.parseBoolean(args[1]));
    for (int run = 0; run < 2; run++) {
      try (CacheManager manager = new LarderCachingProvider().getCacheManager()) {
        peaks.use(
            IntStream.range(0, CACHES)
                .mapToObj(index -> manager.createCache("region" + index, configuration))
                .toList());
      }
    }
    System.out.println(peaks.mostMemory >> 20);
    System.out.println(peaks.mostFiles);
  }

  private void use(List<Cache<Integer, byte[]>> caches) throws IOException {
    byte[] value = new byte[VALUE_BYTES];
    new Random(1).nextBytes(value);
    for (int step = 0; step < WRITES_OF_EACH * ENTRIES; step++) {
      for (Cache<Integer, byte[]> cache : caches) {
        cache.put(step % ENTRIES, value);
        if (step >= ENTRIES && cache.get((step + ENTRIES / 2) % ENTRIES) == null) {
          throw new IllegalStateException("An entry is missing");
        }
      }
      if (step % 25 == 0) {
        sample();
      }
    }
  }

  private void sample() throws IOException {
    long resident =
        Files.readAllLines(Path.of("/proc/self/status")).stream()
            .filter(line -> line.startsWith("RssAnon:"))
            .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
            .sum();
    mostMemory = Math.max(mostMemory, resident - Runtime.getRuntime().totalMemory());
    try (Stream<Path> open = Files.list(Path.of("/proc/self/fd"))) {
      // The benchmarks' many jars are not the tier's doing.
      mostFiles = Math.max(mostFiles, open.filter(each -> !isJar(each)).count());
    }
  }

  private static boolean isJar(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).toString().endsWith(".jar");
    } catch (IOException closedMeanwhile) {
      return false;
    }
  }
}
