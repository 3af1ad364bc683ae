package dev.larder.benchmarks;

import static java.util.Objects.requireNonNull;

import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.CategoryChart;
import org.knowm.xchart.CategoryChartBuilder;
import org.knowm.xchart.style.Styler;

/** Draws grouped bars, with one colour for a contender in every chart. */
final class Charts {
  private static final Map<Contender, Integer> COLOURS =
      Map.of(
          Contender.MAP, 0xbbbbbb,
          Contender.GUAVA, 0xccbb44,
          Contender.CAFFEINE, 0x4477aa,
          Contender.CAFFEINE_INLINE, 0x4477aa,
          Contender.CAFFEINE_JCACHE, 0x66ccee,
          Contender.EHCACHE, 0x228833,
          Contender.LARDER, 0xcc3311);

  private Charts() {}

  /** The series go by the contenders' titles. */
  static void draw(Path file, String axis, Map<String, Map<String, Double>> series)
      throws IOException {
    CategoryChart chart =
        new CategoryChartBuilder().width(1100).height(520).yAxisTitle(axis).build();
    chart
        .getStyler()
        .setXAxisLabelRotation(45)
        .setPlotGridVerticalLinesVisible(false)
        .setXAxisLabelAlignmentVertical(org.knowm.xchart.style.AxesChartStyler.TextAlignment.Right);
    chart
        .getStyler()
        .setAvailableSpaceFill(0.7)
        .setLegendPosition(Styler.LegendPosition.OutsideE)
        .setChartBackgroundColor(Color.WHITE);
    for (Contender contender : Contender.values()) {
      Map<String, Double> bars = series.get(contender.title);
      if (bars != null) {
        chart
            .addSeries(contender.title, List.copyOf(bars.keySet()), List.copyOf(bars.values()))
            .setFillColor(new Color(requireNonNull(COLOURS.get(contender))));
      }
    }
    BitmapEncoder.saveBitmap(chart, file.toString(), BitmapEncoder.BitmapFormat.PNG);
  }
}
