package dev.larder.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.larder.benchmarks.HeapHitBenchmark.Behind;
import dev.larder.benchmarks.MemoryBenchmark.Bound;
import java.io.IOException;
import java.util.List;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;

/**
 * Runs the benchmarks of the tiers and of bounds in bytes, and sets Larder's speed beside its
 * rivals'.
 */
final class TierSpeed {
  private TierSpeed() {}

  static String disk() throws RunnerException, IOException {
    Markdown table = tableAgainst(Contender.EHCACHE);
    compare(table, "get, uniform", "DiskBenchmark.getUniform", Contender.EHCACHE);
    compare(table, "get, Zipf(0.99)", "DiskBenchmark.getSkewed", Contender.EHCACHE);
    compare(table, "put, uniform", "DiskBenchmark.put", Contender.EHCACHE);
    return String.join("\n", table.toString(), heapHits(Behind.DISK), ManyOnDisk.measure());
  }

  static String offHeap() throws RunnerException, IOException, InterruptedException {
    Markdown table = tableAgainst(Contender.EHCACHE);
    for (String[] row :
        new String[][] {
          {"get, uniform", "getUniform", "KILOBYTE"},
          {"get, Zipf(0.99)", "getSkewed", "KILOBYTE"},
          {"put that replaces", "update", "KILOBYTE"},
          {"put that evicts", "insert", "KILOBYTE"},
          {"get, uniform, of an object", "getUniform", "CUSTOMER"},
          {"put that replaces an object", "update", "CUSTOMER"}
        }) {
      var options = Forks.of("OffHeapBenchmark." + row[1]).param("value", row[2]);
      table.row(
          row[0],
          measure(options, "contender", Contender.EHCACHE, Contender.LARDER, /* turns= */ 2));
    }
    return table + "\n" + FullCaches.offHeap();
  }

  static String memory() throws RunnerException {
    Markdown puts = new Markdown("Operations per µs", List.of("Ehcache", "Larder", "Ratio"));
    puts.row("put that replaces", beside("update", Bound.EHCACHE_BYTES, /* turns= */ 2));
    puts.row("put that evicts", beside("insert", Bound.EHCACHE_BYTES, /* turns= */ 3));
    Markdown hits = new Markdown("Operations per µs", List.of("A count", "Bytes", "Ratio"));
    hits.row("hit", beside("hit", Bound.LARDER_COUNT, /* turns= */ 10));
    return puts + "\n" + hits;
  }

  private static List<String> beside(String work, Bound peer, int turns) throws RunnerException {
    return measure(Forks.of("MemoryBenchmark." + work), "bound", peer, Bound.LARDER_BYTES, turns);
  }

  static String redis() throws RunnerException {
    Markdown table = tableAgainst(Contender.REDISSON);
    compare(table, "remote get", "RedisBenchmark.get", Contender.REDISSON);
    compare(table, "put", "RedisBenchmark.put", Contender.REDISSON);
    compare(table, "put, with a near cache", "RedisNearBenchmark.put", Contender.REDISSON);
    return String.join("\n", heapHits(Behind.REDIS), table.toString(), InvalidationDelay.measure());
  }

  private static Markdown tableAgainst(Contender rival) {
    return new Markdown("Operations per ms", List.of(rival.title, "Larder", "Ratio"));
  }

  private static void compare(Markdown table, String label, String benchmark, Contender rival)
      throws RunnerException {
    table.row(
        label, measure(Forks.of(benchmark), "contender", rival, Contender.LARDER, /* turns= */ 2));
  }

  private static String heapHits(Behind tier) throws RunnerException {
    Markdown table =
        new Markdown("Operations per µs", List.of("Heap only", "With the tier", "Ratio"));
    table.row(
        "hit on the heap",
        measure(
            Forks.of("HeapHitBenchmark.read"), "behind", Behind.NOTHING, tier, /* turns= */ 10));
    return table.toString();
  }

  /** Returns the cells for a peer, for what is set beside it, and for their ratio. */
  private static <E extends Enum<E>> List<String> measure(
      ChainedOptionsBuilder benchmark, String parameter, E peer, E own, int turns)
      throws RunnerException {
    var results = Forks.inTurns(benchmark, parameter, List.of(peer, own), turns);
    RunResult theirs = requireNonNull(results.get(peer));
    RunResult ours = requireNonNull(results.get(own));
    double ratio = ours.getPrimaryResult().getScore() / theirs.getPrimaryResult().getScore();
    return List.of(Speed.cell(theirs), Speed.cell(ours), Markdown.brief(ratio) + "×");
  }
}
