package dev.larder;

/**
 * Which entry a full cache gives up. The classic policies are exact within a segment; a cache has
 * one segment if its bound is under 128 or its concurrency level is 1.
 */
public enum EvictionPolicy {
  /** Weighs how recently and how soon entries are reused, and withstands scans. The default. */
  ADAPTIVE,
  /** The least recently read or written. A read takes the segment's lock. */
  LRU,
  /** The least often read or updated, and of those the least recently. A read takes the lock. */
  LFU,
  /** The earliest created. Reads and updates change nothing. */
  FIFO
}
