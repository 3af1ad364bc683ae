package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.Stack;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plans for the JDK's collections and maps that hold their contents themselves. */
@SuppressWarnings("JdkObsolete") // whatever users store has to be copied
final class CollectionPlans {
  private CollectionPlans() {}

  static void addTo(PlanTable plans) {
    addSequences(plans);
    addKeyed(plans);
    addFixed(plans);
  }

  private static void addSequences(PlanTable plans) {
    plans.add(ArrayList.class, (list, graph) -> fill(list, new ArrayList<>(list.size()), graph));
    plans.add(LinkedList.class, (list, graph) -> fill(list, new LinkedList<>(), graph));
    plans.add(
        ArrayDeque.class, (queue, graph) -> fill(queue, new ArrayDeque<>(queue.size()), graph));
    plans.add(Vector.class, (list, graph) -> fillAtOnce(list, new Vector<>(), graph));
    plans.add(Stack.class, (list, graph) -> fillAtOnce(list, new Stack<>(), graph));
    plans.add(
        CopyOnWriteArrayList.class,
        (list, graph) -> fillAtOnce(list, new CopyOnWriteArrayList<>(), graph));
    plans.add(
        ConcurrentLinkedQueue.class,
        (queue, graph) -> fillAtOnce(queue, new ConcurrentLinkedQueue<>(), graph));
    plans.add(
        ConcurrentLinkedDeque.class,
        (queue, graph) -> fillAtOnce(queue, new ConcurrentLinkedDeque<>(), graph));
    plans.add(
        LinkedTransferQueue.class,
        (queue, graph) -> fillAtOnce(queue, new LinkedTransferQueue<>(), graph));
  }

  private static void addKeyed(PlanTable plans) {
    plans.add(
        HashSet.class, (set, graph) -> fillKeyed(set, new HashSet<>(roomFor(set.size())), graph));
    plans.add(
        LinkedHashSet.class,
        (set, graph) -> fillKeyed(set, new LinkedHashSet<>(roomFor(set.size())), graph));
    plans.add(
        CopyOnWriteArraySet.class,
        (set, graph) -> fillKeyed(set, new CopyOnWriteArraySet<>(), graph));
    plans.add(
        PriorityQueue.class,
        (queue, graph) ->
            fillKeyed(queue, new PriorityQueue<>(copyOrder(queue.comparator(), graph)), graph));
    plans.add(
        PriorityBlockingQueue.class,
        (queue, graph) ->
            fillKeyed(
                queue,
                new PriorityBlockingQueue<>(1, copyOrder(queue.comparator(), graph)),
                graph));
    plans.add(
        ConcurrentSkipListSet.class,
        (set, graph) ->
            fillKeyed(set, new ConcurrentSkipListSet<>(copyOrder(set.comparator(), graph)), graph));
    plans.add(
        ConcurrentSkipListMap.class,
        (map, graph) ->
            fillKeyed(map, new ConcurrentSkipListMap<>(copyOrder(map.comparator(), graph)), graph));
    plans.add(
        ConcurrentHashMap.class,
        (map, graph) -> fillKeyed(map, new ConcurrentHashMap<>(map.size()), graph));
    plans.add(ConcurrentHashMap.KeySetView.class, CollectionPlans::copyKeySet);
    plans.add(TreeSet.class, CollectionPlans::copySortedSet);
    plans.add(TreeMap.class, CollectionPlans::copySortedMap);

    // Only a clone has the load factor, the access order or the key type of its original.
    plans.add(HashMap.class, (map, graph) -> deepen((Map<?, ?>) map.clone(), graph));
    plans.add(LinkedHashMap.class, (map, graph) -> deepen((Map<?, ?>) map.clone(), graph));
    plans.add(Hashtable.class, (map, graph) -> deepen((Map<?, ?>) map.clone(), graph));
    plans.add(IdentityHashMap.class, (map, graph) -> deepen((Map<?, ?>) map.clone(), graph));
    plans.add(
        EnumMap.class,
        (map, graph) ->
            isNative(map.keySet(), graph)
                ? deepen(map.clone(), graph)
                : StreamPlan.INSTANCE.copy(map, graph));
  }

  private static void addFixed(PlanTable plans) {
    plans.addAwaited(List.of(), CollectionPlans::copyFixedList);
    plans.addAwaited(List.of(1), CollectionPlans::copyFixedList);
    plans.addAwaited(Set.of(), CollectionPlans::copyFixedSet);
    plans.addAwaited(Set.of(1), CollectionPlans::copyFixedSet);
    plans.addAwaited(Map.of(), CollectionPlans::copyFixedMap);
    plans.addAwaited(Map.of(1, 1), CollectionPlans::copyFixedMap);
    plans.addLike(
        Collections.singletonList(1),
        (list, graph) -> Collections.singletonList(graph.copy(list.get(0))));
    plans.addLike(
        Collections.singleton(1),
        (set, graph) -> Collections.singleton(graph.copy(set.iterator().next())));
    plans.addLike(
        Collections.singletonMap(1, 1),
        (map, graph) -> {
          @Nullable Object[] entry = Refill.contentsOf(map);
          return Collections.singletonMap(graph.copy(entry[0]), graph.copy(entry[1]));
        });
    plans.addLike(
        Collections.nCopies(1, 1),
        (list, graph) ->
            Collections.nCopies(list.size(), list.isEmpty() ? null : graph.copy(list.get(0))));
  }

  private static int roomFor(int size) {
    return size + size / 3 + 1;
  }

