package dev.larder.internal.engine.notices;

/** What happened to an entry. */
public enum Change {
  CREATED,
  REPLACED,
  REMOVED,
  EXPIRED,
  EVICTED,
  COLLECTED,
  /** A new value had a lifetime of zero, and was never stored. */
  LAPSED;

  /** Whether a caller asked for this change, and so waits for its listeners and hears them fail. */
  boolean isRequested() {
    return this == CREATED || this == REPLACED || this == REMOVED;
  }
}
