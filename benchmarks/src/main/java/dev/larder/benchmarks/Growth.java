package dev.larder.benchmarks;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The time of each put while one thread fills an empty cache. */
final class Growth {
  private static final List<Contender> CONTENDERS =
      List.of(
          Contender.MAP,
          Contender.GUAVA,
          Contender.CAFFEINE,
          Contender.CAFFEINE_JCACHE,
          Contender.EHCACHE,
          Contender.LARDER);
  private static final int ENTRIES = 2_000_000;
  private static final int FILLS = 5;

  private Growth() {}

  static String measure() {
    Long[] keys = Zipf.universe(ENTRIES);
    Map<String, Double> quantiles = new LinkedHashMap<>();
    quantiles.put("median", 0.5);
    quantiles.put("99.9th percentile", 0.999);
    quantiles.put("slowest", 1.0);
    Map<Contender, List<long[]>> fills = new EnumMap<>(Contender.class);
    for (Contender contender : CONTENDERS) {
      fill(contender, keys);
      fills.put(contender, Stream.generate(() -> fill(contender, keys)).limit(FILLS).toList());
    }
    Markdown table = Markdown.of("µs", CONTENDERS);
    quantiles.forEach(
        (label, quantile) ->
            table.row(
                label,
                fills.values().stream()
                    .map(each -> Markdown.brief(medianMicros(each, quantile)))
                    .toList()));
    return table.toString();
  }

  private static double medianMicros(List<long[]> fills, double quantile) {
    int rank = (int) (quantile * (ENTRIES - 1));
    return fills.stream().mapToLong(nanos -> nanos[rank]).sorted().toArray()[FILLS / 2] / 1e3;
  }

  /** Returns the times in order of length. */
  private static long[] fill(Contender contender, Long[] keys) {
    long[] nanos = new long[keys.length];
    System.gc();
    try (Store<Long> store = contender.create(keys.length, Contender.Style.PLAIN)) {
      for (int index = 0; index < keys.length; index++) {
        long start = System.nanoTime();
        store.put(keys[index], keys[index]);
        nanos[index] = System.nanoTime() - start;
      }
    }
    Arrays.sort(nanos);
    return nanos;
  }
}
