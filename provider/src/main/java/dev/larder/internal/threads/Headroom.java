package dev.larder.internal.threads;

/**
 * Makes a runaway recursion through loaders or processors overflow the stack here, with nothing
 * held, rather than in the {@code finally} block that has to release a lock or a claim.
 */
public final class Headroom {
  /** Some tens of kilobytes: enough to release everything, loading classes on the way. */
  private static final int FRAMES = 400;

  private Headroom() {}

  /** Takes a microsecond or two, so it is for calls that may be deeply nested. */
  public static void require() {
    long seed = System.identityHashCode(Thread.currentThread());
    if (descend(FRAMES, seed, seed + 1, seed + 2, seed + 3, seed + 4, seed + 5) == seed) {
      Thread.onSpinWait();
    }
  }

  /** The arguments outlive the call, so that even a compiled frame has to keep them. */
  private static long descend(int frames, long a, long b, long c, long d, long e, long f) {
    if (frames == 0) {
      return a;
    }
    return (((descend(frames - 1, b, c, d, e, f, a + b) ^ a) * b ^ c) * d ^ e) * f;
  }
}
