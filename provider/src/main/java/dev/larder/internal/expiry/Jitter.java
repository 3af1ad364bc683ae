package dev.larder.internal.expiry;

import dev.larder.internal.node.FullNode;
import java.util.concurrent.ThreadLocalRandom;

/** Shortens times at random, so that entries which were written together fall due apart. */
public final class Jitter {
  public static final Jitter NONE = new Jitter(0);

  private final double share;

  /** Keeps nodes that write a key at the same instant from drawing alike. */
  private final long seed = ThreadLocalRandom.current().nextLong();

  /** A time loses up to {@code share} of itself, which is below 1. */
  public Jitter(double share) {
    this.share = share;
  }

  /** Returns a share that a user has given, or throws {@link IllegalArgumentException}. */
  public static double checked(double share) {
    if (share >= 0 && share < 1) {
      return share;
    }
    throw new IllegalArgumentException(
        "The expiry jitter is a share from 0 to below 1, such as 0.1 for 10%, not " + share);
  }

  long shorten(long nanos) {
    return shorten(nanos, ThreadLocalRandom.current().nextDouble());
  }

  /** Gives the same answer until the entry is written again, with nothing to store. */
  public long shortenFor(FullNode entry, long nanos) {
    long bits = (entry.writtenAtVolatile() + seed) * 0x9e3779b97f4a7c15L + entry.hash;
    bits = (bits ^ (bits >>> 32)) * 0xd6e8feb86659fd93L;
    bits = (bits ^ (bits >>> 32)) * 0xd6e8feb86659fd93L;
    return shorten(nanos, (bits >>> 11) * 0x1p-53);
  }

  /** Returns the least that a time can be shortened to. */
  public long shortest(long nanos) {
    return shorten(nanos, 1);
  }

  private long shorten(long nanos, double draw) {
    return nanos <= 0 || nanos == Lifetimes.FOREVER
        ? nanos
        : Math.max(1, nanos - (long) (nanos * share * draw));
  }
}
