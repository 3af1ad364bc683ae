package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds the plan for each class that one cache meets. A plan refers both to its class and to
 * Larder's classes, so it is kept by whichever of the two loaders cannot outlive the other.
 */
final class PlanFinder {
  private static final @Nullable ClassLoader LARDER = PlanFinder.class.getClassLoader();

  /** For the classes that Larder's loader keeps alive anyway: its own and its ancestors'. */
  private static final Map<Class<?>, Plan> KEPT_BY_LARDER = new ConcurrentHashMap<>();

  /** For the classes whose loaders keep Larder's alive anyway. */
  private static final ClassValue<Plan> KEPT_BY_CLASS = perClass(PlanFinder::make);

  /** For the rest. The class keeps only objects of the JDK, and a lost plan is made again. */
  private static final ClassValue<AtomicReference<WeakReference<@Nullable Plan>>> KEPT_WEAKLY =
      perClass(type -> new AtomicReference<>(new WeakReference<>(null)));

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
    Plan plan = KEPT_BY_LARDER.get(type);
    return plan != null ? plan : find(type);
  }

  /** Whether a copy keeps this class, rather than get the manager's class of the same name. */
  boolean isNative(Class<?> type) {
    ClassLoader own = type.getClassLoader();
    if (own == null || (own == LARDER ? sharesLarderLoader : loader.refersTo(own))) {
      return true;
    }
    ClassValue<Boolean> known = resolvesToItself;
    if (known == null) {
      known = perClass(each -> SerialCopier.resolve(each, loader.get()) == each);
      resolvesToItself = known;
    }
    return known.get(type);
  }

  private static Plan find(Class<?> type) {
    // A hidden class can be unloaded before its loader is.
    if (!type.isHidden() && keepsAlive(LARDER, type.getClassLoader())) {
      Plan plan = make(type);
      KEPT_BY_LARDER.put(type, plan);
      return plan;
    }
    if (keepsAlive(type.getClassLoader(), LARDER)) {
      return KEPT_BY_CLASS.get(type);
    }
    var slot = KEPT_WEAKLY.get(type);
    Plan plan = requireNonNull(slot.get()).get();
    if (plan == null) {
      plan = make(type);
      slot.set(new WeakReference<>(plan));
    }
    return plan;
  }

  private static Plan make(Class<?> type) {
    Plan plan = JdkPlans.of(type);
    return plan != null ? plan : FieldPlans.of(type);
  }

  private static boolean keepsAlive(@Nullable ClassLoader child, @Nullable ClassLoader ancestor) {
    ClassLoader each = child;
    while (each != null && each != ancestor) {
      each = each.getParent();
    }
    return each == ancestor;
  }

  /** A value that refers to any class of Larder keeps its loader alive as long as the key lives. */
  static <T> ClassValue<T> perClass(Function<Class<?>, T> compute) {
    return new ClassValue<>() {
      @Override
      protected T computeValue(Class<?> type) {
        return compute.apply(type);
      }
    };
  }
}
