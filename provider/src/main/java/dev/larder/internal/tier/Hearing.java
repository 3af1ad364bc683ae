package dev.larder.internal.tier;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** What other nodes have changed since {@link Strays} walked the tier. Any thread may tell it. */
final class Hearing {
  private static final int MOST_HEARD = 100_000;

  final Set<String> changed = ConcurrentHashMap.newKeySet();

  /** Nobody else writes a local tier, so there is nothing to hear of it. */
  volatile boolean shared;

  /** Whether the cache has keys with several spellings. Until then nothing is noted. */
  volatile boolean alert;

  /** Whether every stray has been adopted or is among the {@link #changed}. */
  volatile boolean complete;

  void heard(String address) {
    if (alert && shared && Addresses.isHashed(address)) {
      if (changed.size() < MOST_HEARD) {
        changed.add(address);
      } else {
        lostTrack();
      }
    }
  }

  void lostTrack() {
    if (shared) {
      complete = false;
    }
  }
}
