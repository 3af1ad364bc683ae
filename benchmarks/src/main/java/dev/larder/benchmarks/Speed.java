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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;

/** Runs the JMH benchmarks, and sets Larder's speed beside its rivals'. */
final class Speed {
  private static final int FORKS = 3;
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

    String ratio() {
      return Markdown.brief(score(LARDER) / score(peer)) + "×";
    }

    /** Returns what Larder allocates for a call. */
    String bytes() {
      Result<?> bytes =
          requireNonNull(results.get(LARDER)).getSecondaryResults().get("gc.alloc.rate.norm");
      return Markdown.fixed(requireNonNull(bytes).getScore(), 0);
    }
  }

  private Speed() {}

  static Speed measure() throws RunnerException {
    Speed speed = new Speed();
    speed.add("read", run(Forks.of("HitBenchmark.read"), ALL), MAP);
    var production =
        run(
            Forks.of("HitBenchmark.read").param("style", "PRODUCTION"),
            List.of(GUAVA, CAFFEINE_JCACHE, EHCACHE, CAFFEINE, LARDER, LARDER_COARSE));
    RunResult coarse = requireNonNull(production.remove(LARDER_COARSE));
    speed.add("production", production, CAFFEINE);
    speed.add(
        "production, coarse clock",
        Map.of(CAFFEINE, requireNonNull(production.get(CAFFEINE)), LARDER, coarse),
        CAFFEINE);
    speed.add("mixed", run(Forks.of("HitBenchmark.mixed"), ALL), CAFFEINE);
    speed.add("churn", run(Forks.of("ChurnBenchmark.churn"), CACHES), CAFFEINE);
    speed.addOfProviders("invoke, read and set", "InvokeBenchmark.readAndSet", WITH_MAP);
    speed.addOfProviders("invoke, increment", "InvokeBenchmark.increment", WITH_MAP);
    speed.addOfProviders("invoke, read only", "InvokeBenchmark.readOnly", PROVIDERS);
    speed.addByValue();
    return speed;
  }

  /** Measures only the rows of {@link #measure} that store by value. */
  static Speed byValue() throws RunnerException {
    Speed speed = new Speed();
    speed.addByValue();
    return speed;
  }

  private void addByValue() throws RunnerException {
    addOfProviders("by value, get", "ByValueBenchmark.get", PROVIDERS);
    addOfProviders("by value, put", "ByValueBenchmark.put", PROVIDERS);
    addShape("unmodifiable map", ByValueBenchmark.Shape.UNMODIFIABLE_MAP);
    addShape("unmodifiable set", ByValueBenchmark.Shape.UNMODIFIABLE_SET);
    addShape("ImmutableList", ByValueBenchmark.Shape.IMMUTABLE_LIST);
  }

  private void addShape(String held, ByValueBenchmark.Shape shape) throws RunnerException {
    var options = Forks.of("ByValueBenchmark.get").param("shape", shape.name());
    add("by value, get, " + held, run(options, PROVIDERS), EHCACHE);
  }

  private void add(String label, Map<Contender, RunResult> results, Contender peer) {
    rows.add(new Row(label, results, peer));
  }

  private void addOfProviders(String label, String benchmark, List<Contender> contenders)
      throws RunnerException {
    Row row = new Row(label, run(Forks.of(benchmark), contenders), EHCACHE);
    add(
        label,
        row.results(),
        row.score(EHCACHE) > row.score(CAFFEINE_JCACHE) ? EHCACHE : CAFFEINE_JCACHE);
  }

  /** Measures caches as applications configure them. */
  static String usages() throws RunnerException {
    return besideCaffeine("UsageBenchmark.call", "usage", Usage.values(), Usage::label);
  }

  static String asynchronous() throws RunnerException {
    return besideCaffeine(
        "AsyncBenchmark.call", "work", AsyncBenchmark.Work.values(), AsyncBenchmark.Work::label);
  }

  static String spring() throws RunnerException {
    return besideCaffeine(
        "SpringBenchmark.call",
        "style",
        SpringBenchmark.Style.values(),
        SpringBenchmark.Style::label);
  }

  private static <E extends Enum<E>> String besideCaffeine(
      String benchmark, String parameter, E[] values, Function<E, String> label)
      throws RunnerException {
    List<Contender> contenders = List.of(CAFFEINE, LARDER);
    Markdown table =
        new Markdown(
            "Operations per µs", List.of("Caffeine", "Larder", "Ratio", "Bytes allocated a call"));
    for (E value : values) {
      var options = Forks.of(benchmark).param(parameter, value.name());
      Row row = new Row(label.apply(value), run(options, contenders), CAFFEINE);
      List<String> cells = new ArrayList<>(cells(row.results(), contenders));
      cells.addAll(List.of(row.ratio(), row.bytes()));
      table.row(row.label(), cells);
    }
    return table.toString();
  }

  /** Measures large caches, and more threads than cores. */
  static String scale() throws RunnerException {
    List<Contender> contenders = List.of(MAP, CAFFEINE, LARDER);
    Markdown table = Markdown.of("Operations per µs", contenders);
    for (int millions : new int[] {1, 10}) {
      var options =
          Forks.of("HitBenchmark.read")
              .param("entries", millions + "000000")
              .jvmArgsAppend("-Xms4g", "-Xmx4g", "-XX:+UseG1GC");
      table.row(
          "read, " + millions + " million entries", cells(run(options, contenders), contenders));
    }
    for (String work : List.of("read", "mixed")) {
      var options = Forks.of("HitBenchmark." + work).threads(16);
      table.row(work + ", 16 threads", cells(run(options, contenders), contenders));
    }
    return table.toString();
  }

  private static Map<Contender, RunResult> run(
      ChainedOptionsBuilder benchmark, List<Contender> contenders) throws RunnerException {
    return Forks.inTurns(benchmark, "contender", contenders, FORKS);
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
      ratios.row(row.label(), List.of(row.ratio(), row.peer().title, row.bytes()));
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
