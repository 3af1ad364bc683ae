package dev.larder.benchmarks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** A table of hit ratios in percent. */
final class HitRatio {
  private final List<Contender> contenders;
  private final Map<String, double[]> rows = new LinkedHashMap<>();

  /** Guava comes first and Larder last. */
  HitRatio(Contender... contenders) {
    this.contenders = List.of(contenders);
  }

  static HitRatio of(List<Trace> traces) {
    var ratios =
        new HitRatio(
            Contender.GUAVA, Contender.EHCACHE, Contender.CAFFEINE_INLINE, Contender.LARDER);
    for (Trace trace : traces) {
      long[] keys = trace.keys().get();
      for (int size : trace.sizes()) {
        ratios.add(trace.name() + ", " + size, keys, size, Contender.Style.PLAIN);
      }
    }
    return ratios;
  }

  void add(String label, long[] keys, long size, Contender.Style style) {
    add(label, each -> replay(each.create(size, style), keys));
  }

  void add(String label, ToDoubleFunction<Contender> ratio) {
    rows.put(label, contenders.stream().mapToDouble(ratio).toArray());
  }

  /** Replays keys on one thread: a get, and a put on a miss. */
  static double replay(Store<Long> cache, long[] keys) {
    long hits = 0;
    try (cache) {
      for (long each : keys) {
        Long key = each;
        if (cache.get(key) != null) {
          hits++;
        } else {
          cache.put(key, key);
        }
      }
    }
    return 100.0 * hits / keys.length;
  }

  String table() {
    Markdown table = Markdown.of("Keys, size", contenders);
    rows.forEach((label, row) -> table.row(label, cells(row)));
    double[] means = new double[contenders.size()];
    Arrays.setAll(
        means,
        column -> rows.values().stream().mapToDouble(row -> row[column]).average().orElseThrow());
    table.row("**mean**", cells(means));
    return table.toString();
  }

  private static List<String> cells(double[] row) {
    return DoubleStream.of(row).mapToObj(ratio -> Markdown.fixed(ratio, 2)).toList();
  }

  /** Returns a sentence for each row in which a rival is ahead. */
  List<String> losses() {
    List<String> losses = new ArrayList<>();
    rows.forEach(
        (label, row) -> {
          for (int column = 0; column < row.length - 1; column++) {
            double lead = row[column] - row[row.length - 1];
            if (lead >= 0.005) {
              losses.add(
                  "Hit ratio on %s: %s, by %s points."
                      .formatted(label, contenders.get(column).title, Markdown.fixed(lead, 2)));
            }
          }
        });
    return losses;
  }

  /** Returns, for each contender but Guava, its lead over Guava in each row. */
  Map<String, Map<String, Double>> leads() {
    Map<String, Map<String, Double>> series = new LinkedHashMap<>();
    for (Contender contender : contenders.subList(1, contenders.size())) {
      Map<String, Double> leads = new LinkedHashMap<>();
      rows.forEach((label, row) -> leads.put(label, row[contenders.indexOf(contender)] - row[0]));
      series.put(contender.title, leads);
    }
    return series;
  }
}
