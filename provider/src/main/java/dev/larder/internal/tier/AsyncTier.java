package dev.larder.internal.tier;

import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * The calls of a {@link Tier} that wait for another process, as futures. Each means what its
 * namesake does, returns at once, never throws, and has no thread wait for a reply. Its slots are
 * the tier's until the future is done.
 *
 * <p>A future always completes, and may do so on a thread that reads from a socket. Whatever
 * follows it there must neither block nor run a user's code.
 */
public interface AsyncTier {
  CompletableFuture<?> read(List<Slot> slots);

  CompletableFuture<?> lock(List<Slot> slots);

  CompletableFuture<?> reserve(List<Slot> slots);

  CompletableFuture<?> write(List<Slot> slots);

  CompletableFuture<Boolean> touch(String address, long writtenAt, long deadline);

  CompletableFuture<?> clear();
}
