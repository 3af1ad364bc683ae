package dev.larder.redis.link;

import java.util.List;
import java.util.concurrent.TimeUnit;

/** A server's time, erring on the early side, so that a deadline in it is never overrun. */
final class ServerClock {
  private volatile long offsetMillis = Long.MIN_VALUE;

  /**
   * Takes a reply to {@code TIME}. The server read its clock between the two moments, which bounds
   * the offset; a slow reply thus tells little and changes nothing.
   */
  void set(List<Object> time, long sent, long received) {
    long millis = 1000 * Replies.number(time.get(0)) + Replies.number(time.get(1)) / 1000;
    long least = millis - TimeUnit.NANOSECONDS.toMillis(received);
    long most = millis - TimeUnit.NANOSECONDS.toMillis(sent) + 1;
    offsetMillis = Math.max(least, Math.min(most, offsetMillis));
  }

  long millis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime()) + offsetMillis;
  }
}
