package dev.larder.redis.link;

import java.util.List;

/** A way to find the masters. One thread uses it at a time. */
interface Topology {
  /**
   * Finds out where keys are now. It may block, and throws if nobody can say.
   *
   * @param live the sessions that are open
   * @param misled whether a master that it has named could not be used
   */
  Routes survey(List<Session> live, boolean misled);

  /** Returns how often to survey while all is well, in nanoseconds. */
  long period();
}
