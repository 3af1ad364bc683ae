package dev.larder.benchmarks;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.BenchmarkResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs a JMH benchmark for several values of one parameter. */
final class Forks {
  private Forks() {}

  static ChainedOptionsBuilder of(String benchmark) {
    return new OptionsBuilder()
        .include("\\." + benchmark + "$")
        .addProfiler(GCProfiler.class)
        .verbosity(VerboseMode.SILENT)
        .shouldFailOnError(true);
  }

  /**
   * The values take turns, one fork at a time. A shared machine's speed drifts within a minute, and
   * all forks of one value in a row would book that drift to the value.
   */
  static <E extends Enum<E>> Map<E, RunResult> inTurns(
      ChainedOptionsBuilder benchmark, String parameter, List<E> values, int turns)
      throws RunnerException {
    Options options =
        benchmark
            .param(parameter, values.stream().map(Enum::name).toArray(String[]::new))
            .forks(1)
            .build();
    List<BenchmarkResult> forks = new ArrayList<>();
    for (int turn = 0; turn < turns; turn++) {
      new Runner(options).run().forEach(run -> forks.addAll(run.getBenchmarkResults()));
    }
    Map<E, RunResult> results = new HashMap<>();
    for (E value : values) {
      List<BenchmarkResult> own =
          forks.stream()
              .filter(fork -> fork.getParams().getParam(parameter).equals(value.name()))
              .toList();
      results.put(value, new RunResult(own.get(0).getParams(), own));
    }
    return results;
  }
}
