package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Copies what a wrapper wraps when that is not serializable: a sublist, or a view of a map. */
@SuppressWarnings("JdkObsolete") // a list without random access gets a wrapper of another class
final class Views {
  private Views() {}

  /** Returns the same view of the map's copy if the graph holds the map, and else a snapshot. */
  static @Nullable Object copy(Object backing, Graph graph) throws Exception {
    if (!(backing instanceof Collection<?> view && (view instanceof List || isViewOfMap(view)))) {
      return Plan.REFUSE.copy(backing, graph);
    }
    Map<?, ?> owner = graph.hints.ownerOf(view);
    if (owner == null) {
      return graph.copy(graph.blindSpots().snapshotOf(view, Views::snapshot));
    }
    var map = (Map<?, ?>) requireNonNull(graph.copy(owner));
    return view instanceof Set ? map.keySet() : map.values();
  }

  /** Only of the JDK's views is it known how they compare. Entries are bound to their map. */
  private static boolean isViewOfMap(Collection<?> view) {
    Class<?> type = view.getClass();
    return type.getClassLoader() == null
        && Map.class.isAssignableFrom(type.getNestHost())
        && !type.getName().contains("Entry");
  }

  private static Object snapshot(Collection<?> view) {
    if (view instanceof SortedSet<?> sorted) {
      return new TreeSet<>(sorted);
    }
    if (view instanceof Set && view.getClass().getNestHost() == IdentityHashMap.class) {
      Set<Object> identical = Collections.newSetFromMap(new IdentityHashMap<>());
      identical.addAll(view);
      return identical;
    }
    if (view instanceof Set) {
      return new LinkedHashSet<>(view);
    }
    return view instanceof List && !(view instanceof RandomAccess)
        ? new LinkedList<>(view)
        : new ArrayList<>(view);
  }
}
