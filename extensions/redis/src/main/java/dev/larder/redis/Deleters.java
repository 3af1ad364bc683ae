package dev.larder.redis;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Lets one caller at a time delete what is in doubt at an address, so that no deletion can land on
 * a write that came after its doubt. It is no lock, since the holder may have no thread.
 */
final class Deleters {
  // Guarded by this.
  private final Set<String> taken = new HashSet<>();
  private boolean allTaken;

  /** Takes all of the addresses, or none. */
  synchronized boolean tryTake(List<String> addresses) {
    if (allTaken || addresses.stream().anyMatch(taken::contains)) {
      return false;
    }
    taken.addAll(addresses);
    return true;
  }

  synchronized void giveBack(List<String> addresses) {
    addresses.forEach(taken::remove);
  }

  synchronized boolean tryTakeAll() {
    if (allTaken || !taken.isEmpty()) {
      return false;
    }
    allTaken = true;
    return true;
  }

  synchronized void giveBackAll() {
    allTaken = false;
  }
}
