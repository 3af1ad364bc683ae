package dev.larder.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;

/** The stock only grows, so a read below a stock that was committed before it began is stale. */
class ConcurrentUpdatesTest extends ShopFixture {
  private static final int COMMITS_EACH = 100;
  private static final int READERS = 3;

  private final AtomicLong committed = new AtomicLong();

  @Test
  void noEntityIsStaleAfterACommit() throws Exception {
    assertNeverStale(3, () -> catalog.book(id).getStock());
  }

  /** One writer, as Hibernate does not order two transactions' puts of a table's timestamp. */
  @Test
  void noQueryResultIsStaleAfterACommit() throws Exception {
    assertNeverStale(1, () -> catalog.copiesOn(shelf));
  }

  private void assertNeverStale(int writers, LongSupplier stock) throws Exception {
    CountDownLatch writing = new CountDownLatch(writers);
    Callable<Void> writer =
        () -> {
          try {
            for (int i = 0; i < COMMITS_EACH; i++) {
              committed.accumulateAndGet(catalog.restock(id), Math::max);
              assertFresh(stock);
            }
          } finally {
            writing.countDown();
          }
          return null;
        };
    Callable<Void> reader =
        () -> {
          while (writing.getCount() > 0) {
            assertFresh(stock);
          }
          return null;
        };
    List<Callable<Void>> tasks = new ArrayList<>(Collections.nCopies(writers, writer));
    tasks.addAll(Collections.nCopies(READERS, reader));

    Threads.race(tasks);

    assertThat(stock.getAsLong()).isEqualTo((long) writers * COMMITS_EACH);
    assertThat(statementsOf(() -> assertFresh(stock))).as("statements once quiet").isZero();
  }

  private void assertFresh(LongSupplier stock) {
    long floor = committed.get();
    assertThat(stock.getAsLong()).isGreaterThanOrEqualTo(floor);
  }
}
