package dev.larder.internal.node;

import java.util.concurrent.locks.LockSupport;

/**
 * The upper half of a node's flags, through which a put or a processor changes an entry without the
 * segment lock. The latch is shut, open, held from a seat, or storing.
 *
 * <p>Only the lock's holder opens or shuts it, and shuts it before doing anything else to the key.
 * So a shut latch, which is all that a cache with no updates has, costs no atomic step.
 */
public final class Latch {
  /** How many threads can hold latches of one cache at once. */
  public static final int SEATS = 13;

  private static final int MASK = 0xf0;
  private static final int SHUT = 0;
  private static final int OPEN = 0x10;
  private static final int STORING = 0x20;
  private static final int FIRST_SEAT = 3;
  private static final int SPINS = 128;

  private Latch() {}

  private static int heldFrom(int seat) {
    return (FIRST_SEAT + seat) << 4;
  }

  /** Under the lock, the answer stands. Without, it is a hint. */
  public static boolean isShut(Node node) {
    return (node.flagsVolatile() & MASK) == SHUT;
  }

  /** Opens a shut latch. Needs the lock. */
  public static void open(Node node) {
    node.setFlagsRelease(node.flagsVolatile() | OPEN);
  }

  /** Opens a shut latch and takes it. Needs the lock. */
  public static void openAndTake(Node node, int seat) {
    node.setFlagsRelease(node.flagsVolatile() | heldFrom(seat));
  }

  /** Takes an open latch. It waits a moment for a holder, since most processors are short. */
  public static boolean tryTake(Node node, int seat) {
    for (int spin = 0; spin < SPINS && !isShut(node); spin++) {
      if (move(node, OPEN, heldFrom(seat))) {
        return true;
      }
      Thread.onSpinWait();
    }
    return false;
  }

  /** Gives the latch back, unless it was shut meanwhile. */
  public static boolean tryRelease(Node node, int seat) {
    return move(node, heldFrom(seat), OPEN);
  }

  /**
   * Returns whether the holder may now store into the node, or false if the latch was shut
   * meanwhile. Whoever would shut it spins until {@link #endStore}, which must follow at once.
   */
  public static boolean beginStore(Node node, int seat) {
    return move(node, heldFrom(seat), STORING);
  }

  /** As {@link #beginStore(Node, int)}, for a put, which needs the latch open but not held. */
  public static boolean beginStore(Node node) {
    return move(node, OPEN, STORING);
  }

  /** Gives the latch back after a store. */
  public static void endStore(Node node) {
    node.setFlagsRelease((node.flagsVolatile() & ~MASK) | OPEN);
  }

  private static boolean move(Node node, int from, int to) {
    for (int flags; ((flags = node.flagsVolatile()) & MASK) == from; ) {
      if (node.compareAndSetFlags(flags, (flags & ~MASK) | to)) {
        return true;
      }
    }
    return false;
  }

  /** Shuts the latch, and returns the seat that held it, or a negative number. Needs the lock. */
  public static int shut(Node node) {
    return ((change(node, MASK, 0) & MASK) >> 4) - FIRST_SEAT;
  }

  /**
   * Changes flags beside a latch that may not be shut, and returns the old ones. Needs the lock.
   */
  static int change(Node node, int clear, int set) {
    for (int spin = 0; ; spin++) {
      int flags = node.flagsVolatile();
      if ((flags & MASK) != STORING && node.compareAndSetFlags(flags, (flags & ~clear) | set)) {
        return flags;
      }
      // A store is a few instructions, so its thread has lost its processor if this goes on.
      if (spin < SPINS) {
        Thread.onSpinWait();
      } else {
        LockSupport.parkNanos(1_000);
      }
    }
  }
}
