package dev.larder.internal.tier;

import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Makes calls that may throw keep the promise of {@link AsyncTier} that none does. It hands out
 * copies, since a stage that is cancelled skips its action, which may be to end a lease.
 */
public record Offered(AsyncTier calls) implements AsyncTier {
  @Override
  public CompletableFuture<?> read(List<Slot> slots) {
    return Chains.start(() -> calls.read(slots)).copy();
  }

  @Override
  public CompletableFuture<?> lock(List<Slot> slots) {
    return Chains.start(() -> calls.lock(slots)).copy();
  }

  @Override
  public CompletableFuture<?> reserve(List<Slot> slots) {
    return Chains.start(() -> calls.reserve(slots)).copy();
  }

  @Override
  public CompletableFuture<?> write(List<Slot> slots) {
    return Chains.start(() -> calls.write(slots)).copy();
  }

  @Override
  public CompletableFuture<Boolean> touch(String address, long writtenAt, long deadline) {
    return Chains.attempt(() -> calls.touch(address, writtenAt, deadline)).copy();
  }

  @Override
  public CompletableFuture<?> clear() {
    return Chains.start(calls::clear).copy();
  }
}
