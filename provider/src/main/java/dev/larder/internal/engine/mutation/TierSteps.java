package dev.larder.internal.engine.mutation;

import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.engine.segment.Segment;
import dev.larder.internal.node.Node;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The fixed points at which a tier takes part in a mutation or a load. All but {@link #encode} and
 * {@link #reserve} run under the keys' claims.
 */
public interface TierSteps<K, V> {
  /** What a tier keeps with a mutation between its steps. */
  interface Work {}

  /** How far the heap can be trusted, which decides the shortcuts that a write may take. */
  enum HeapRole {
    /** It has every entry. */
    WHOLE,
    /** It has copies, and only this cache changes what they are copies of. */
    TRUE_COPIES,
    /** Other nodes change entries too, and wait for the keys that this one holds. */
    NEAR_COPIES
  }

  /**
   * The steps that wait for another process, as futures. They block no thread, and complete on one
   * that may run a user's code.
   */
  interface Remote<K, V> {
    CompletableFuture<?> reserve(List<? extends Mutation<K, V>> loads);

    CompletableFuture<?> look(List<? extends Mutation<K, V>> loads);

    CompletableFuture<?> examine(Mutation<K, V> claimed, Outbox<K, V> outbox);

    CompletableFuture<?> write(Mutation<K, V> decided);
  }

  /** Returns the steps of a cache with no tier, which only commit. */
  static <K, V> TierSteps<K, V> none(Commit<K, V> commit) {
    return commit::apply;
  }

  default HeapRole heapRole() {
    return HeapRole.WHOLE;
  }

  /** Returns null if the steps can only block, or never do. */
  default @Nullable Remote<K, V> remote() {
    return null;
  }

  /** Makes the value ready for the tier, or refuses it, before anything has changed. */
  default void encode(Mutation<K, V> m) {}

  /** As {@link #encode}, for a mutation that has decided to remove its entry. */
  default void prepareRemoval(Mutation<K, V> m) {}

  /**
   * Before loads: shows each the entry that the tier has, and takes the right to store its result.
   * It never waits or fails; a key that another node is loading is marked {@code busyElsewhere}.
   */
  default void reserve(List<? extends Mutation<K, V>> loads) {}

  /** Shows loads the entry or the stale value that the tier has, taking nothing. Never fails. */
  default void look(List<? extends Mutation<K, V>> loads) {}

  /** Before the decision: shows each mutation the entry. */
  default void examine(List<? extends Mutation<K, V>> claimed, Outbox<K, V> outbox) {}

  /** After the writer: takes decided mutations to the tier. */
  default void write(List<? extends Mutation<K, V>> decided) {}

  /** The commit, under the segment lock. Returns the node that now has the value, if any. */
  @Nullable Node apply(Segment<K, V> segment, Mutation<K, V> m);

  /** Before {@link #release}, for a load that has found nothing, which other nodes may wait for. */
  default void foundNothing(Mutation<K, V> load) {}

  /** Hears that a call has failed, with these mutations made, unmade or not even begun. */
  default void failed(List<? extends Mutation<K, V>> mutations, RuntimeException failure) {}

  /** Returns what is equal for two mutations of one entry, though their keys may not be. */
  default Object placeOf(Mutation<K, V> m) {
    return m;
  }

  /** Gives up what the mutation or load still holds in the tier. */
  default void release(Mutation<K, V> m) {}
}
