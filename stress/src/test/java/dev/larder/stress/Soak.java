package dev.larder.stress;

import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.CacheBuilder;
import dev.larder.LoadingCache;
import dev.larder.internal.engine.Engine;
import dev.larder.internal.engine.segment.Invariants;
import dev.larder.internal.facade.NativeCache;
import dev.larder.internal.jcache.JCache;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.testing.Task;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import javax.cache.Caching;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryUpdatedListener;

/**
 * Eight threads on one cache of each API, with real time and Larder's own threads. Between rounds
 * the caches come to rest, and their invariants and the live heap are checked.
 */
public final class Soak {
  private static final int ROUNDS = 20;
  private static final int KEYS = 200_000;
  private static final int BOUND = 10_000;

  private final LongAdder operations = new LongAdder();
  private final LongAdder events = new LongAdder();
  private final LoadingCache<Integer, byte[]> local =
      CacheBuilder.newBuilder()
          .maximumWeight(BOUND * 100L)
          .weigher((Integer key, byte[] value) -> value.length)
          .expireAfterAccess(Duration.ofMillis(400))
          .expireAfterWrite(Duration.ofSeconds(2))
          .refreshAfterWrite(Duration.ofMillis(200))
          .softValues()
          .recordStats()
          .removalListener(removal -> events.increment())
          .build(Soak::valueFor);
  private final LarderCache<Integer, byte[]> standard;

  private Soak() {
    CacheEntryExpiredListener<Integer, byte[]> onExpiry = expired -> events.increment();
    CacheEntryUpdatedListener<Integer, byte[]> onUpdate =
        updates -> updates.forEach(update -> check(update.getKey(), update.getOldValue()));
    var configuration =
        new LarderConfiguration<Integer, byte[]>()
            .setMaximumSize(BOUND)
            .setExpireAfterWrite(Duration.ofMillis(300))
            .setStatisticsEnabled(true)
            .addCacheEntryListenerConfiguration(
                new MutableCacheEntryListenerConfiguration<>(() -> onExpiry, null, true, false))
            .addCacheEntryListenerConfiguration(
                new MutableCacheEntryListenerConfiguration<>(() -> onUpdate, null, true, true));
    standard =
        LarderCache.of(
            Caching.getCachingProvider().getCacheManager().createCache("soak", configuration));
  }

  public static void main(String[] args) {
    long nanosPerRound = TimeUnit.SECONDS.toNanos(Long.parseLong(args[0])) / ROUNDS;
    Soak soak = new Soak();
    List<Long> kilobytes = new ArrayList<>();
    for (int round = 0; round < ROUNDS; round++) {
      int seed = round * 8;
      long start = System.nanoTime();
      List<Task<?>> threads = new ArrayList<>();
      for (int thread = 0; thread < 8; thread++) {
        var random = new SplittableRandom(seed + thread);
        threads.add(
            Task.run(
                () -> {
                  while (System.nanoTime() - start < nanosPerRound) {
                    soak.step(random);
                  }
                }));
      }
      while (System.nanoTime() - start < nanosPerRound) {
        LockSupport.parkNanos(nanosPerRound / 10);
      }
      threads.forEach(Task::join);
      awaitInvariants(((NativeCache<?, ?>) soak.local).engine());
      awaitInvariants(((JCache<?, ?>) soak.standard).engine());
      System.gc();
      kilobytes.add(ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1024);
    }
    long growth = Collections.max(kilobytes) - Collections.max(kilobytes.subList(0, ROUNDS / 4));
    System.out.printf(
        "%,d operations, %,d events; live heap in KB %s: %s%n",
        soak.operations.sum(),
        soak.events.sum(),
        kilobytes,
        growth < 8 * 1024 ? "flat" : "growing");
  }

  /** Refreshes and the timer go on for a moment, but a fault would never mend. */
  private static void awaitInvariants(Engine<?, ?> engine) {
    long start = System.nanoTime();
    while (System.nanoTime() - start < TimeUnit.SECONDS.toNanos(10)) {
      if (catchThrowable(() -> Invariants.check(engine)) == null) {
        return;
      }
    }
    Invariants.check(engine);
  }

  private static byte[] valueFor(int key) {
    return new byte[key % 200];
  }

  private static void check(int key, byte[] value) {
    if (value != null && value.length != key % 200) {
      throw new AssertionError("the key " + key + " has another key's value");
    }
  }

  private void step(SplittableRandom random) {
    int key = random.nextInt(1 + random.nextInt(random.nextBoolean() ? 100 : KEYS));
    switch (random.nextInt(16)) {
      case 0 -> local.put(key, valueFor(key));
      case 1 -> local.invalidate(key);
      case 2 -> check(key, local.asMap().merge(key, valueFor(key), (old, given) -> given));
      case 3, 4, 5 -> check(key, local.getUnchecked(key));
      case 6 -> local.put(key, valueFor(key), Duration.ofMillis(key % 1_000));
      case 7 -> standard.put(key, valueFor(key));
      case 8 -> check(key, standard.getAndRemove(key));
      case 9 -> standard.putAll(Map.of(key, valueFor(key), key + 1, valueFor(key + 1)));
      case 10 -> check(key, standard.invoke(key, (entry, none) -> entry.getValue()));
      case 11 -> standard.replace(key, valueFor(key));
      case 12, 13 -> check(key, standard.getOrCompute(key, Soak::valueFor));
      case 14 -> check(key, standard.get(key));
      default -> rarely(random.nextInt(40_000));
    }
    operations.increment();
  }

  private void rarely(int choice) {
    switch (choice) {
      case 0 -> local.invalidateAll();
      case 1 -> standard.removeAll();
      case 2 -> standard.resize(BOUND / 10);
      case 3, 4, 5 -> standard.resize(BOUND);
      case 6 -> local.asMap().forEach(Soak::check);
      case 7 -> standard.forEach(entry -> check(entry.getKey(), entry.getValue()));
      default -> {}
    }
  }
}
