package dev.larder.redis.link;

/** A write that nobody waits for. Each kind has a {@link Window}, so that no other holds it up. */
public enum Post {
  RENEWAL,
  RELEASE
}
