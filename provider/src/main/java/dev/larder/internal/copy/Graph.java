package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One direct copy in progress. It copies each object once, which keeps cycles and sharing. */
final class Graph {
  /** Gives the direct copy up. The whole value is then serialized, so that nothing is split. */
  static final class NeedsSerialization extends RuntimeException {
    NeedsSerialization() {
      super(null, null, /* enableSuppression= */ false, /* writableStackTrace= */ false);
    }
  }

  /** A search of so few originals is cheaper than giving each an identity hash. */
  private static final int MOST_SEARCHED = 24;

  private static final int DEEPEST = 400;

  private final PlanFinder plans;

  /** Each original, followed by its copy once there is one. */
  private @Nullable Object[] pairs = new Object[16];

  private @Nullable IdentityHashMap<Object, Integer> places;
  private @Nullable List<List<?>> views;
  private int end;
  private int depth;
  private int repeats;

  private Graph(PlanFinder plans) {
    this.plans = plans;
  }

  static Object copyOf(Object root, Plan plan, PlanFinder plans)
      throws ReflectiveOperationException {
    Graph graph = new Graph(plans);
    Object copy = graph.copy(root, plan);
    if (graph.views != null) {
      graph.views.forEach(graph::requireUnshared);
    }
    return copy;
  }

  @Nullable Object copy(@Nullable Object original) throws ReflectiveOperationException {
    if (original == null || Immutables.isCommon(original)) {
      return original;
    }
    Plan plan = plans.of(original.getClass());
    return plan == Plan.SHARE ? original : copy(original, plan);
  }

  private Object copy(Object original, Plan plan) throws ReflectiveOperationException {
    int place = placeOf(original);
    if (place >= 0) {
      repeats++;
      Object known = pairs[place + 1];
      // A cycle through an object that is made from its contents, such as a record.
      require(known != null);
      return requireNonNull(known);
    }
    require(++depth <= DEEPEST);
    place = add(original);
    Object copy = plan.copy(original, this);
    pairs[place + 1] = copy;
    depth--;
    return copy;
  }

  /** Replaces each element with its copy, and returns whether any differs. */
  boolean copyInPlace(@Nullable Object[] elements) throws ReflectiveOperationException {
    boolean changed = false;
    for (int index = 0; index < elements.length; index++) {
      Object copy = copy(elements[index]);
      if (copy != elements[index]) {
        elements[index] = copy;
        changed = true;
      }
    }
    return changed;
  }

  /** Records the copy of the object at hand. Call it before copying anything else. */
  <T> T started(T copy) {
    pairs[end - 1] = copy;
    return copy;
  }

  /** Returns how often an object was met again; each time, its copy may have been unfinished. */
  int repeats() {
    return repeats;
  }

  /** Notes a list that is backed by a list or an array which cannot be seen. */
  void noteView(List<?> view) {
    if (views == null) {
      views = new ArrayList<>();
    }
    views.add(view);
  }

  boolean isNative(Class<?> type) {
    return plans.isNative(type);
  }

  static void require(boolean copiesDirectly) {
    if (!copiesDirectly) {
      throw new NeedsSerialization();
    }
  }

  /** Anything of a view's length could be what backs it, and would have to back its copy. */
  private void requireUnshared(List<?> view) {
    for (int place = 0; place < end; place += 2) {
      Object other = pairs[place];
      require(!(other instanceof Object[] array && array.length == view.size()));
      require(!(other != view && other instanceof List<?> list && list.size() == view.size()));
    }
  }

  private int placeOf(Object original) {
    if (places != null) {
      return places.getOrDefault(original, -1);
    }
    for (int place = 0; place < end; place += 2) {
      if (pairs[place] == original) {
        return place;
      }
    }
    return -1;
  }

  private int add(Object original) {
    if (end == pairs.length) {
      pairs = Arrays.copyOf(pairs, 3 * end);
    }
    if (end == 2 * MOST_SEARCHED) {
      places = new IdentityHashMap<>(4 * MOST_SEARCHED);
      for (int place = 0; place < end; place += 2) {
        places.put(pairs[place], place);
      }
    }
    if (places != null) {
      places.put(original, end);
    }
    pairs[end] = original;
    end += 2;
    return end - 2;
  }
}
