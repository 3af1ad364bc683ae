package dev.larder.internal.engine.tiering;

import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.mutation.TierSteps;
import dev.larder.internal.node.FullNode;
import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.Slot;
import org.jspecify.annotations.Nullable;

/** What a {@link Mutation} knows of its key's entry in the tier, and has ready for it. */
final class TierWork implements TierSteps.Work {
  final Slot slot;

  /** {@link HeapCopies#stamp}, from before the tier was last asked. */
  long stamp;

  /** The live entry that the tier had, as a node that is in no segment. */
  @Nullable FullNode found;

  /** The record of the value to store. */
  byte @Nullable [] record;

  // Of the entry as the mutation leaves it, on the engine's clock.
  long deadline;
  long writtenAt;

  /** For how much longer than that deadline the tier keeps the record. */
  long grace;

  /** Whether the record says that the source lacks the key, until the deadline. */
  boolean absence;

  /** Whether the cache was emptied under the claim, so that the tier was left alone. */
  boolean overtaken;

  /** Another address, at which the heap has found an equal key. */
  @Nullable String twin;

  /** Whether the heap is to get the mutation's stored value. */
  boolean admit;

  /** Whether the value to store cannot go to the tier, so that the heap alone gets it. */
  boolean heapOnly;

  /** Whether the key has no address, so that the slot's is one at which the tier has nothing. */
  boolean unaddressed;

  /** {@link HeapCopies#epoch}, from before the tier was written. */
  long epoch;

  TierWork(Slot slot) {
    this.slot = slot;
  }

  static TierWork of(Mutation<?, ?> m) {
    if (m.tierWork == null) {
      m.tierWork = new TierWork(Addresses.slotOf(m.key));
    }
    return (TierWork) m.tierWork;
  }
}
