package dev.larder.internal.copy;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Plans for the atomic types that are serializable and show all their state. */
final class AtomicPlans {
  private AtomicPlans() {}

  static void addTo(PlanTable plans) {
    plans.add(AtomicBoolean.class, (flag, graph) -> new AtomicBoolean(flag.get()));
    plans.add(AtomicInteger.class, (number, graph) -> new AtomicInteger(number.get()));
    plans.add(AtomicLong.class, (number, graph) -> new AtomicLong(number.get()));
    plans.add(AtomicReference.class, AtomicPlans::copyReference);
    plans.add(AtomicReferenceArray.class, AtomicPlans::copyReferences);
    plans.add(
        AtomicIntegerArray.class,
        (numbers, graph) -> {
          int[] values = new int[numbers.length()];
          Arrays.setAll(values, numbers::get);
          return new AtomicIntegerArray(values);
        });
    plans.add(
        AtomicLongArray.class,
        (numbers, graph) -> {
          long[] values = new long[numbers.length()];
          Arrays.setAll(values, numbers::get);
          return new AtomicLongArray(values);
        });
    plans.add(
        LongAdder.class,
        (adder, graph) -> {
          LongAdder copy = new LongAdder();
          copy.add(adder.sum());
          return copy;
        });
    plans.add(
        DoubleAdder.class,
        (adder, graph) -> {
          DoubleAdder copy = new DoubleAdder();
          copy.add(adder.sum());
          return copy;
        });
  }

  private static Object copyReference(AtomicReference<?> reference, Graph graph) throws Exception {
    var copy = graph.started(new AtomicReference<@Nullable Object>());
    copy.set(graph.copy(reference.get()));
    return copy;
  }

  private static Object copyReferences(AtomicReferenceArray<?> references, Graph graph)
      throws Exception {
    var copy = graph.started(new AtomicReferenceArray<@Nullable Object>(references.length()));
    for (int index = 0; index < copy.length(); index++) {
      copy.set(index, graph.copy(references.get(index)));
    }
    return copy;
  }
}
