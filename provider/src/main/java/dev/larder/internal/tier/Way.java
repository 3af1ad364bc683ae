package dev.larder.internal.tier;

import dev.larder.internal.threads.Background;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * One of the two ways to call a tier: on the caller's thread, or with no thread waiting.
 *
 * @param aside runs what blocks, and a user's code
 */
record Way(AsyncTier calls, Detours detours, Executor aside) {
  /** Its futures are done when they are returned, and its calls may throw. */
  static Way blocking(Tier tier, Aliases aliases) {
    AsyncTier calls = new Inline(tier);
    return new Way(calls, new Detours(tier, calls, aliases), Runnable::run);
  }

  static Way async(Tier tier, AsyncTier calls, Aliases aliases) {
    return new Way(calls, new Detours(tier, calls, aliases), Background.executor());
  }

  CompletableFuture<?> runAside(Runnable work) {
    return CompletableFuture.runAsync(work, aside);
  }

  private record Inline(Tier tier) implements AsyncTier {
    @Override
    public CompletableFuture<?> read(List<Slot> slots) {
      tier.read(slots);
      return Chains.DONE;
    }

    @Override
    public CompletableFuture<?> lock(List<Slot> slots) {
      tier.lock(slots);
      return Chains.DONE;
    }

    @Override
    public CompletableFuture<?> reserve(List<Slot> slots) {
      tier.reserve(slots);
      return Chains.DONE;
    }

    @Override
    public CompletableFuture<?> write(List<Slot> slots) {
      tier.write(slots);
      return Chains.DONE;
    }

    @Override
    public CompletableFuture<Boolean> touch(String address, long writtenAt, long deadline) {
      return tier.touch(address, writtenAt, deadline) ? Chains.YES : Chains.NO;
    }

    @Override
    public CompletableFuture<?> clear() {
      tier.clear();
      return Chains.DONE;
    }
  }
}
