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
 * <p>One claim at a time, on a present entry, can be <em>thin</em>: two fields beside the lock
 * word, so that it allocates nothing and touches no other shared memory. It becomes a {@link Claim}
 * only if another call needs to wait for it or overtake it.
 */
abstract class Claims extends ShortLock {
  private @Nullable Node thinEntry;
  private @Nullable Thread thinHolder;
  private @Nullable Claim thickened;
  private final Table<Claim> table;

  Claims(Table<Claim> table) {
    this.table = table;
  }

  final @Nullable Claim claimOn(int hash, Object key) {
    if (thinEntry != null && thinEntry.hash == hash) {
      thicken(thinEntry);
    }
    return table.size() == 0 ? null : table.find(hash, key);
  }

  /** Whether no key of this hash is claimed. It calls no key, and may wrongly say no. */
  final boolean isUnclaimed(int hash) {
    return table.size() == 0 && (thinEntry == null || thinEntry.hash != hash);
  }

  /** Whether a claim's holder has seen this very node. It calls no key. */
  final boolean isClaimed(Node node) {
    return node == thinEntry
        || (table.size() > 0 && table.findInChain(node.hash, claim -> claim.entry == node) != null);
  }

  final List<Claim> allClaims() {
    if (thinEntry != null) {
      thicken(thinEntry);
    }
    return table.toList();
  }

  /** Needs no lock. */
  final int thickClaims() {
    return table.size();
  }

  /** Claims an unclaimed key for the calling thread. */
  final Claim claim(int hash, Object key, @Nullable Node entry) {
    Claim claim = new Claim(hash, key, entry, Thread.currentThread());
    table.add(claim);
    return claim;
  }

  /** The caller opens the claim once it has unlocked. */
  final void release(Claim claim) {
    table.remove(claim);
  }

  /** Returns false if the key is claimed, or the one thin claim is in use. */
  final boolean claimThinly(Node entry) {
    if (thinEntry != null || claimOn(entry.hash, entry.key) != null) {
      return false;
    }
    thinEntry = entry;
    thinHolder = Thread.currentThread();
    return true;
  }

  /** Ends the thin claim. If it was made thick, that claim is returned and is still held. */
  final @Nullable Claim endThinClaim() {
    Claim claim = thickened;
    thinEntry = null;
    thinHolder = null;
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

  private void thicken(Node entry) {
    if (thickened == null) {
      Claim claim = new Claim(entry.hash, entry.key, entry, requireNonNull(thinHolder));
      table.add(claim);
      thickened = claim;
    }
  }
}
