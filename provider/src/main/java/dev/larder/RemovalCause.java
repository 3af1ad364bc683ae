package dev.larder;

/** Why a value left a cache. */
public enum RemovalCause {
  /** A caller removed it. */
  EXPLICIT,
  /** A write or a refresh put another instance in its place. */
  REPLACED,
  /** Its weak key, or the weak or soft value itself, was garbage collected. */
  COLLECTED,
  /** Its lifetime ran out. */
  EXPIRED,
  /** The cache needed the room. */
  SIZE
}
