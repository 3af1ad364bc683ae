package dev.larder.micrometer;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.BaseUnits;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The meters that a cache can have. Each is the same for both kinds of cache. */
enum Figure {
  // These must match the meters of Micrometer's binder for Caffeine to the letter, since Prometheus
  // has one type, one description and one set of tag keys for a name.
  SIZE(
      Kind.GAUGE,
      "cache.size",
      "The number of entries in this cache. This may be an approximation, depending on the type of"
          + " cache."),
  HITS(Kind.COUNTER, "cache.gets", "hit", Shared.GETS),
  MISSES(Kind.COUNTER, "cache.gets", "miss", Shared.GETS),
  PUTS(Kind.COUNTER, "cache.puts", "The number of entries added to the cache"),
  EVICTIONS(Kind.COUNTER, "cache.evictions", "The number of times the cache was evicted."),
  EVICTED_WEIGHT(
      Kind.COUNTER,
      "cache.eviction.weight",
      "The sum of weights of evicted entries. This total does not include manual invalidations."),
  LOADS(Kind.COUNTER, "cache.load", "success", Shared.LOADS),
  LOAD_FAILURES(Kind.COUNTER, "cache.load", "failure", Shared.LOADS),
  LOAD_TIME(Kind.NANOS, "cache.load.duration", "The time the cache has spent loading new values"),

  // Larder's own. For the same reason they have names of their own, and not further tags.
  WEIGHT(Kind.GAUGE, "cache.weight", "The total weight on the heap; without a weigher, the number"),
  MAXIMUM(Kind.GAUGE, "cache.maximum", "The bound on the weight; infinite if there is none"),
  MEMORY(Kind.BYTES, "cache.memory", "The estimated bytes on the heap, under a bound in bytes"),
  OFF_HEAP(Kind.BYTES, "cache.offheap", "The bytes that entries take in direct memory"),
  STALE_HITS(Kind.COUNTER, "cache.stale.hits", "The misses answered with an expired value"),
  ABSENT_HITS(Kind.COUNTER, "cache.absent.hits", "The misses answered with a remembered absence"),
  TIMEOUTS(Kind.COUNTER, "cache.load.timeouts", "The failed loads that timed out"),
  REFRESHES(Kind.COUNTER, "cache.refreshes", "success", Shared.REFRESHES),
  REFRESH_FAILURES(Kind.COUNTER, "cache.refreshes", "failure", Shared.REFRESHES),
  TIER_HITS(Kind.COUNTER, "cache.tier.hits", "The hits that the tier answered"),
  TIER_UP(Kind.GAUGE, "cache.tier.up", "1 while the tier is in working order, or else 0"),
  TIER_SIZE(Kind.GAUGE, "cache.tier.size", "The number of entries off the heap or on disk");

  private enum Kind {
    COUNTER,
    GAUGE,
    BYTES,
    NANOS
  }

  /** The descriptions of meters that differ only in their result. */
  private static final class Shared {
    static final String GETS =
        "The number of times cache lookup methods have returned a cached (hit) or uncached (newly"
            + " loaded or null) value (miss).";
    static final String LOADS =
        "The number of times cache lookup methods have successfully loaded a new value or failed to"
            + " load a new value, either because no value was found or an exception was thrown"
            + " while loading";
    static final String REFRESHES =
        "The keys that were reloaded in the background, or failed to be";
  }

  private final Kind kind;
  private final String meterName;
  private final @Nullable String result;
  private final String description;

  Figure(Kind kind, String meterName, String description) {
    this(kind, meterName, null, description);
  }

  Figure(Kind kind, String meterName, @Nullable String result, String description) {
    this.kind = kind;
    this.meterName = meterName;
    this.result = result;
    this.description = description;
  }

  /** The meter holds the cache weakly, but the reading strongly, so that must not capture it. */
  <C> Meter register(MeterRegistry registry, Tags common, C cache, ToDoubleFunction<C> reading) {
    Tags tags = result == null ? common : common.and("result", result);
    return switch (kind) {
      case COUNTER ->
          FunctionCounter.builder(meterName, cache, reading)
              .tags(tags)
              .description(description)
              .register(registry);
      case GAUGE, BYTES ->
          Gauge.builder(meterName, cache, reading)
              .baseUnit(kind == Kind.BYTES ? BaseUnits.BYTES : null)
              .tags(tags)
              .description(description)
              .register(registry);
      case NANOS ->
          TimeGauge.builder(meterName, cache, TimeUnit.NANOSECONDS, reading)
              .tags(tags)
              .description(description)
              .register(registry);
    };
  }
}
