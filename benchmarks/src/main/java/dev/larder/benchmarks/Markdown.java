package dev.larder.benchmarks;

import java.util.List;
import java.util.Locale;

/** A table for the docs. The first column is text, and the others are figures. */
final class Markdown {
  private final StringBuilder text = new StringBuilder();

  Markdown(String corner, List<String> columns) {
    row(corner, columns);
    text.append("|---|").append("---:|".repeat(columns.size())).append('\n');
  }

  /** Starts a table with a column for each contender. */
  static Markdown of(String corner, List<Contender> contenders) {
    return new Markdown(corner, contenders.stream().map(each -> each.title).toList());
  }

  void row(String label, List<String> cells) {
    text.append("| ").append(label).append(" | ").append(String.join(" | ", cells)).append(" |\n");
  }

  static String fixed(double value, int decimals) {
    return String.format(Locale.ROOT, "%." + decimals + "f", value);
  }

  /** Returns a figure with about three significant digits. */
  static String brief(double value) {
    return fixed(value, decimalsFor(value));
  }

  static String withError(double value, double error) {
    return brief(value) + " ± " + fixed(error, decimalsFor(value));
  }

  private static int decimalsFor(double value) {
    return value >= 100 ? 0 : value >= 10 ? 1 : value >= 0.5 ? 2 : 3;
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
