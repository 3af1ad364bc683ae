package dev.larder.internal.engine.claims;

import dev.larder.internal.node.Node;
import dev.larder.internal.threads.Gate;
import org.jspecify.annotations.Nullable;

/**
 * One thread's exclusive right to change a key, held while a user's code runs for it. It holds up
 * other writers of that key, and nobody else. The entry can still expire meanwhile, and is evicted
 * if nothing else can be.
 */
public final class Claim extends Gate {
  /** Set, under the segment lock, if the cache was emptied while the claim was held. */
  public @Nullable Clearing overtakenBy;

  /** The entry that the holder has seen. */
  final @Nullable Node entry;

  /** The id of the thread that works under it, or 0 while an asynchronous call waits. */
  private long holder;

  Claim(int hash, Object key, @Nullable Node entry, long holder) {
    super(hash, key);
    this.entry = entry;
    this.holder = holder;
  }

  /** Says that the calling thread works under the claim from here on, or that none does. */
  public void setHeldByCaller(boolean held) {
    holder = held ? Thread.currentThread().getId() : 0;
  }

  @Override
  protected long keeperId() {
    return holder;
  }
}
