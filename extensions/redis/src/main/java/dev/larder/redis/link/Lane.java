package dev.larder.redis.link;

/** Which of a session's connections a command takes, and how long it tries while its slot moves. */
public enum Lane {
  /** A command that the server runs even while it has paused writes. */
  READ,
  /** A write that its caller can do without. */
  WRITE,
  /** A write whose failure would be its caller's. */
  NEEDED_WRITE
}