  private static Object fill(
      Collection<?> original, Collection<@Nullable Object> empty, Graph graph) throws Exception {
    graph.started(empty);
    for (Object element : original) {
      empty.add(graph.copy(element));
    }
    return empty;
  }

  /** For a collection that other threads may be changing. */
  private static Object fillAtOnce(
      Collection<?> original, Collection<@Nullable Object> empty, Graph graph) throws Exception {
    graph.started(empty);
    @Nullable Object[] elements = original.toArray();
    graph.copyInPlace(elements);
    empty.addAll(Arrays.asList(elements));
    return empty;
  }

  private static Object fillKeyed(Object original, Object empty, Graph graph) throws Exception {
    Refill.fill(graph.started(empty), Refill.contentsOf(original), graph);
    return empty;
  }

  /** Makes a shallow copy deep. It is emptied first, lest a cycle show the originals in it. */
  private static Object deepen(Map<?, ?> shallow, Graph graph) throws Exception {
    for (Map.Entry<?, ?> entry : shallow.entrySet()) {
      if (!graph.shares(entry.getKey()) || !graph.shares(entry.getValue())) {
        @Nullable Object[] contents = Refill.contentsOf(shallow);
        shallow.clear();
        Refill.fill(graph.started(shallow), contents, graph);
        break;
      }
    }
    return shallow;
  }

  @SuppressWarnings("unchecked")
  private static Object copyKeySet(ConcurrentHashMap.KeySetView<?, ?> keys, Graph graph)
      throws Exception {
    var map = (ConcurrentHashMap<Object, Object>) requireNonNull(graph.copy(keys.getMap()));
    Object mapped = graph.copy(keys.getMappedValue());
    return mapped == null ? map.keySet() : map.keySet(mapped);
  }

  /**
   * Like serialization, this compares no keys: a cycle may have left them unfinished. A tree takes
   * the contents of another that has its comparator in the order given.
   */
  private static Object copySortedSet(SortedSet<?> set, Graph graph) throws Exception {
    var copy = graph.started(new TreeSet<@Nullable Object>(copyOrder(set.comparator(), graph)));
    @Nullable Object[] elements = set.toArray();
    graph.copyInPlace(elements);
    copy.addAll(
        new TreeSet<@Nullable Object>(copy.comparator()) {
          @Override
          public int size() {
            return elements.length;
          }

          @Override
          public Iterator<@Nullable Object> iterator() {
            return Arrays.<@Nullable Object>asList(elements).iterator();
          }
        });
    return copy;
  }

  private static Object copySortedMap(SortedMap<?, ?> map, Graph graph) throws Exception {
    var copy = graph.started(new TreeMap<Object, Object>(copyOrder(map.comparator(), graph)));
    List<Map.Entry<Object, Object>> entries = new ArrayList<>(map.size());
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      entries.add(
          new AbstractMap.SimpleEntry<>(graph.copy(entry.getKey()), graph.copy(entry.getValue())));
    }
    copy.putAll(
        new TreeMap<Object, Object>(copy.comparator()) {
          @Override
          public int size() {
            return entries.size();
          }

          @Override
          public Set<Map.Entry<Object, Object>> entrySet() {
            return new AbstractSet<>() {
              @Override
              public int size() {
                return entries.size();
              }

              @Override
              public Iterator<Map.Entry<Object, Object>> iterator() {
                return entries.iterator();
              }
            };
          }
        });
    return copy;
  }

  @SuppressWarnings("unchecked")
  private static @Nullable Comparator<@Nullable Object> copyOrder(
      @Nullable Comparator<?> order, Graph graph) throws Exception {
    Object copy = graph.copy(order);
    if (copy != order) {
      graph.settle();
    }
    return (Comparator<@Nullable Object>) copy;
  }

  static @Nullable Object copyEnumSet(EnumSet<?> set, Graph graph) throws Exception {
    return isNative(set.isEmpty() ? EnumSet.complementOf(set) : set, graph)
        ? set.clone()
        : StreamPlan.INSTANCE.copy(set, graph);
  }

  private static boolean isNative(Set<?> constants, Graph graph) {
    return constants.isEmpty() || graph.shares(constants.iterator().next());
  }

  private static Object copyFixedList(List<?> list, Graph graph) throws Exception {
    Object[] elements = list.toArray();
    if (!graph.copyInPlace(elements)) {
      return list;
    }
    // A list from a stream is of the same class, but allows nulls; copyOf tells the two apart.
    boolean allowsNulls = Arrays.asList(elements).contains(null) || List.copyOf(list) != list;
    return allowsNulls ? Stream.of(elements).toList() : List.of(elements);
  }

  private static Object copyFixedSet(Set<?> set, Graph graph) throws Exception {
    Object[] elements = set.toArray();
    if (!graph.copyInPlace(elements)) {
      return set;
    }
    graph.settle();
    return Set.of(elements);
  }

  private static Object copyFixedMap(Map<?, ?> map, Graph graph) throws Exception {
    @Nullable Object[] contents = Refill.contentsOf(map);
    if (!graph.copyInPlace(contents)) {
      return map;
    }
    if (!map.keySet().stream().allMatch(graph::shares)) {
      graph.settle();
    }
    Map.Entry<?, ?>[] entries = new Map.Entry<?, ?>[map.size()];
    Arrays.setAll(entries, index -> Map.entry(contents[2 * index], contents[2 * index + 1]));
    return Map.ofEntries(entries);
  }
}
