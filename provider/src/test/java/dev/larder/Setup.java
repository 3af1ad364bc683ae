package dev.larder;

import dev.larder.internal.engine.segment.Invariants;
import dev.larder.internal.facade.NativeCache;
import dev.larder.testing.FakeTicker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;

/**
 * One point of the matrix of configurations, and the caches made from it. A test that takes a
 * {@code Setup} and is marked {@link Matrix} runs at every point, with the invariants checked after
 * each.
 */
final class Setup {
  enum Bound {
    NONE,
    SIZE,
    WEIGHT
  }

  enum Expiry {
    NONE,
    WRITE,
    ACCESS,
    BOTH,
    PER_ENTRY
  }

  enum Refs {
    STRONG,
    WEAK_KEYS,
    WEAK_VALUES,
    SOFT_VALUES
  }

  static final int MAXIMUM = 200;
  static final int LIFETIME_SECONDS = 60;

  /** Keys and values that stay reachable and identical, as weak configurations need. */
  private static final List<String> NAMES =
      IntStream.range(0, 2_000).mapToObj(number -> "n" + number).toList();

  final Bound bound;
  final EvictionPolicy policy;
  final Expiry expiry;
  final Refs refs;
  final FakeTicker ticker = new FakeTicker();
  final Queue<RemovalNotification<Object, Object>> removals = new ConcurrentLinkedQueue<>();
  private final List<Cache<?, ?>> caches = new ArrayList<>();

  Setup(Bound bound, EvictionPolicy policy, Expiry expiry, Refs refs) {
    this.bound = bound;
    this.policy = policy;
    this.expiry = expiry;
    this.refs = refs;
  }

  static String name(int number) {
    return NAMES.get(number);
  }

  static List<Setup> all() {
    List<Setup> setups = new ArrayList<>();
    for (Bound bound : Bound.values()) {
      for (EvictionPolicy policy : EvictionPolicy.values()) {
        for (Expiry expiry : Expiry.values()) {
          for (Refs refs : Refs.values()) {
            if (bound != Bound.NONE || policy == EvictionPolicy.ADAPTIVE) {
              setups.add(new Setup(bound, policy, expiry, refs));
            }
          }
        }
      }
    }
    return setups;
  }

  CacheBuilder<Object, Object> builder() {
    var builder =
        CacheBuilder.newBuilder()
            .ticker(ticker)
            .withoutTimer()
            .executor(Runnable::run)
            .evictionPolicy(policy)
            .recordStats()
            .removalListener(removals::add);
    switch (bound) {
      case NONE -> {}
      case SIZE -> builder.maximumSize(MAXIMUM);
      case WEIGHT -> builder.maximumWeight(3 * MAXIMUM).weigher((key, value) -> 3);
    }
    Duration lifetime = Duration.ofSeconds(LIFETIME_SECONDS);
    switch (expiry) {
      case NONE -> {}
      case WRITE -> builder.expireAfterWrite(lifetime);
      case ACCESS -> builder.expireAfterAccess(lifetime);
      case BOTH -> builder.expireAfterAccess(lifetime).expireAfterWrite(lifetime.plusSeconds(40));
      case PER_ENTRY -> builder.expireAfter((key, value) -> lifetime);
    }
    switch (refs) {
      case STRONG -> {}
      case WEAK_KEYS -> builder.weakKeys();
      case WEAK_VALUES -> builder.weakValues();
      case SOFT_VALUES -> builder.softValues();
    }
    return builder;
  }

  <C extends Cache<?, ?>> C track(C cache) {
    caches.add(cache);
    return cache;
  }

  Cache<Object, Object> cache() {
    return track(builder().build());
  }

  LoadingCache<Object, Object> cache(CacheLoader<Object, Object> loader) {
    return track(builder().build(loader));
  }

  /** Returns what the listener has heard since it was last asked. */
  List<String> heard() {
    List<String> heard = new ArrayList<>();
    for (RemovalNotification<?, ?> removal; (removal = removals.poll()) != null; ) {
      heard.add(removal.getCause() + " " + removal);
    }
    return heard;
  }

  void checkInvariants() {
    caches.forEach(cache -> Invariants.check(((NativeCache<?, ?>) cache).engine()));
    caches.clear();
    removals.clear();
  }

  @Override
  public String toString() {
    return "bound %s, %s, expiry %s, %s".formatted(bound, policy, expiry, refs);
  }
}
