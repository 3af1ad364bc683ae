package dev.larder.internal.engine;

import dev.larder.internal.threads.Gate;
import org.jspecify.annotations.Nullable;

/**
 * One thread's exclusive right to change a key, held while a user's code runs for it. It holds up
 * other writers of that key, and nobody else. The entry can still expire or be evicted meanwhile.
 */
final class Claim extends Gate {
  /** Set, under the segment lock, if the cache was emptied while the claim was held. */
  @Nullable Sweep overtakenBy;

  Claim(int hash, Object key) {
    super(hash, key);
    keep();
  }
}
