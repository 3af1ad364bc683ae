package dev.larder.benchmarks;

/** The same calls, with room in Larder's near cache for every key. */
public class RedisNearBenchmark extends RedisBenchmark {
  @Override
  long nearEntries() {
    return KEYS;
  }
}
