package dev.larder.internal.copy;

import dev.larder.internal.table.ClassTable;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** Finds the plan for each class that one cache meets. */
final class PlanFinder {
  private static final @Nullable ClassLoader LARDER = PlanFinder.class.getClassLoader();

  private static final ClassTable<Plan> PLANS = new ClassTable<>(PlanFinder::make);

  private final WeakReference<ClassLoader> loader;
  private final boolean sharesLarderLoader;

  /** Made when first needed. Threads race for it harmlessly. */
  private volatile @Nullable ClassValue<Boolean> resolvesToItself;

  PlanFinder(ClassLoader loader) {
    this.loader = new WeakReference<>(loader);
    sharesLarderLoader = loader == LARDER;
  }

  @Nullable ClassLoader loader() {
    return loader.get();
  }

  Plan of(Class<?> type) {
    if (!isNative(type)) {
      return HookPlans.afterWriteReplace(type, StreamPlan.INSTANCE);
    }
    return PLANS.get(type);
  }

  /** Whether a copy keeps this class, rather than get the manager's class of the same name. */
  boolean isNative(Class<?> type) {
    ClassLoader own = type.getClassLoader();
    if (own == null || (own == LARDER ? sharesLarderLoader : loader.refersTo(own))) {
      return true;
    }
    ClassValue<Boolean> known = resolvesToItself;
    if (known == null) {
      known = ClassTable.perClass(each -> SerialCopier.resolve(each, loader.get()) == each);
      resolvesToItself = known;
    }
    return known.get(type);
  }

  private static Plan make(Class<?> type) {
    Plan plan = JdkPlans.of(type);
    return plan != null ? plan : FieldPlans.of(type);
  }
}
