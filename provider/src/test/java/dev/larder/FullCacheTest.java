package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.size.Layout;
import dev.larder.internal.threads.JvmFlags;
import dev.larder.testing.Jvm;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The live heap of full caches, by the JVM's own count, under each layout of objects. */
class FullCacheTest {
  private static final long BOUND = 2 << 20;

  record Line(String product, int count, BigDecimal price, Instant added) {}

  static Stream<String> layouts() {
    return Stream.concat(
        Stream.of(
            "-XX:+UseCompressedOops", "-XX:-UseCompressedOops", "-XX:ObjectAlignmentInBytes=32"),
        Stream.of("-XX:+UseCompactObjectHeaders").filter(any -> Runtime.version().feature() >= 25));
  }

  /** Anything else that the JVM printed, such as a warning, would fail it too. */
  @ParameterizedTest
  @MethodSource("layouts")
  void aFullCacheTakesAboutItsBound(String layout) throws Exception {
    String output =
        Jvm.run(
            Filler.class,
            layout,
            "-Xmx128m",
            "-XX:+UseSerialGC",
            "-XX:MarkSweepDeadRatio=0",
            "-XX:TieredStopAtLevel=1");

    assertThat(output.lines())
        .hasSize(11)
        .allSatisfy(
            line ->
                assertThat(Long.parseLong(line.split(": ", -1)[1])).as(line).isBetween(85L, 115L));
  }

  @Test
  void withoutTheModuleThatKnowsTheFlagsTheGivenOnesAreRead() throws Exception {
    assertThat(
            Jvm.run(
                Flags.class,
                "--limit-modules=java.se",
                "-XX:-UseCompressedOops",
                "-XX:MaxDirectMemorySize=1k",
                "-XX:MaxDirectMemorySize=3M"))
        .isEqualTo("8 3145728");
  }

  static final class Flags {
    private Flags() {}

    public static void main(String[] args) {
      System.out.print(Layout.REFERENCE + " " + JvmFlags.get("MaxDirectMemorySize").orElseThrow());
    }
  }

  static final class Filler {
    private Filler() {}

    public static void main(String[] args) throws Exception {
      fill("numbers", key -> key * 1000);
      fill("text", key -> "text " + key + "x".repeat((int) (key % 100)));
      fill("wide text", key -> key + "\u0113".repeat((int) (key % 300)));
      fill("bytes", key -> new byte[(int) (key % 3000)]);
      fill("records", Filler::line);
      fill(
          "lists",
          key -> new ArrayList<>(LongStream.range(0, key % 20).mapToObj(Filler::line).toList()));
      fill("sets", key -> Set.of("a" + key, "b" + key, "c" + key));
      fill("documents", Filler::document);
      fill("wrapped documents", key -> Collections.unmodifiableMap(document(key)));
      fill(
          "lifetimes", builder -> builder.expireAfterWrite(Duration.ofHours(1)), key -> key * 1000);
      fill("absences", builder -> builder.cacheAbsent(Duration.ofHours(1)), key -> null);
    }

    private static Line line(long key) {
      return new Line(
          "sku " + key, 1, BigDecimal.valueOf(key + 11, 2), Instant.ofEpochSecond(key + 1));
    }

    private static Map<String, Object> document(long key) {
      Map<String, Object> document = new HashMap<>();
      document.put("identifier", key);
      document.put("description", "document " + key);
      document.put("status", key % 2 == 0 ? "published" : "withdrawn");
      document.put("authors", List.of(Map.of("surname", "name " + key, "living", true)));
      return document;
    }

    private static void fill(String shape, LongFunction<Object> values) throws Exception {
      fill(shape, builder -> builder, values);
    }

    private static void fill(
        String shape, UnaryOperator<CacheBuilder<Object, Object>> more, LongFunction<Object> values)
        throws Exception {
      Cache<Long, Object> cache =
          more.apply(CacheBuilder.newBuilder()).maximumMemory(BOUND).withoutTimer().build();
      // The first calls load classes.
      LongStream.range(0, 20).forEach(key -> cache.getOrCompute(key, values::apply));
      liveBytes();
      long before = liveBytes() - cache.memoryUsed();
      long key = 20;
      for (; cache.memoryUsed() < BOUND * 0.99; key++) {
        cache.getOrCompute(key, values::apply);
      }
      LongStream.range(key, 2 * key).forEach(next -> cache.getOrCompute(next, values::apply));
      System.out.println(shape + ": " + 100 * (liveBytes() - before) / cache.maximum());
      cache.invalidateAll();
    }

    private static long liveBytes() throws Exception {
      String histogram =
          ManagementFactory.getPlatformMBeanServer()
              .invoke(
                  new ObjectName("com.sun.management:type=DiagnosticCommand"),
                  "gcClassHistogram",
                  new Object[] {new String[0]},
                  new String[] {String[].class.getName()})
              .toString()
              .strip();
      return Long.parseLong(histogram.substring(histogram.lastIndexOf(' ') + 1));
    }
  }
}
