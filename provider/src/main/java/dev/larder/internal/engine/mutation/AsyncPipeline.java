package dev.larder.internal.engine.mutation;

import dev.larder.internal.engine.claims.Claim;
import dev.larder.internal.engine.notices.Outbox;
import dev.larder.internal.threads.Gate;
import dev.larder.internal.threads.Relay;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The steps of {@link Pipeline} for a caller that must not block. What can be done at once is, and
 * gives {@link Relay#DONE}. A claim or a remote tier is waited for by a future. A writer or a local
 * tier, which can only block, gets a thread.
 */
public final class AsyncPipeline<K, V> {
  private final Pipeline<K, V> pipeline;
  private final TierSteps<K, V> tier;
  private final TierSteps.@Nullable Remote<K, V> remote;
  private final boolean tiered;
  private final @Nullable SystemOfRecord<K, V> writer;
  private final Relay relay;

  public AsyncPipeline(Pipeline<K, V> pipeline, Relay relay) {
    this.pipeline = pipeline;
    this.relay = relay;
    tier = pipeline.tier;
    writer = pipeline.writer;
    remote = tier.remote();
    tiered = tier.heapRole() != TierSteps.HeapRole.WHOLE;
  }

  /** Does {@link TierSteps#reserve}. */
  public CompletableFuture<?> reserve(List<? extends Mutation<K, V>> loads) {
    if (remote != null) {
      return remote.reserve(loads);
    }
    return tiered ? relay.offload(() -> tier.reserve(loads)) : Relay.DONE;
  }

  /** Does {@link TierSteps#look}. */
  public CompletableFuture<?> look(List<? extends Mutation<K, V>> loads) {
    if (remote != null) {
      return remote.look(loads);
    }
    return tiered ? relay.offload(() -> tier.look(loads)) : Relay.DONE;
  }

  /**
   * Runs a prepared mutation, leaving its notices in the outbox. A loaded value whose key is
   * claimed is left unstored: the claim's holder may be waiting for that very load.
   */
  public CompletableFuture<?> run(Mutation<K, V> m, Outbox<K, V> outbox) {
    if (remote == null && (tiered || writesThrough(m))) {
      return relay.offload(() -> pipeline.run(m, outbox));
    }
    Gate busy = remote == null ? pipeline.tryRun(m, outbox) : pipeline.tryClaim(m, outbox);
    if (busy == null) {
      return remote == null ? Relay.DONE : runClaimed(remote, m, outbox);
    }
    if (m.loaded) {
      return Relay.DONE;
    }
    // It may be the mutation's own notice of an expiry that is in the way.
    return outbox
        .closeOn(relay)
        .thenCompose(delivered -> relay.whenOpen(busy))
        .thenCompose(free -> run(m, outbox));
  }

  private boolean writesThrough(Mutation<K, V> m) {
    return writer != null && !m.loaded;
  }

  private CompletableFuture<?> runClaimed(
      TierSteps.Remote<K, V> steps, Mutation<K, V> m, Outbox<K, V> outbox) {
    setHeld(m, false);
    return Relay.DONE
        .thenCompose(none -> steps.examine(m, outbox))
        .thenCompose(examined -> decideAndTellWriter(m))
        .thenCompose(
            decided ->
                steps.write(m).whenComplete((result, failure) -> pipeline.commitClaimed(m, outbox)))
        .whenComplete((result, failure) -> pipeline.release(m));
  }

  private CompletableFuture<?> decideAndTellWriter(Mutation<K, V> m) {
    pipeline.decide(m);
    SystemOfRecord<K, V> to = writer;
    if (to == null || m.loaded || !m.isChange()) {
      return Relay.DONE;
    }
    return relay.offload(
        () -> {
          setHeld(m, true);
          try {
            to.write(m.key, m.value);
          } finally {
            setHeld(m, false);
          }
        });
  }

  private static void setHeld(Mutation<?, ?> m, boolean held) {
    Claim claim = m.claim;
    if (claim != null) {
      claim.setHeldByCaller(held);
    }
  }
}
