package dev.larder.internal.engine.tiering;

import dev.larder.internal.engine.mutation.Mutation;
import dev.larder.internal.engine.mutation.TierSteps;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.threads.Failures;
import dev.larder.internal.threads.Relay;
import dev.larder.internal.tier.AsyncTier;
import dev.larder.internal.tier.Slot;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The steps of {@link TierWrites}, with a future in place of each wait for the tier. */
final class RemoteSteps<K, V> implements TierSteps.Remote<K, V> {
  private final TierWrites<K, V> writes;
  private final TierEntries<K, V> entries;
  private final AsyncTier tier;
  private final Relay relay;

  RemoteSteps(TierWrites<K, V> writes, TierEntries<K, V> entries, AsyncTier tier) {
    this.writes = writes;
    this.entries = entries;
    this.tier = tier;
    relay = entries.relay;
  }

  @Override
  public CompletableFuture<?> reserve(List<? extends Mutation<K, V>> loads) {
    return afterAnyOutcome(tier.reserve(writes.slotsToReserve(loads)))
        .thenRun(() -> writes.absorbReserved(loads));
  }

  @Override
  public CompletableFuture<?> look(List<? extends Mutation<K, V>> loads) {
    return afterAnyOutcome(tier.read(entries.slotsOf(loads)))
        .thenRun(() -> loads.forEach(entries::absorb));
  }

  private CompletableFuture<?> afterAnyOutcome(CompletableFuture<?> call) {
    return relay.after(call).handle((result, logged) -> null);
  }

  @Override
  public CompletableFuture<?> examine(Mutation<K, V> claimed, Outbox<K, V> outbox) {
    List<Mutation<K, V>> unknown = writes.toExamine(List.of(claimed));
    if (unknown.isEmpty()) {
      return Relay.DONE;
    }
    return relay
        .after(tier.lock(entries.slotsOf(unknown)))
        .thenRun(() -> writes.absorbLocked(unknown, outbox))
        .handle((result, failure) -> settle(claimed, failure));
  }

  @Override
  public CompletableFuture<?> write(Mutation<K, V> decided) {
    return Relay.DONE
        .thenCompose(none -> send(decided))
        .handle((result, failure) -> settle(decided, failure))
        .whenComplete((result, failure) -> writes.release(decided));
  }

  private CompletableFuture<?> send(Mutation<K, V> decided) {
    List<Slot> slots = writes.slotsToWrite(List.of(decided));
    return slots.isEmpty()
        ? Relay.DONE
        : relay.after(tier.write(slots)).thenRun(() -> writes.yieldIfGone(decided));
  }

  private Mutation<K, V> settle(Mutation<K, V> m, @Nullable Throwable failure) {
    if (failure != null && Failures.unwrap(failure) instanceof RuntimeException cause) {
      writes.throwUnlessLoaded(List.of(m), cause);
    } else {
      Failures.rethrow(failure);
    }
    return m;
  }
}
