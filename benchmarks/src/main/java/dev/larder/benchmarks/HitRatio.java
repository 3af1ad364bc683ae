package dev.larder.benchmarks;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Replays traces on one thread: {@code get}, and {@code put} on a miss. */
final class HitRatio {
  private static final List<Contender> CONTENDERS =
      List.of(Contender.GUAVA, Contender.CAFFEINE, Contender.LARDER);

  private HitRatio() {}

  /** Returns a Markdown table of percentages. */
  static String measure(List<Trace> traces) {
    StringBuilder table = new StringBuilder("| Trace | Size |");
    CONTENDERS.forEach(contender -> table.append(' ').append(contender.title).append(" |"));
    table.append("\n|---|").append("---:|".repeat(CONTENDERS.size() + 1));
    double[] sums = new double[CONTENDERS.size()];
    double worst = Double.POSITIVE_INFINITY;
    int cells = 0;
    for (Trace trace : traces) {
      long[] keys = trace.keys().get();
      for (int size : trace.sizes()) {
        double[] row = CONTENDERS.stream().mapToDouble(each -> replay(each, size, keys)).toArray();
        appendRow(table, trace.name() + " | " + size, row, 1);
        Arrays.setAll(sums, column -> sums[column] + row[column]);
        worst = Math.min(worst, row[row.length - 1] - row[0]);
        cells++;
      }
    }
    appendRow(table, "**mean** |", sums, cells);
    return table
        + String.format(Locale.ROOT, "%n%nLarder's worst cell against Guava: %+.2f", worst);
  }

  static double replay(Contender contender, int size, long[] keys) {
    long hits = 0;
    try (Store<Long> store = contender.create(size)) {
      for (long each : keys) {
        Long key = each;
        if (store.get(key) != null) {
          hits++;
        } else {
          store.put(key, key);
        }
      }
    }
    return 100.0 * hits / keys.length;
  }

  private static void appendRow(StringBuilder table, String label, double[] sums, int count) {
    table.append("\n| ").append(label).append(" |");
    for (double sum : sums) {
      table.append(String.format(Locale.ROOT, " %.2f |", sum / count));
    }
  }
}
