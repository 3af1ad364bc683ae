package dev.larder.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OrderLimitTest {
  private static final int CUSTOMERS = 100;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theLimitHoldsExactlyUnderContention(boolean byValue) throws Exception {
    try (var app =
        Apps.onStarter(OrderLimit.class).run("--larder.order-limits.store-by-value=" + byValue)) {
      OrderLimit limit = app.getBean(OrderLimit.class);
      AtomicIntegerArray allowed = new AtomicIntegerArray(CUSTOMERS);
      for (int i = 0; i < CUSTOMERS; i++) {
        int customer = i;
        // A race for each customer, so that the threads also contend to create the bucket.
        Callable<Void> orders =
            () -> {
              for (int order = 0; order < OrderLimit.ORDERS_A_DAY / 2; order++) {
                if (limit.tryOrder("customer-" + customer)) {
                  allowed.incrementAndGet(customer);
                }
              }
              return null;
            };
        Threads.race(Collections.nCopies(8, orders));
      }

      assertThat(IntStream.range(0, CUSTOMERS).map(allowed::get))
          .containsOnly(OrderLimit.ORDERS_A_DAY);
    }
  }
}
