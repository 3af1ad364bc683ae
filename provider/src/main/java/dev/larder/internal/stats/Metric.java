package dev.larder.internal.stats;

/** What a cache counts. */
public enum Metric {
  HITS,
  MISSES,
  /** Those of the hits that the tier answered. */
  TIER_HITS,
  /** Values stored by a caller; a load is not a put. */
  PUTS,
  /** Entries removed by a caller. */
  REMOVALS,
  /** Entries given up for lack of room. */
  EVICTIONS,
  EXPIRATIONS,
  /** Entries whose key or value was garbage collected. */
  COLLECTIONS,
  LOADS,
  LOAD_FAILURES,
  LOAD_NANOS,
  /** Misses that were answered with an expired value. This and the rest few caches ever count. */
  STALE_HITS,
  /** Misses that were answered with a remembered absence. */
  ABSENT_HITS,
  /** Those of the failed loads that took too long, or were refused because others had. */
  TIMEOUTS,
  /** Keys that were reloaded in the background. */
  REFRESHES,
  REFRESH_FAILURES,
  /** The weight of what was evicted, expired or collected. Counted only under a weigher. */
  EVICTED_WEIGHT
}
