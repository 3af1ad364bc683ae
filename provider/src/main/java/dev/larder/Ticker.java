package dev.larder;

/** A monotonic clock. Replace the system's to test expiry without waiting. */
@FunctionalInterface
public interface Ticker {
  /** Returns nanoseconds since any fixed moment. It must be quick, and must not use the cache. */
  long read();

  /** Returns the clock of {@link System#nanoTime}. */
  static Ticker systemTicker() {
    return System::nanoTime;
  }
}
