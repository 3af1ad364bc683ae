package dev.larder.internal.engine.claims;

import dev.larder.internal.node.Latch;
import dev.larder.internal.node.Node;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Says who holds each thin claim of a cache. A node has no room for a thread's id, so it names a
 * seat, which the holder occupies from before its claim until after it.
 */
public final class LatchHolders {
  public static final int NONE = -1;

  /** Keeps each seat on cache lines of its own. */
  private static final int STRIDE = 16;

  private static final long VACANT = 0;

  /** Made by the first thin claim. */
  private volatile @Nullable Seats seats;

  private static final class Seats {
    final AtomicLongArray occupants = new AtomicLongArray((Latch.SEATS + 1) * STRIDE);

    /** What each seat's claim has become, if it was made thick. Guarded by that claim's segment. */
    final @Nullable Claim[] thickened = new Claim[Latch.SEATS];
  }

  private Seats seats() {
    Seats made = seats;
    return made != null ? made : makeSeats();
  }

  private synchronized Seats makeSeats() {
    if (seats == null) {
      seats = new Seats();
    }
    return seats;
  }

  /** Returns the calling thread's seat. Threads of one pool have consecutive ids, and so differ. */
  public static int ownSeat() {
    return (int) (Thread.currentThread().getId() % Latch.SEATS);
  }

  /** Returns {@link #NONE} if the seat is taken, by another thread or by an outer call. */
  public int occupy() {
    int seat = ownSeat();
    return seats().occupants.compareAndSet(indexOf(seat), VACANT, Thread.currentThread().getId())
        ? seat
        : NONE;
  }

  public void vacate(int seat) {
    seats().occupants.setRelease(indexOf(seat), VACANT);
  }

  /**
   * Makes an ordinary claim for a seat's occupant, which cannot leave without the segment's lock.
   */
  Claim thicken(int seat, Node entry) {
    Claim claim = new Claim(entry.hash, entry.key, entry, seats().occupants.get(indexOf(seat)));
    seats().thickened[seat] = claim;
    return claim;
  }

  @Nullable Claim takeThickened(int seat) {
    Claim claim = seats().thickened[seat];
    if (claim != null) {
      seats().thickened[seat] = null;
    }
    return claim;
  }

  private static int indexOf(int seat) {
    return (seat + 1) * STRIDE;
  }
}
