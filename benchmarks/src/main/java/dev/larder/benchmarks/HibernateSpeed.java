package dev.larder.benchmarks;

import static dev.larder.benchmarks.HibernateCache.CAFFEINE;
import static dev.larder.benchmarks.HibernateCache.EHCACHE;
import static dev.larder.benchmarks.HibernateCache.JCACHE_ON_REDIS;
import static dev.larder.benchmarks.HibernateCache.LARDER;
import static dev.larder.benchmarks.HibernateCache.LARDER_ON_REDIS;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.RunnerException;

/** Sets larder-hibernate beside hibernate-jcache. */
final class HibernateSpeed {
  private static final int FORKS = 2;

  private HibernateSpeed() {}

  static String measure() throws RunnerException {
    var heap =
        new Markdown(
            "Per ms, on the heap",
            List.of("JCache on Ehcache", "JCache on Caffeine", "`larder-hibernate`", "Ratio"));
    List<HibernateCache> onHeap = List.of(EHCACHE, CAFFEINE, LARDER);
    row(heap, "finds alone", run("alone", onHeap), onHeap, RunResult::getPrimaryResult);
    mixedRows(heap, onHeap);

    var redis =
        new Markdown(
            "Per ms, with Redis", List.of("JCache on Larder", "`larder-hibernate`", "Ratio"));
    mixedRows(redis, List.of(JCACHE_ON_REDIS, LARDER_ON_REDIS));
    return heap + "\n" + redis;
  }

  private static Map<HibernateCache, RunResult> run(String work, List<HibernateCache> caches)
      throws RunnerException {
    return Forks.inTurns(Forks.of("HibernateBenchmark." + work), "cache", caches, FORKS);
  }

  private static void mixedRows(Markdown table, List<HibernateCache> caches)
      throws RunnerException {
    var results = run("mixed", caches);
    for (String part : List.of("finds", "updates", "loads")) {
      row(
          table,
          part.equals("finds") ? "finds among updates and loads" : "those " + part,
          results,
          caches,
          run -> requireNonNull(run.getSecondaryResults().get(part)));
    }
  }

  /** The ratio is of the last cache to the best of the others. */
  private static void row(
      Markdown table,
      String label,
      Map<HibernateCache, RunResult> runs,
      List<HibernateCache> caches,
      Function<RunResult, Result<?>> part) {
    List<String> cells = new ArrayList<>();
    double best = 0;
    double last = 0;
    for (HibernateCache cache : caches) {
      Result<?> result = part.apply(requireNonNull(runs.get(cache)));
      cells.add(Markdown.withError(result.getScore(), result.getScoreError()));
      best = Math.max(best, last);
      last = result.getScore();
    }
    cells.add(Markdown.brief(last / best) + "×");
    table.row(label, cells);
  }
}
