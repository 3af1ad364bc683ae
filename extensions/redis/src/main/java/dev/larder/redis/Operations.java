package dev.larder.redis;

import static dev.larder.internal.tier.Chains.then;

import dev.larder.internal.tier.AsyncTier;
import dev.larder.internal.tier.Slot;
import dev.larder.redis.link.Lane;
import dev.larder.redis.link.Waiter;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The tier's calls, with one way to wait. They may throw, as well as return a failed future. */
record Operations(
    Waiter waiter,
    Doubts doubts,
    Reads reads,
    Acquisitions acquisitions,
    Writes writes,
    Walks walks)
    implements AsyncTier {
  @Override
  public CompletableFuture<?> read(List<Slot> slots) {
    return reads.read(waiter, slots);
  }

  @Override
  public CompletableFuture<?> lock(List<Slot> slots) {
    return then(
        doubts.settle(waiter, slots, Lane.NEEDED_WRITE), () -> acquisitions.lock(waiter, slots));
  }

  @Override
  public CompletableFuture<?> reserve(List<Slot> slots) {
    return then(
        doubts.settle(waiter, slots, Lane.WRITE), () -> acquisitions.reserve(waiter, slots));
  }

  @Override
  public CompletableFuture<?> write(List<Slot> slots) {
    return then(
        doubts.settle(waiter, slots, Writes.laneOf(slots)), () -> writes.write(waiter, slots));
  }

  @Override
  public CompletableFuture<Boolean> touch(String address, long writtenAt, long deadline) {
    return writes.touch(waiter, address, writtenAt, deadline);
  }

  @Override
  public CompletableFuture<?> clear() {
    return walks.clear(waiter);
  }
}
