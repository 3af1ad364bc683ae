package dev.larder.internal.size;

import static java.lang.invoke.MethodType.methodType;

import dev.larder.internal.threads.Failures;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Hashtable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a subclass of one of the JDK's containers has in its inherited fields. Its own methods
 * may load something, so the JDK's are called past them.
 */
final class Inherited {
  /** What the formulas call, directly or not. */
  private static final Set<String> READERS =
      Set.of(
          "size",
          "iterator",
          "listIterator",
          "forEach",
          "toArray",
          "entrySet",
          "getKey",
          "getValue",
          "isDone",
          "join");

  /** The containers whose readers call nothing that could be overridden. */
  private static final Set<Class<?>> SELF_CONTAINED =
      Set.of(
          ArrayList.class,
          Vector.class,
          ArrayDeque.class,
          HashMap.class,
          LinkedHashMap.class,
          TreeMap.class,
          Hashtable.class,
          ConcurrentHashMap.class,
          AbstractMap.SimpleEntry.class,
          AbstractMap.SimpleImmutableEntry.class);

  private Inherited() {}

  /** Returns the formula of a base class as it is safe for a subclass, or null if it cannot be. */
  static @Nullable Contents<Object> contents(
      Class<?> type, Class<?> base, Contents<Object> formula) {
    boolean overrides = false;
    Class<?> child = type;
    for (Class<?> each = type; each != base; each = each.getSuperclass()) {
      overrides |= overridesReader(each, base);
      child = each;
    }
    if (!overrides) {
      return formula;
    }
    try {
      return SELF_CONTAINED.contains(base) ? bypassing(child, base, formula) : null;
    } catch (ReflectiveOperationException closed) {
      return null;
    }
  }

  private static boolean overridesReader(Class<?> subclass, Class<?> base) {
    return Arrays.stream(subclass.getDeclaredMethods())
        .filter(own -> READERS.contains(own.getName()))
        .anyMatch(
            own ->
                Arrays.stream(base.getMethods())
                    .anyMatch(
                        inherited ->
                            inherited.getName().equals(own.getName())
                                && inherited.getParameterCount() == own.getParameterCount()));
  }

  private static Contents<Object> bypassing(Class<?> child, Class<?> base, Contents<Object> formula)
      throws ReflectiveOperationException {
    Inherited.class.getModule().addReads(child.getModule());
    var lookup = MethodHandles.privateLookupIn(child, MethodHandles.lookup());
    if (Map.Entry.class.isAssignableFrom(base)) {
      MethodHandle key = lookup.findSpecial(base, "getKey", methodType(Object.class), child);
      MethodHandle value = lookup.findSpecial(base, "getValue", methodType(Object.class), child);
      return (entry, walk) -> walk.reach(call(key, entry, null), call(value, entry, null));
    }
    boolean isMap = Map.class.isAssignableFrom(base);
    MethodHandle forEach =
        lookup.findSpecial(
            base,
            "forEach",
            methodType(void.class, isMap ? BiConsumer.class : Consumer.class),
            child);
    return (container, walk) -> {
      var parts = new ArrayList<@Nullable Object>();
      BiConsumer<Object, Object> pairs =
          (key, value) -> {
            parts.add(key);
            parts.add(value);
          };
      call(forEach, container, isMap ? pairs : (Consumer<Object>) parts::add);
      ((Container) formula).begin(isMap ? parts.size() / 2 : parts.size(), parts.size(), walk);
      parts.forEach(part -> walk.offer(part, null));
    };
  }

  private static @Nullable Object call(
      MethodHandle method, Object target, @Nullable Object argument) {
    try {
      return argument == null ? method.invoke(target) : method.invoke(target, argument);
    } catch (Throwable failure) {
      Failures.rethrow(failure);
      return null;
    }
  }
}
