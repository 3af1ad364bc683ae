package dev.larder.internal.engine.segment;

/** How much of a trace a lookup leaves. */
public enum ReadDepth {
  PEEK,
  /** Moves the deadline. */
  VISIT,
  /** Also counts for eviction, and may start a refresh. */
  USE
}
