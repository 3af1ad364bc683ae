package dev.larder.redis.link;

import java.util.List;

/** A way to find the masters. One thread uses it at a time. */
interface Topology {
  /**
   * Finds out where keys are now. It may block, and throws if nobody can say.
   *
   * @param live the sessions that are open
   */
  Routes survey(List<Session> live);

  /** Returns how often to survey while all is well, in nanoseconds. */
  long period();
}
