package dev.larder.internal.copy;

import java.lang.reflect.Array;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** PlanFinder for arrays and the JDK's own classes, whose fields are out of reach. */
@SuppressWarnings({"JdkObsolete", "JavaUtilDate"}) // whatever users store has to be copied
final class JdkPlans {
  private static final Map<Class<?>, Plan> PLANS = new HashMap<>();

  /** By name, since {@code java.sql} may be absent. No other loader may define these. */
  private static final Set<String> DATES =
      Set.of("java.util.Date", "java.sql.Date", "java.sql.Time", "java.sql.Timestamp");

  static {
    for (Object singleton :
        List.of(
            Collections.emptyList(),
            Collections.emptySet(),
            Collections.emptyMap(),
            Comparator.reverseOrder(),
            String.CASE_INSENSITIVE_ORDER)) {
      PLANS.put(singleton.getClass(), Plan.SHARE);
    }
    add(Class.class, JdkPlans::shareClass);
    add(BitSet.class, (bits, graph) -> BitSet.valueOf(bits.toLongArray()));

    add(ArrayList.class, (list, graph) -> fill(list, new ArrayList<>(list.size()), graph));
    add(LinkedList.class, (list, graph) -> fill(list, new LinkedList<>(), graph));
    add(ArrayDeque.class, (queue, graph) -> fill(queue, new ArrayDeque<>(queue.size()), graph));
    add(HashSet.class, (set, graph) -> fill(set, new HashSet<>(roomFor(set.size())), graph));
    add(
        LinkedHashSet.class,
        (set, graph) -> fill(set, new LinkedHashSet<>(roomFor(set.size())), graph));
    add(TreeSet.class, JdkPlans::copySortedSet);

    // Only a clone has the load factor, the access order or the key type of its original.
    add(HashMap.class, (map, graph) -> refill((Map<?, ?>) map.clone(), graph));
    add(LinkedHashMap.class, (map, graph) -> refill((Map<?, ?>) map.clone(), graph));
    add(EnumMap.class, (map, graph) -> refill(map.clone(), graph));
    add(
        ConcurrentHashMap.class,
        (map, graph) -> refill(new ConcurrentHashMap<>((Map<?, ?>) map), graph));
    add(TreeMap.class, JdkPlans::copySortedMap);
    addLike(EnumSet.noneOf(Thread.State.class), JdkPlans::copyEnumSet);

    addLike(List.of(), JdkPlans::copyFixedList);
    addLike(List.of(1), JdkPlans::copyFixedList);
    addLike(Set.of(), JdkPlans::copyFixedSet);
    addLike(Set.of(1), JdkPlans::copyFixedSet);
    addLike(Map.of(), JdkPlans::copyFixedMap);
    addLike(Map.of(1, 1), JdkPlans::copyFixedMap);
    addLike(
        Collections.singletonList(1),
        (list, graph) -> Collections.singletonList(graph.copy(list.get(0))));
    addLike(Arrays.asList(), JdkPlans::copyView);
    addLike(
        Collections.unmodifiableList(new ArrayList<>()),
        (list, graph) -> Collections.unmodifiableList(copyView(list, graph)));
  }

  private JdkPlans() {}

  /** Returns null if the class has to be looked into. */
  static @Nullable Plan of(Class<?> type) {
    if (Immutables.has(type) || Enum.class.isAssignableFrom(type)) {
      return Plan.SHARE;
    }
    if (type.isArray()) {
      return type.getComponentType().isPrimitive()
          ? (array, graph) -> copyPrimitives(array)
          : JdkPlans::copyArray;
    }
    return DATES.contains(type.getName())
        ? (date, graph) -> ((Date) date).clone()
        : PLANS.get(type);
  }

  @FunctionalInterface
  private interface TypedPlan<T> {
    Object copy(T original, Graph graph) throws ReflectiveOperationException;
  }

  private static <T> void add(Class<T> type, TypedPlan<T> plan) {
    PLANS.put(type, (original, graph) -> plan.copy(type.cast(original), graph));
  }

  /** For classes that have no public name. */
  @SuppressWarnings("unchecked")
  private static <T> void addLike(T example, TypedPlan<T> plan) {
    add((Class<T>) example.getClass(), plan);
  }

  private static Object shareClass(Class<?> type, Graph graph) {
    Graph.require(graph.isNative(type));
    return type;
  }

  private static Object copyPrimitives(Object array) {
    int length = Array.getLength(array);
    Object copy = Array.newInstance(array.getClass().getComponentType(), length);
    System.arraycopy(array, 0, copy, 0, length);
    return copy;
  }

  private static Object copyArray(Object array, Graph graph) throws ReflectiveOperationException {
    Object[] copy = graph.started(((Object[]) array).clone());
    graph.copyInPlace(copy);
    return copy;
  }

