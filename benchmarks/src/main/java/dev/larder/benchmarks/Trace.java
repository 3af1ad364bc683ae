package dev.larder.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** A sequence of keys, and the cache sizes at which to replay it. */
record Trace(String name, List<Integer> sizes, Supplier<long[]> keys) {
  /**
   * Reads a folder's {@code cells.tsv}: on each line a trace's name and then its sizes. The keys
   * are in {@code <name>.txt.gz} or {@code <name>.txt}, one decimal number a line.
   */
  static List<Trace> inFolder(Path folder) throws IOException {
    Path index = folder.resolve("cells.tsv");
    List<Trace> traces = new ArrayList<>();
    forEachLine(
        index,
        "a trace's name and its cache sizes",
        line -> {
          String[] fields = line.split("\\s+", -1);
          List<Integer> sizes = Stream.of(fields).skip(1).map(Integer::valueOf).toList();
          if (sizes.isEmpty() || Collections.min(sizes) < 1) {
            throw new NumberFormatException();
          }
          Path plain = folder.resolve(fields[0] + ".txt");
          Path file = Files.exists(plain) ? plain : folder.resolve(fields[0] + ".txt.gz");
          traces.add(new Trace(fields[0], sizes, () -> readKeys(file)));
        });
    return traces;
  }

  private static long[] readKeys(Path file) {
    LongStream.Builder keys = LongStream.builder();
    try {
      forEachLine(file, "a 64-bit decimal key", line -> keys.add(Long.parseLong(line)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return keys.build().toArray();
  }

  private static void forEachLine(Path file, String expected, Consumer<String> action)
      throws IOException {
    try (InputStream raw = Files.newInputStream(file);
        InputStream in = file.toString().endsWith(".gz") ? new GZIPInputStream(raw) : raw;
        var reader = new BufferedReader(new InputStreamReader(in, UTF_8))) {
      boolean empty = true;
      int number = 1;
      for (String line; (line = reader.readLine()) != null; number++) {
        String text = line.replace('\uFEFF', ' ').strip();
        try {
          if (!text.isEmpty()) {
            action.accept(text);
            empty = false;
          }
        } catch (NumberFormatException e) {
          throw new IOException(
              "%s, line %d: expected %s in UTF-8, but found '%s'"
                  .formatted(file, number, expected, text),
              e);
        }
      }
      if (empty) {
        throw new IOException(file + " is empty");
      }
    }
  }
}
