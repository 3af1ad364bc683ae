package dev.larder.internal.engine.mutation;

/**
 * A value that has expired, and is kept in case its source fails.
 *
 * @param version tells it from the other values of its key: the complement of a time, so that it is
 *     never the time of a live value's write
 */
public record Stale<V>(V value, long version) {}
