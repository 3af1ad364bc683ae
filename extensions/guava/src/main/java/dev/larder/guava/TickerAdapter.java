package dev.larder.guava;

import com.google.common.base.Ticker;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Counts from the first reading that a cache needs. Larder reads its clock while it is built and
 * Guava does not, so a ticker that was written for Guava may not work yet, or not be set yet.
 */
final class TickerAdapter implements dev.larder.Ticker {
  private final Ticker ticker;
  private final AtomicReference<@Nullable Long> origin = new AtomicReference<>();
  private volatile boolean connected;

  TickerAdapter(Ticker ticker) {
    this.ticker = ticker;
  }

  /** Call once the cache is built. Until then the time is zero. */
  void connect() {
    connected = true;
  }

  @Override
  public long read() {
    Long first = origin.get();
    if (first != null) {
      return ticker.read() - first;
    }
    return !connected || origin.compareAndSet(null, ticker.read()) ? 0 : read();
  }
}
