package dev.larder.internal.engine.segment;

/** How firmly a cache holds its values. */
public enum Strength {
  STRONG,
  SOFT,
  WEAK
}
