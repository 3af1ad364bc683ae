package dev.larder.internal.engine.mutation;

/**
 * A value that has expired, and is kept in case its source fails.
 *
 * @param version tells it from the other values of its key
 */
public record Stale<V>(V value, long version) {}
