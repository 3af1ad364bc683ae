package dev.larder.internal.engine.claims;

/** The two ways to empty a cache. */
public enum Clearing {
  /** No listener hears of it, and nothing is counted. */
  SILENT,
  /** Each entry is reported and counted as removed. */
  REPORTED
}
