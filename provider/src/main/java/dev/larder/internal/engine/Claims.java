package dev.larder.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.node.Node;
import dev.larder.internal.table.Table;
import dev.larder.internal.threads.ShortLock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A segment's lock, and the claims on its keys. All methods need the lock.
 *
 * <p>One claim at a time, on a present entry, can be <em>thin</em>: its hash and its holder's id,
 * beside the lock word, so that it allocates nothing, touches no other shared memory and costs the
 * collector no barrier. It stands for the first entry of that hash in its bin, which neither an
 * insertion nor a resize displaces. It becomes a {@link Claim} only if another call needs to wait
 * for it, overtake it or take its entry out.
 */
abstract class Claims extends ShortLock {
  private static final long NOBODY = 0;

  private long thinHolder = NOBODY;
  private int thinHash;
  private @Nullable Claim thickened;
  private final Table<Claim> table;
  final Table<Node> nodes;

  Claims(Table<Node> nodes, boolean weakKeys) {
    this.nodes = nodes;
    table = new Table<>(nodes, weakKeys);
  }

  final @Nullable Claim claimOn(int hash, Object key) {
    thicken(hash);
    return table.size() == 0 ? null : table.find(hash, key);
  }

  /** Whether no key of this hash is claimed. It calls no key, and may wrongly say no. */
  final boolean isUnclaimed(int hash) {
    return table.size() == 0 && !isThinlyClaimed(hash);
  }

  /** Whether a claim's holder may have seen this very node. It calls no key. */
  final boolean isClaimed(Node node) {
    return isThinlyClaimed(node.hash)
        || (table.size() > 0 && table.findInChain(node.hash, claim -> claim.entry == node) != null);
  }

  final List<Claim> allClaims() {
    thicken(thinHash);
    return table.toList();
  }

  /** Needs no lock. */
  final int thickClaims() {
    return table.size();
  }

  /** Claims an unclaimed key for the calling thread. */
  final Claim claim(int hash, Object key, @Nullable Node entry) {
    Claim claim = new Claim(hash, key, entry, Thread.currentThread().getId());
    table.add(claim);
    return claim;
  }

  /** The caller opens the claim once it has unlocked. */
  final void release(Claim claim) {
    table.remove(claim);
  }

  /** Returns false if the key is claimed, or the one thin claim is in use. */
  final boolean claimThinly(Node entry) {
    if (thinHolder != NOBODY
        || nodes.firstInChain(entry.hash) != entry
        || claimOn(entry.hash, entry.key) != null) {
      return false;
    }
    thinHash = entry.hash;
    thinHolder = Thread.currentThread().getId();
    return true;
  }

  /** Ends the thin claim. If it was made thick, that claim is returned and is still held. */
  final @Nullable Claim endThinClaim() {
    Claim claim = thickened;
    thinHolder = NOBODY;
    thickened = null;
    return claim;
  }

  /** Ends the thin claim after a section that posted nothing and changed no weight. */
  final void endThinClaimAndUnlock() {
    Claim claim = endThinClaim();
    if (claim != null) {
      release(claim);
    }
    unlock();
    if (claim != null) {
      claim.open();
    }
  }

  /** Makes the thin claim thick, if it is on this hash. */
  final void thicken(int hash) {
    if (isThinlyClaimed(hash) && thickened == null) {
      Node entry = requireNonNull(nodes.firstInChain(hash));
      Claim claim = new Claim(hash, entry.key, entry, thinHolder);
      table.add(claim);
      thickened = claim;
    }
  }

  private boolean isThinlyClaimed(int hash) {
    return thinHolder != NOBODY && thinHash == hash;
  }
}
