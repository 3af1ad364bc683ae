package dev.larder.internal.tier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ChainsTest {
  private static final int ROUNDS = 200_000;

  private final RuntimeException failure = new TierFailure("failed");

  @Test
  void aLoopNeedsNoStackWhetherItsRoundsEndAtOnceOrLater() {
    AtomicInteger rounds = new AtomicInteger();
    Queue<CompletableFuture<Boolean>> pending = new ArrayDeque<>();
    CompletableFuture<?> loop =
        Chains.repeat(
            () -> {
              if (rounds.incrementAndGet() < ROUNDS) {
                return Chains.YES;
              }
              pending.add(new CompletableFuture<>());
              return pending.element();
            });
    while (!pending.isEmpty()) {
      pending.remove().complete(rounds.get() < 2 * ROUNDS);
    }

    assertThat(loop).isCompleted();
    assertThat(rounds).hasValue(2 * ROUNDS);
  }

  @Test
  void aFailureEndsALoopAndComesOutAsItWasThrownAfterTheLastStep() {
    List<Integer> met = new ArrayList<>();
    CompletableFuture<?> chain =
        Chains.thenAlways(
            () ->
                Chains.each(
                    List.of(1, 2),
                    item -> {
                      met.add(item);
                      throw failure;
                    }),
            () -> CompletableFuture.completedFuture(met.add(3)));

    assertThatThrownBy(() -> Chains.result(chain)).isSameAs(failure);
    assertThat(met).containsExactly(1, 3);
  }
}
