package dev.larder.internal.engine.claims;

import dev.larder.internal.node.Latch;
import dev.larder.internal.node.Node;
import dev.larder.internal.table.Table;
import dev.larder.internal.threads.ShortLock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A segment's lock, and the claims on its keys. All methods need the lock.
 *
 * <p>A claim on a present entry can be <em>thin</em>: only a state of the node's {@link Latch}, so
 * that it allocates nothing and touches no other shared memory. Only the first entry of a hash in
 * its bin is latched, which neither an insertion nor a resize displaces. Each question asked here
 * first shuts that latch, and turns its holder's claim into a {@link Claim}.
 */
public abstract class ClaimTable extends ShortLock {
  /** Whether a latch in this segment has ever been opened. */
  private boolean latched;

  private final LatchHolders holders;
  private final Table<Claim> table;
  public final Table<Node> nodes;

  protected ClaimTable(Table<Node> nodes, LatchHolders holders, boolean weakKeys) {
    this.holders = holders;
    this.nodes = nodes;
    table = new Table<>(nodes, weakKeys);
  }

  public final @Nullable Claim claimOn(int hash, Object key) {
    thicken(hash);
    return table.size() == 0 ? null : table.find(hash, key);
  }

  /** Whether a claim's holder may have seen this very node. It calls no key. */
  protected final boolean isClaimed(Node node) {
    thicken(node);
    return table.size() > 0 && table.findInChain(node.hash, claim -> claim.entry == node) != null;
  }

  public final List<Claim> allClaims() {
    if (latched) {
      nodes.toList().forEach(this::thicken);
    }
    return table.toList();
  }

  /** Needs no lock. */
  protected final int thickClaims() {
    return table.size();
  }

  /** Claims an unclaimed key for the calling thread. */
  public final Claim claim(int hash, Object key, @Nullable Node entry) {
    Claim claim = new Claim(hash, key, entry, Thread.currentThread().getId());
    table.add(claim);
    return claim;
  }

  /** The caller opens the claim once it has unlocked. */
  protected final void release(Claim claim) {
    table.remove(claim);
  }

  /** Lets puts change an entry without the lock, if it can be latched. */
  public final void openLatch(Node entry) {
    if (readyToLatch(entry)) {
      Latch.open(entry);
    }
  }

  private boolean readyToLatch(Node entry) {
    boolean ready =
        nodes.firstInChain(entry.hash) == entry && claimOn(entry.hash, entry.key) == null;
    latched |= ready;
    return ready;
  }

  /** Returns false if the key is claimed, or the entry cannot be latched. */
  public final boolean claimThinly(Node entry, int seat) {
    if (!readyToLatch(entry)) {
      return false;
    }
    Latch.openAndTake(entry, seat);
    return true;
  }

  /**
   * Ends the calling thread's thin claim, and leaves the latch shut. If the claim was made thick,
   * that is returned and is still held.
   */
  public final @Nullable Claim endThinClaim(Node entry) {
    Latch.shut(entry);
    int seat = LatchHolders.ownSeat();
    Claim claim = holders.takeThickened(seat);
    holders.vacate(seat);
    return claim;
  }

  /** Shuts the latch of this hash. */
  public final void thicken(int hash) {
    Node entry = latched ? nodes.firstInChain(hash) : null;
    if (entry != null) {
      thicken(entry);
    }
  }

  protected final void thicken(Node entry) {
    int seat = Latch.isShut(entry) ? LatchHolders.NONE : Latch.shut(entry);
    if (seat >= 0) {
      try {
        table.add(holders.thicken(seat, entry));
      } catch (Throwable failure) {
        // The claim stays thin rather than be lost. Its holder cannot have left without the lock.
        holders.takeThickened(seat);
        Latch.openAndTake(entry, seat);
        throw failure;
      }
    }
  }
}
