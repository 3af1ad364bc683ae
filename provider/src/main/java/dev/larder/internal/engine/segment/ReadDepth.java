package dev.larder.internal.engine.segment;

/** How much of a trace a lookup leaves. */
public enum ReadDepth {
  PEEK,
  /** Moves the deadline. */
  VISIT,
  /** Also counts for eviction, and may start a refresh. */
  USE,
  /** As {@link #USE}, but leaves to other threads whatever might block. */
  GLANCE;

  public boolean isUse() {
    return this == USE || this == GLANCE;
  }
}
