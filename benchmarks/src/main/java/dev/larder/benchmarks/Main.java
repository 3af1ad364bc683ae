package dev.larder.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;

/** Runs one of the measurements and prints its table. */
public final class Main {
  private Main() {}

  public static void main(String[] args) throws Exception {
    if (args.length == 2 && args[0].equals("hit-ratio")) {
      try {
        System.out.println(HitRatio.measure(Trace.inFolder(Path.of(args[1]))));
      } catch (IOException | UncheckedIOException e) {
        System.err.println("Cannot read the traces: " + e.getMessage());
        System.exit(1);
      }
    } else if (args.length >= 1 && args[0].equals("jmh")) {
      org.openjdk.jmh.Main.main(Arrays.copyOfRange(args, 1, args.length));
    } else {
      System.err.println("Usage: hit-ratio <folder of traces> | jmh [JMH's options]");
      System.exit(2);
    }
  }
}
