package dev.larder.benchmarks;

import static dev.larder.benchmarks.Contender.CAFFEINE;
import static dev.larder.benchmarks.Contender.CAFFEINE_JCACHE;
import static dev.larder.benchmarks.Contender.EHCACHE;
import static dev.larder.benchmarks.Contender.GUAVA;
import static dev.larder.benchmarks.Contender.LARDER;
import static dev.larder.benchmarks.Contender.LARDER_COARSE;
import static dev.larder.benchmarks.Contender.MAP;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the JMH benchmarks, and sets Larder's speed beside its rivals'. */
final class Speed {
  private static final List<Contender> ALL =
      List.of(MAP, GUAVA, CAFFEINE, CAFFEINE_JCACHE, EHCACHE, LARDER);
  private static final List<Contender> CACHES = ALL.subList(1, ALL.size());
  private static final List<Contender> PROVIDERS = ALL.subList(3, ALL.size());
  private static final List<Contender> WITH_MAP = List.of(MAP, CAFFEINE_JCACHE, EHCACHE, LARDER);

  private final List<Row> rows = new ArrayList<>();

  /** One kind of work, and the rival that its goal is stated against. */
  private record Row(String label, Map<Contender, RunResult> results, Contender peer) {
    double score(Contender contender) {
      return requireNonNull(results.get(contender)).getPrimaryResult().getScore();
    }
  }

  private Speed() {}

  static Speed measure() throws RunnerException {
    Speed speed = new Speed();
    speed.add("read", run(options("HitBenchmark.read"), ALL), MAP);
    var production = run(options("HitBenchmark.read").param("style", "PRODUCTION"), CACHES);
    speed.add("production", production, CAFFEINE);
    var coarse =
        run(options("HitBenchmark.read").param("style", "PRODUCTION"), List.of(LARDER_COARSE));
    speed.add(
        "production, coarse clock",
        Map.of(
            CAFFEINE,
            requireNonNull(production.get(CAFFEINE)),
            LARDER,
            requireNonNull(coarse.get(LARDER_COARSE))),
        CAFFEINE);
    speed.add("mixed", run(options("HitBenchmark.mixed"), ALL), CAFFEINE);
    // Its scores differ so much between forks that two do not settle a ratio.
    speed.add("churn", run(options("ChurnBenchmark.churn").forks(6), CACHES), CAFFEINE);
    speed.addOfProviders("invoke, read and set", "InvokeBenchmark.readAndSet", WITH_MAP);
    speed.addOfProviders("invoke, increment", "InvokeBenchmark.increment", WITH_MAP);
    speed.addOfProviders("invoke, read only", "InvokeBenchmark.readOnly", PROVIDERS);
    speed.addOfProviders("by value, get", "ByValueBenchmark.get", PROVIDERS);
    speed.addOfProviders("by value, put", "ByValueBenchmark.put", PROVIDERS);
    return speed;
  }

  private void add(String label, Map<Contender, RunResult> results, Contender peer) {
    rows.add(new Row(label, results, peer));
  }

  private void addOfProviders(String label, String benchmark, List<Contender> contenders)
      throws RunnerException {
    Row row = new Row(label, run(options(benchmark), contenders), EHCACHE);
    add(
        label,
        row.results(),
        row.score(EHCACHE) > row.score(CAFFEINE_JCACHE) ? EHCACHE : CAFFEINE_JCACHE);
  }

  /** Measures large caches, and more threads than cores. */
  static String scale() throws RunnerException {
    List<Contender> contenders = List.of(MAP, CAFFEINE, LARDER);
    Markdown table = Markdown.of("Operations per µs", contenders);
    for (int millions : new int[] {1, 10}) {
      var options =
          options("HitBenchmark.read")
              .param("entries", millions + "000000")
              .jvmArgsAppend("-Xms4g", "-Xmx4g", "-XX:+UseG1GC");
      table.row(
          "read, " + millions + " million entries", cells(run(options, contenders), contenders));
    }
    for (String work : List.of("read", "mixed")) {
      var options = options("HitBenchmark." + work).threads(16);
      table.row(work + ", 16 threads", cells(run(options, contenders), contenders));
    }
    return table.toString();
  }

  static ChainedOptionsBuilder options(String benchmark) {
    return new OptionsBuilder()
        .include("\\." + benchmark + "$")
        .verbosity(VerboseMode.SILENT)
        .shouldFailOnError(true);
  }

  static Map<Contender, RunResult> run(ChainedOptionsBuilder options, List<Contender> contenders)
      throws RunnerException {
    options
        .addProfiler(GCProfiler.class)
        .param("contender", contenders.stream().map(Contender::name).toArray(String[]::new));
    Map<Contender, RunResult> results = new EnumMap<>(Contender.class);
    for (RunResult result : new Runner(options.build()).run()) {
      results.put(Contender.valueOf(result.getParams().getParam("contender")), result);
    }
    return results;
  }

  private static List<String> cells(Map<Contender, RunResult> results, List<Contender> columns) {
    return columns.stream().map(results::get).map(Speed::cell).toList();
  }

  static String cell(@Nullable RunResult run) {
    if (run == null) {
      return "";
    }
    Result<?> result = run.getPrimaryResult();
    return Markdown.withError(result.getScore(), result.getScoreError());
  }

  String table() {
    Markdown speeds = Markdown.of("Operations per µs", ALL);
    Markdown ratios = new Markdown("Larder", List.of("Ratio", "To", "Bytes allocated a call"));
    for (Row row : rows) {
      speeds.row(row.label(), cells(row.results(), ALL));
      Result<?> bytes =
          requireNonNull(row.results().get(LARDER)).getSecondaryResults().get("gc.alloc.rate.norm");
      ratios.row(
          row.label(),
          List.of(
              Markdown.brief(row.score(LARDER) / row.score(row.peer())) + "×",
              row.peer().title,
              Markdown.fixed(requireNonNull(bytes).getScore(), 0)));
    }
    return speeds + "\n" + ratios;
  }

  /** Returns a sentence for each kind of work at which another cache is faster. */
  List<String> losses() {
    List<String> losses = new ArrayList<>();
    for (Row row : rows) {
      for (Contender rival : CACHES) {
        if (row.results().containsKey(rival) && row.score(rival) > row.score(LARDER)) {
          losses.add("Speed at %s: %s.".formatted(row.label(), rival.title));
        }
      }
    }
    return losses;
  }

  /** Returns each contender's speed in percent of Larder's, by kind of work. */
  Map<String, Map<String, Double>> shares() {
    Map<String, Map<String, Double>> series = new LinkedHashMap<>();
    for (Contender contender : ALL) {
      Map<String, Double> shares = new LinkedHashMap<>();
      for (Row row : rows) {
        shares.put(
            row.label(),
            row.results().containsKey(contender)
                ? 100 * row.score(contender) / row.score(LARDER)
                : 0);
      }
      series.put(contender.title, shares);
    }
    return series;
  }
}
