package dev.larder.internal.table;

import static java.util.Objects.requireNonNull;

import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What is worked out once for each class. A value refers both to its class and to Larder's classes,
 * so it is kept by whichever of the two loaders cannot outlive the other.
 */
public final class ClassTable<T> {
  private static final @Nullable ClassLoader LARDER = ClassTable.class.getClassLoader();

  private final Function<Class<?>, T> maker;

  /** For the classes that Larder's loader keeps alive anyway: its own and its ancestors'. */
  private final Map<Class<?>, T> keptByLarder = new ConcurrentHashMap<>();

  /** For the classes whose loaders keep Larder's alive anyway. */
  private final ClassValue<T> keptByClass;

  /** For the rest. The class keeps only objects of the JDK, and a lost value is made again. */
  private final ClassValue<AtomicReference<WeakReference<@Nullable T>>> keptWeakly =
      perClass(type -> new AtomicReference<>(new WeakReference<>(null)));

  public ClassTable(Function<Class<?>, T> maker) {
    this.maker = maker;
    keptByClass = perClass(maker);
  }

  public T get(Class<?> type) {
    T value = keptByLarder.get(type);
    return value != null ? value : find(type);
  }

  private T find(Class<?> type) {
    // A hidden class can be unloaded before its loader is.
    if (!type.isHidden() && keepsAlive(LARDER, type.getClassLoader())) {
      T value = maker.apply(type);
      keptByLarder.put(type, value);
      return value;
    }
    if (keepsAlive(type.getClassLoader(), LARDER)) {
      return keptByClass.get(type);
    }
    var slot = keptWeakly.get(type);
    T value = requireNonNull(slot.get()).get();
    if (value == null) {
      value = maker.apply(type);
      slot.set(new WeakReference<>(value));
    }
    return value;
  }

  private static boolean keepsAlive(@Nullable ClassLoader child, @Nullable ClassLoader ancestor) {
    ClassLoader each = child;
    while (each != null && each != ancestor) {
      each = each.getParent();
    }
    return each == ancestor;
  }

  /** A value that refers to any class of Larder keeps its loader alive as long as the key lives. */
  public static <T> ClassValue<T> perClass(Function<Class<?>, T> compute) {
    return new ClassValue<>() {
      @Override
      protected T computeValue(Class<?> type) {
        return compute.apply(type);
      }
    };
  }
}
