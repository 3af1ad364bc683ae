package dev.larder.internal.copy;

import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Finds the plan for each class that one cache meets. */
final class PlanFinder {
  private static final ClassValue<Plan> SHARED =
      new ClassValue<>() {
        @Override
        protected Plan computeValue(Class<?> type) {
          return FieldPlans.of(type);
        }
      };

  private final Map<Class<?>, Plan> known = new ConcurrentHashMap<>();
  private final WeakReference<ClassLoader> loader;

  PlanFinder(ClassLoader loader) {
    this.loader = new WeakReference<>(loader);
  }

  Plan of(Class<?> type) {
    Plan plan = known.get(type);
    if (plan == null) {
      plan = make(type);
      known.put(type, plan);
    }
    return plan;
  }

  /** Whether a copy keeps this class, rather than get the manager's class of the same name. */
  boolean isNative(Class<?> type) {
    return SerialCopier.resolve(type, loader.get()) == type;
  }

  private Plan make(Class<?> type) {
    Plan plan = isNative(type) ? JdkPlans.of(type) : Plan.SERIALIZE;
    if (plan != null) {
      return plan;
    }
    return alreadyHoldsLarder(type) ? SHARED.get(type) : FieldPlans.of(type);
  }

  /** A plan kept with any other class would keep Larder's class loader alive. */
  private static boolean alreadyHoldsLarder(Class<?> type) {
    for (ClassLoader each = type.getClassLoader(); each != null; each = each.getParent()) {
      if (each == PlanFinder.class.getClassLoader()) {
        return true;
      }
    }
    return false;
  }
}
