package dev.larder.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.larder.benchmarks.HeapHitBenchmark.Behind;
import java.util.List;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.RunnerException;

/** Runs the benchmarks of the tiers, and sets Larder's speed beside its rivals'. */
final class TierSpeed {
  private TierSpeed() {}

  static String disk() throws RunnerException {
    Markdown table = tableAgainst(Contender.EHCACHE);
    compare(table, "get, uniform", "DiskBenchmark.getUniform", Contender.EHCACHE);
    compare(table, "get, Zipf(0.99)", "DiskBenchmark.getSkewed", Contender.EHCACHE);
    compare(table, "put, uniform", "DiskBenchmark.put", Contender.EHCACHE);
    return table + "\n" + heapHits(Behind.DISK);
  }

  static String redis() throws RunnerException {
    Markdown table = tableAgainst(Contender.REDISSON);
    compare(table, "remote get", "RedisBenchmark.get", Contender.REDISSON);
    compare(table, "put", "RedisBenchmark.put", Contender.REDISSON);
    return String.join("\n", heapHits(Behind.REDIS), table.toString(), InvalidationDelay.measure());
  }

  private static Markdown tableAgainst(Contender rival) {
    return new Markdown("Operations per ms", List.of(rival.title, "Larder", "Ratio"));
  }

  private static void compare(Markdown table, String label, String benchmark, Contender rival)
      throws RunnerException {
    var results =
        Forks.inTurns(Forks.of(benchmark), "contender", List.of(rival, Contender.LARDER), 2);
    table.row(
        label,
        cells(requireNonNull(results.get(rival)), requireNonNull(results.get(Contender.LARDER))));
  }

  private static String heapHits(Behind tier) throws RunnerException {
    Markdown table =
        new Markdown("Operations per µs", List.of("Heap only", "With the tier", "Ratio"));
    var results =
        Forks.inTurns(
            Forks.of("HeapHitBenchmark.read"), "behind", List.of(Behind.NOTHING, tier), 10);
    table.row(
        "hit on the heap",
        cells(requireNonNull(results.get(Behind.NOTHING)), requireNonNull(results.get(tier))));
    return table.toString();
  }

  private static List<String> cells(RunResult peer, RunResult own) {
    double ratio = own.getPrimaryResult().getScore() / peer.getPrimaryResult().getScore();
    return List.of(Speed.cell(peer), Speed.cell(own), Markdown.brief(ratio) + "×");
  }
}
