package dev.larder.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;

/** Runs one of the measurements and prints its table, or runs all and rewrites the docs. */
public final class Main {
  private static final String USAGE =
      """
      Usage: report <folder of traces>      the heap, into docs/performance.md
             report-hits <folder of traces> only its hit ratios
             report-speed                   only its speed and memory
             memory | offheap | disk | redis | async | spring | hibernate
                                            each into its page of the docs
             estimate <home of JDK 25>      the error of maximum-memory, into its page
             hit-ratio <folder of traces>
             usage | speed | by-value | scale | footprint | shifts | write-led | growth
             jmh [JMH's options]""";

  private Main() {}

  public static void main(String[] args) throws Exception {
    String command = args.length == 0 ? "" : args[0];
    try {
      if (command.equals("jmh")) {
        org.openjdk.jmh.Main.main(Arrays.copyOfRange(args, 1, args.length));
        return;
      }
      switch (command + "/" + args.length) {
        case "report/2" -> Report.write(Trace.inFolder(Path.of(args[1])));
        case "report-hits/2" -> Report.writeHitRatios(Trace.inFolder(Path.of(args[1])));
        case "report-speed/1" -> Report.writeSpeed();
        case "hit-ratio/2" ->
            System.out.println(HitRatio.of(Trace.inFolder(Path.of(args[1]))).table());
        case "shifts/1" -> System.out.println(Shifts.measure().table());
        case "write-led/1" -> System.out.println(WriteLed.measure().table());
        case "speed/1" -> System.out.println(Speed.measure().table());
        case "by-value/1" -> System.out.println(Speed.byValue().table());
        case "scale/1" -> System.out.println(Speed.scale());
        case "footprint/1" ->
            System.out.println(Footprint.measure() + "\n" + Footprint.ofSmallCaches());
        case "usage/1" -> System.out.println(Speed.usages());
        case "memory/1" -> Report.fill(Path.of("docs", "memory.md"), "speed", TierSpeed.memory());
        case "estimate/2" ->
            Report.fill(Path.of("docs", "memory.md"), "error", FullCaches.onHeap(Path.of(args[1])));
        case "offheap/1" ->
            Report.fill(Path.of("docs", "offheap.md"), "speed", TierSpeed.offHeap());
        case "disk/1" -> Report.fill(Path.of("docs", "disk.md"), "speed", TierSpeed.disk());
        case "redis/1" -> Report.fill(Path.of("docs", "redis.md"), "speed", TierSpeed.redis());
        case "async/1" -> Report.fill(Path.of("docs", "async.md"), "speed", Speed.asynchronous());
        case "spring/1" -> Report.fill(Path.of("docs", "spring.md"), "speed", Speed.spring());
        case "hibernate/1" ->
            Report.fill(Path.of("docs", "hibernate.md"), "speed", HibernateSpeed.measure());
        case "growth/1" -> System.out.println(Growth.measure());
        default -> {
          System.err.println(USAGE);
          System.exit(2);
        }
      }
    } catch (IOException | UncheckedIOException e) {
      System.err.println("Cannot measure: " + e.getMessage());
      System.exit(1);
    }
  }
}
