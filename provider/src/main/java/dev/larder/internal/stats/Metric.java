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
  LOAD_NANOS
}
