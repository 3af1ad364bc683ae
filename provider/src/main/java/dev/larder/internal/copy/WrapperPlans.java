package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.lang.reflect.Method;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.RandomAccess;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Plans for the JDK's wrappers. Each copies what its original wraps and wraps that again, so order,
 * comparators and any other reference to the wrapped object are kept.
 */
@SuppressWarnings("JdkObsolete") // whatever users store has to be copied
final class WrapperPlans {
  /** Wraps a copy. Only a checked wrapper has a use for the classes. */
  @FunctionalInterface
  private interface Wrap {
    Object around(Object backing, Class<?> keyType, Class<?> valueType) throws Exception;
  }

  private enum Access {
    READ_ONLY,
    PLAIN,
    SYNCHRONIZED,
    CHECKED
  }

  private WrapperPlans() {}

  static void addTo(PlanTable plans) {
    for (Access access : List.of(Access.READ_ONLY, Access.SYNCHRONIZED, Access.CHECKED)) {
      addFamily(plans, access, Collection.class, new ArrayList<>());
      addFamily(plans, access, List.class, new ArrayList<>());
      addFamily(plans, access, List.class, new LinkedList<>());
      for (Class<?> shape : List.of(Set.class, SortedSet.class, NavigableSet.class)) {
        addFamily(plans, access, shape, new TreeSet<>());
      }
      for (Class<?> shape : List.of(Map.class, SortedMap.class, NavigableMap.class)) {
        addFamily(plans, access, shape, new TreeMap<>());
      }
    }
    addFamily(plans, Access.CHECKED, Queue.class, new LinkedList<>());
    // From JDK 21, these and List have interfaces for collections with an order.
    for (Object example : List.of(new LinkedHashSet<>(), new LinkedHashMap<>())) {
      for (Class<?> shape : example.getClass().getInterfaces()) {
        if (shape.getSimpleName().startsWith("Sequenced")) {
          addFamily(plans, Access.READ_ONLY, shape, example);
        }
      }
    }
    for (Class<?> shape : List.class.getInterfaces()) {
      addFamily(plans, Access.READ_ONLY, shape, new ArrayList<>());
    }
    plans.put(
        Arrays.asList().getClass(),
        new Wrapper(Access.PLAIN, false, (array, keys, values) -> Arrays.asList((Object[]) array)));
    plans.put(
        Collections.asLifoQueue(new ArrayDeque<>()).getClass(),
        new Wrapper(
            Access.PLAIN,
            false,
            (deque, keys, values) -> Collections.asLifoQueue((Deque<?>) deque)));
    plans.addLike(Collections.newSetFromMap(new HashMap<>()), WrapperPlans::copySetFromMap);
  }

  /** The factories in {@link Collections} are named after the access and the interface. */
  private static void addFamily(PlanTable plans, Access access, Class<?> shape, Object example) {
    String prefix =
        access == Access.READ_ONLY ? "unmodifiable" : access.name().toLowerCase(Locale.ROOT);
    int classes = access != Access.CHECKED ? 0 : example instanceof Map ? 2 : 1;
    Class<?>[] parameters =
        Arrays.copyOf(new Class<?>[] {shape, Class.class, Class.class}, 1 + classes);
    try {
      Method factory = Collections.class.getMethod(prefix + shape.getSimpleName(), parameters);
      factory.setAccessible(true);
      Wrap wrap =
          switch (classes) {
            case 0 -> (backing, keys, values) -> factory.invoke(null, backing);
            case 1 -> (backing, keys, values) -> factory.invoke(null, backing, values);
            default -> (backing, keys, values) -> factory.invoke(null, backing, keys, values);
          };
      // Only these three pass equals on, and take a backing that is no more than their interface.
      boolean freezes =
          access == Access.READ_ONLY
              && (shape == Set.class
                  || shape == Map.class
                  || (shape == List.class && example instanceof RandomAccess));
      plans.put(
          wrap.around(example, Object.class, Object.class).getClass(),
          new Wrapper(access, freezes, wrap));
    } catch (Exception e) {
      throw new LinkageError("No " + prefix + " wrapper of " + shape, e);
    }
  }

  private record Wrapper(Access access, boolean freezes, Wrap wrap) implements Plan {
    @Override
    public @Nullable Object copy(Object wrapper, Graph graph) throws Exception {
      Object frozen = freezes && !graph.hints.toKeep() ? Frozen.behind(wrapper) : null;
      if (frozen != null) {
        return wrap.around(frozen, Object.class, Object.class);
      }
      if (access != Access.SYNCHRONIZED) {
        return rewrap(wrapper, graph);
      }
      synchronized (wrapper) {
        return rewrap(wrapper, graph);
      }
    }

    private @Nullable Object rewrap(Object wrapper, Graph graph) throws Exception {
      Peephole.Sight sight = Peephole.into(wrapper, graph.hints.heldBy(wrapper));
      if (sight.locksAnother() || (access == Access.CHECKED && sight.valueType() == null)) {
        return StreamPlan.INSTANCE.copy(wrapper, graph);
      }
      Object copy = requireNonNull(copyBacking(wrapper, sight.backing(), graph));
      Object wrapped =
          wrap.around(copy, copyType(sight.keyType(), graph), copyType(sight.valueType(), graph));
      Frozen.claim(copy, wrapped);
      return wrapped;
    }

    private @Nullable Object copyBacking(Object wrapper, Object backing, Graph graph)
        throws Exception {
      if (!(backing instanceof Serializable)) {
        return Views.copy(backing, graph);
      }
      if (access == Access.READ_ONLY
          && wrapper instanceof List<?> list
          && backing.getClass() != ArrayList.class) {
        return copyListOrItsElements(list, backing, graph);
      }
      BlindSpots.note(wrapper, backing, access != Access.READ_ONLY, graph);
      return freezes ? graph.copyReadOnly(backing) : graph.copy(backing);
    }

    /** A list that computes its elements can be serializable in name only. */
    private @Nullable Object copyListOrItsElements(List<?> list, Object backing, Graph graph)
        throws Exception {
      if (graph.hints.snapshotsLists()) {
        return Views.copy(list, graph);
      }
      BlindSpots.note(list, backing, /* writable= */ false, graph);
      try {
        return freezes ? graph.copyReadOnly(backing) : graph.copy(backing);
      } catch (Exception failure) {
        graph.retryWith(graph.hints.snapshottingLists());
        throw failure;
      }
    }

    private static Class<?> copyType(@Nullable Class<?> type, Graph graph) {
      return type == null ? Object.class : SerialCopier.resolve(type, graph.plans.loader());
    }
  }

  /** The factory wants an empty map, so the copy's contents are taken out for the moment. */
  @SuppressWarnings("unchecked")
  private static @Nullable Object copySetFromMap(Set<?> set, Graph graph) throws Exception {
    Object backing = Peephole.into(set, graph.hints.heldBy(set)).backing();
    int doubts = graph.doubts();
    if (!(backing instanceof AbstractMap) || backing.getClass().getClassLoader() != null) {
      return StreamPlan.INSTANCE.copy(set, graph);
    }
    var map = (Map<Object, Boolean>) requireNonNull(graph.copy(backing));
    if (graph.doubts() != doubts && !(map instanceof IdentityHashMap)) {
      // Unfinished keys might not all go back in.
      return StreamPlan.INSTANCE.copy(set, graph);
    }
    @Nullable Object[] contents = Refill.contentsOf(map);
    map.clear();
    Set<Object> copy = Collections.newSetFromMap(map);
    Refill.addAll(map, contents);
    return copy;
  }
}
