package dev.larder.internal.copy;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Gives what serialization would, but copies directly wherever that comes to the same. */
final class GraphCopier implements UnaryOperator<Object> {
  private final PlanFinder plans;
  private final SerialCopier serial;

  GraphCopier(ClassLoader loader) {
    plans = new PlanFinder(loader);
    serial = new SerialCopier(loader);
  }

  @Override
  public Object apply(Object object) {
    Object copy = copyDirectly(object);
    return copy != null ? copy : serial.apply(object);
  }

  /** Returns null on any failure too: serialization has the last word on what can be copied. */
  @Nullable Object copyDirectly(Object object) {
    Plan plan = plans.of(object.getClass());
    if (plan == Plan.SHARE) {
      return object;
    }
    try {
      return plan == Plan.SERIALIZE ? null : Graph.copyOf(object, plan, plans);
    } catch (ReflectiveOperationException | RuntimeException | StackOverflowError e) {
      return null;
    }
  }
}