  private static int roomFor(int size) {
    return size + size / 3 + 1;
  }

  private static Object fill(
      Collection<?> original, Collection<@Nullable Object> empty, Graph graph)
      throws ReflectiveOperationException {
    graph.started(empty);
    for (Object element : original) {
      empty.add(graph.copy(element));
    }
    return empty;
  }

  /** Makes a shallow copy deep. It is emptied first, lest a cycle show the originals in it. */
  @SuppressWarnings("unchecked")
  private static Object refill(Map<?, ?> shallow, Graph graph) throws ReflectiveOperationException {
    var copy = (Map<@Nullable Object, @Nullable Object>) graph.started(shallow);
    if (holdsOnlyCommonImmutables(copy)) {
      return copy;
    }
    @Nullable Object[] contents = flatten(copy);
    copy.clear();
    for (int index = 0; index < contents.length; index += 2) {
      copy.put(graph.copy(contents[index]), graph.copy(contents[index + 1]));
    }
    return copy;
  }

  private static boolean holdsOnlyCommonImmutables(Map<?, ?> map) {
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      if (!Immutables.isCommon(entry.getKey()) || !Immutables.isCommon(entry.getValue())) {
        return false;
      }
    }
    return true;
  }

  private static @Nullable Object[] flatten(Map<?, ?> map) {
    @Nullable Object[] contents = new Object[2 * map.size()];
    int index = 0;
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      contents[index++] = entry.getKey();
      contents[index++] = entry.getValue();
    }
    return contents;
  }

  private static Object copySortedSet(SortedSet<?> set, Graph graph)
      throws ReflectiveOperationException {
    var copy = new TreeSet<>(copyOrder(set.comparator(), graph));
    for (Object element : set) {
      Object key = copyFinished(element, graph);
      Graph.require(copy.add(key) && copy.last() == key);
    }
    return copy;
  }

  private static Object copySortedMap(SortedMap<?, ?> map, Graph graph)
      throws ReflectiveOperationException {
    var copy = new TreeMap<@Nullable Object, @Nullable Object>(copyOrder(map.comparator(), graph));
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      Object key = copyFinished(entry.getKey(), graph);
      copy.put(key, graph.copy(entry.getValue()));
      Graph.require(copy.lastKey() == key);
    }
    Graph.require(copy.size() == map.size());
    return copy;
  }

  @SuppressWarnings("unchecked")
  private static @Nullable Comparator<@Nullable Object> copyOrder(
      @Nullable Comparator<?> order, Graph graph) throws ReflectiveOperationException {
    return (Comparator<@Nullable Object>) copyFinished(order, graph);
  }

  /**
   * Serialization compares no keys, so it can sort what a cycle has left unfinished; this cannot.
   */
  private static @Nullable Object copyFinished(@Nullable Object original, Graph graph)
      throws ReflectiveOperationException {
    int repeats = graph.repeats();
    Object copy = graph.copy(original);
    Graph.require(graph.repeats() == repeats);
    return copy;
  }

  private static Object copyEnumSet(EnumSet<?> set, Graph graph)
      throws ReflectiveOperationException {
    // The constants are shared, once their class has been checked.
    graph.copyInPlace((set.isEmpty() ? EnumSet.complementOf(set) : set).toArray());
    return set.clone();
  }

  private static Object copyFixedList(List<?> list, Graph graph)
      throws ReflectiveOperationException {
    Object[] elements = list.toArray();
    if (!graph.copyInPlace(elements)) {
      return list;
    }
    // A list from a stream is of the same class, but allows nulls; copyOf tells the two apart.
    boolean allowsNulls = Arrays.asList(elements).contains(null) || List.copyOf(list) != list;
    return allowsNulls ? Stream.of(elements).toList() : List.of(elements);
  }

  private static Object copyFixedSet(Set<?> set, Graph graph) throws ReflectiveOperationException {
    Object[] elements = set.toArray();
    return graph.copyInPlace(elements) ? Set.of(elements) : set;
  }

  private static Object copyFixedMap(Map<?, ?> map, Graph graph)
      throws ReflectiveOperationException {
    @Nullable Object[] contents = flatten(map);
    if (!graph.copyInPlace(contents)) {
      return map;
    }
    Map.Entry<?, ?>[] entries = new Map.Entry<?, ?>[map.size()];
    Arrays.setAll(entries, index -> Map.entry(contents[2 * index], contents[2 * index + 1]));
    return Map.ofEntries(entries);
  }

  private static List<?> copyView(List<?> view, Graph graph) throws ReflectiveOperationException {
    graph.noteView(view);
    Object[] elements = view.toArray();
    graph.copyInPlace(elements);
    return Arrays.asList(elements);
  }
}
