package dev.larder.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.RunnerException;

/** Runs every measurement of the heap, and puts the results into the docs. */
final class Report {
  private static final Path PAGE = Path.of("docs", "performance.md");
  private static final Path IMAGES = Path.of("docs", "images");

  private Report() {}

  static void write(List<Trace> traces) throws IOException, RunnerException {
    writeHitRatios(traces);
    writeSpeed();
  }

  static void writeHitRatios(List<Trace> traces) throws IOException {
    HitRatio hits = HitRatio.of(traces);
    fill("hit-ratio", hits.table());
    Charts.draw(IMAGES.resolve("hit-ratio.png"), "Points of hit ratio above Guava", hits.leads());
    HitRatio shifts = Shifts.measure();
    fill("shifts", shifts.table());
    HitRatio writeLed = WriteLed.measure();
    fill("write-led", writeLed.table());
    fill(
        "hit-losses",
        list(Stream.of(hits, shifts, writeLed).flatMap(each -> each.losses().stream())));
  }

  static void writeSpeed() throws IOException, RunnerException {
    fill("footprint", Footprint.measure());
    fill("small", Footprint.ofSmallCaches());
    fill("usage", Speed.usages());
    Speed speed = Speed.measure();
    fill("speed", speed.table());
    Charts.draw(IMAGES.resolve("speed.png"), "Speed, in percent of Larder's", speed.shares());
    fill("speed-losses", list(speed.losses().stream()));
    fill("scale", Speed.scale());
    fill("growth", Growth.measure());
  }

  private static String list(Stream<String> items) {
    return items.map(item -> "- " + item + "\n").collect(Collectors.joining());
  }

  private static void fill(String section, String text) throws IOException {
    fill(PAGE, section, text);
  }

  /** Replaces what stands between a section's two comments. */
  static void fill(Path file, String section, String text) throws IOException {
    System.out.println(text);
    String page = Files.readString(file);
    String opening = "<!-- " + section + " -->";
    int start = page.indexOf(opening);
    int end = page.indexOf("<!-- end -->", start);
    if (start < 0 || end < 0) {
      throw new IOException(file + " lacks " + opening + " or the <!-- end --> after it");
    }
    Files.writeString(
        file, page.substring(0, start + opening.length()) + "\n" + text + page.substring(end));
  }
}
