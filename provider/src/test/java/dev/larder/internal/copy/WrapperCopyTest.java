package dev.larder.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.lang.reflect.Method;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@SuppressWarnings({"unchecked", "JdkObsolete"})
class WrapperCopyTest {
  /** Each factory of {@link Collections} that wraps, with each of the backings that it takes. */
  static Stream<Object[]> wrappers() throws Exception {
    List<Object[]> cases = new ArrayList<>();
    for (Method factory : Collections.class.getMethods()) {
      if (factory.getName().matches("(unmodifiable|synchronized|checked).*|asLifoQueue")) {
        List<Object> backings =
            List.of(
                new ArrayList<>(List.of("b", "a")),
                new LinkedList<>(List.of("b", "a")),
                new LinkedHashSet<>(List.of("b", "a")),
                new TreeSet<>(List.of("b", "a")),
                new LinkedHashMap<>(Map.of("b", "a")),
                new TreeMap<>(Map.of("b", "a")));
        for (Object backing : backings) {
          if (factory.getParameterTypes()[0].isInstance(backing)) {
            Object[] arguments = {backing, String.class, String.class};
            Object wrapper =
                factory.invoke(null, Arrays.copyOf(arguments, factory.getParameterCount()));
            cases.add(new Object[] {wrapper.getClass().getSimpleName(), wrapper, backing});
          }
        }
      }
    }
    return cases.stream();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("wrappers")
  void aWrapperKeepsItsClassAndWrapsTheCopyOfItsBacking(
      String name, Object wrapper, Object backing) {
    Object[] reversed = Copies.together(backing, wrapper);
    for (Object[] copy :
        List.of(Copies.together(wrapper, backing), new Object[] {reversed[1], reversed[0]})) {
      assertThat(copy[0]).hasSameClassAs(wrapper).hasToString(wrapper.toString());
      (copy[1] instanceof Map<?, ?> map ? map.keySet() : (Collection<?>) copy[1]).clear();
      assertThat(Refill.contentsOf(copy[0])).as(name).isEmpty();
    }
    assertThat(Refill.contentsOf(wrapper)).isNotEmpty();
  }

  @Test
  void whatIsWrappedBehavesAsItDid() {
    var anyCase = new TreeMap<String, Integer>(String.CASE_INSENSITIVE_ORDER);
    anyCase.put("Key", 1);
    assertThat(Copies.of(Collections.unmodifiableMap(anyCase)).get("KEY")).isEqualTo(1);

    var identical = new IdentityHashMap<Object, Integer>();
    identical.put(new ArrayList<>(), 1);
    identical.put(new ArrayList<>(), 2);
    assertThat(Copies.of(Collections.unmodifiableMap(identical))).hasSize(2);

    var byUse = new LinkedHashMap<String, Integer>(4, 0.75f, true);
    List.of("a", "b").forEach(key -> byUse.put(key, 1));
    Map<String, Integer> used = Copies.of(Collections.unmodifiableMap(byUse));
    assertThat(used.get("a")).isEqualTo(1);
    assertThat(used.keySet()).containsExactly("b", "a");

    var units = new EnumMap<>(Map.of(TimeUnit.DAYS, 1));
    Map<TimeUnit, Integer> locked = Copies.of(Collections.synchronizedMap(units));
    locked.put(TimeUnit.SECONDS, 2);
    assertThat(locked.keySet()).containsExactly(TimeUnit.SECONDS, TimeUnit.DAYS);
  }

  static Stream<Object> unchanging() {
    List<String> letters = List.of("c", "a", "b");
    Map<String, Integer> numbers = Map.of("c", 1, "a", 2);
    return Stream.of(
        Collections.unmodifiableList(new ArrayList<>(letters)),
        Collections.unmodifiableList(letters),
        Collections.unmodifiableSet(new LinkedHashSet<>(letters)),
        Collections.unmodifiableSet(new TreeSet<>(letters)),
        Collections.unmodifiableSet(EnumSet.of(TimeUnit.DAYS)),
        Collections.unmodifiableMap(new LinkedHashMap<>(numbers)),
        Collections.unmodifiableMap(new TreeMap<>(numbers)));
  }

  @ParameterizedTest
  @MethodSource("unchanging")
  void readsShareWhatCannotChangeAndNobodyCanTell(Object original) throws IOException {
    Object kept = Copies.COPIER.copyToKeep(original);
    Object read = Copies.COPIER.apply(kept);

    assertThat(Frozen.within(read)).isNotNull().isSameAs(Frozen.behind(kept));
    assertThat(read)
        .isEqualTo(original)
        .hasSameClassAs(original)
        .hasSameHashCodeAs(original)
        .hasToString(original.toString());
    assertThat(serialized(kept)).isEqualTo(serialized(Copies.COPIER.apply(original)));
    assertThat(Copies.of(read)).isEqualTo(original);
  }

  private static byte[] serialized(Object object) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(object);
    }
    return bytes.toByteArray();
  }

  @Test
  void readsShareNothingThatCanChange() {
    var byUse = new LinkedHashMap<String, Integer>(4, 0.75f, true);
    byUse.putAll(Map.of("a", 1, "b", 2));
    for (Object original :
        List.of(
            Collections.unmodifiableMap(byUse),
            Collections.unmodifiableMap(Map.of(1, new int[0])),
            Collections.unmodifiableSet(new TreeSet<>(new Specimens.ByNumber())),
            Collections.unmodifiableList(Arrays.asList(1)))) {
      assertThat(Frozen.behind(Copies.COPIER.copyToKeep(original))).isNull();
    }
  }

  @Test
  void aCheckedWrapperKeepsItsClasses() {
    List<Class<?>> classes = List.of(Integer.class, Number.class, String.class, Object.class);
    for (Class<?> keys : classes) {
      for (Class<?> values : classes) {
        var map =
            Copies.of(
                Collections.checkedMap(
                    new HashMap<>(), (Class<Object>) keys, (Class<Object>) values));
        for (Object key : List.of(1, 1L, "1")) {
          for (Object value : List.of(1, 1L, "1")) {
            assertThat(catchThrowable(() -> map.put(key, value)) == null)
                .isEqualTo(keys.isInstance(key) && values.isInstance(value));
          }
        }
      }
    }
    Collection<?> numbers = Copies.of(Collections.checkedList(new ArrayList<>(), Integer.class));
    assertThatThrownBy(() -> ((Collection<Object>) numbers).add(1L))
        .isInstanceOf(ClassCastException.class);
  }

  @Test
  void aBackingThatReplacesItselfStaysConnectedInEitherOrder() {
    EnumSet<TimeUnit> units = EnumSet.of(TimeUnit.DAYS);
    Set<TimeUnit> view = Collections.unmodifiableSet(units);
    Object[] viewFirst = Copies.together(view, units);
    Object[] viewLast = Copies.together(units, view);
    Object[] viewsOnly = Copies.together(view, Collections.synchronizedSet(units));

    Stream.of(viewFirst[1], viewLast[0], viewsOnly[1]).forEach(set -> ((Set<?>) set).clear());

    assertThat(List.of(viewFirst[0], viewLast[1], viewsOnly[0])).containsOnly(Set.of());
    assertThat(Copies.of(view)).containsExactly(TimeUnit.DAYS);
  }

  @Test
  void aWrapperOfAWrapperKeepsItsLock() {
    List<String> locked = Collections.synchronizedList(new ArrayList<>());
    Object[] copy = Copies.together(Collections.unmodifiableList(locked), locked);

    ((List<String>) copy[1]).add("a");

    assertThat(copy[0]).isEqualTo(List.of("a"));
  }

  @Test
  void immutableCollectionsAreCopiedBehindAWrapper() {
    Date date = Date.from(Instant.EPOCH);
    for (List<Date> list :
        List.of(List.of(date), Stream.of(date, null).toList(), ImmutableList.of(date))) {
      List<Date> copy = Copies.of(Collections.unmodifiableList(list));
      assertThat(copy).isEqualTo(list);
      assertThat(copy.get(0)).isNotSameAs(date);
    }
    assertThat(Copies.of(Collections.unmodifiableMap(Map.of(1, date)))).isEqualTo(Map.of(1, date));
  }

  @Test
  void aWrappedSublistOfAnyLengthIsCopiedWhateverLiesBesideIt() {
    for (List<Integer> all :
        List.of(
            new ArrayList<>(List.of(1, 2, 3)),
            new LinkedList<>(List.of(1, 2, 3)),
            List.of(1, 2, 3))) {
      for (int length = 0; length <= 3; length++) {
        List<Integer> page = Collections.unmodifiableList(all.subList(0, length));
        Object[] copy =
            Copies.together(page, all, new Copies.Hooked(page), new Copies.Opaque(page));

        assertThat(copy[0]).isEqualTo(page).hasSameClassAs(page);
        assertThat(((Copies.Hooked) copy[2]).part).isSameAs(copy[0]);
        assertThat(((Copies.Opaque) copy[3]).part).isSameAs(copy[0]);
      }
    }
  }

  @Test
  void aListThatComputesItsElementsIsCopiedAsThoseElements() {
    List<Integer> doubled = Lists.transform(Arrays.asList(1, 2), number -> 2 * number);

    assertThat(Copies.of(Collections.unmodifiableList(doubled))).containsExactly(2, 4);
  }

  @Test
  void aWrappedViewOfAMapFollowsThatMapIfTheValueHoldsIt() {
    Map<String, Integer> map = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    map.put("Key", 1);
    Set<String> keys = Collections.unmodifiableSet(map.keySet());
    assertThat(Copies.of(keys).contains("KEY")).isTrue();

    Object[] copy = Copies.together(keys, Collections.unmodifiableCollection(map.values()), map);
    ((Map<String, Integer>) copy[2]).put("more", 2);

    assertThat((Set<String>) copy[0]).containsExactly("Key", "more");
    assertThat((Collection<Integer>) copy[1]).containsExactly(1, 2);
  }

  @Test
  void aBareViewIsRefusedWhateverItsLength() {
    for (Map<Integer, Integer> map :
        List.of(new HashMap<Integer, Integer>(), new HashMap<>(Map.of(1, 1)))) {
      List<Integer> list = new ArrayList<>(map.keySet()).subList(0, map.size());
      for (Object view :
          List.of(list, map.keySet(), map.values(), Collections.unmodifiableSet(map.entrySet()))) {
        assertThatThrownBy(
                () -> Copies.COPIER.apply(List.of(Collections.unmodifiableList(list), view)))
            .isInstanceOf(CacheException.class);
      }
    }
  }

  @Test
  void aRefusalNamesTheObstacleAndNotAWrappedSublist() {
    List<?> page = Collections.unmodifiableList(new ArrayList<>().subList(0, 0));

    assertThatThrownBy(() -> Copies.COPIER.apply(List.of(page, Optional.empty())))
        .hasMessageContaining("java.util.Optional is not Serializable");
  }

  @Test
  void aSetFromAMapKeepsTheKindOfItsMap() {
    Set<Object> identical = Collections.newSetFromMap(new IdentityHashMap<>());
    identical.add(new ArrayList<>());
    identical.add(new ArrayList<>());

    Set<Object> copy = Copies.of(identical);

    assertThat(copy.add(new ArrayList<>())).isTrue();
    assertThat(copy).hasSize(3);
  }

  @Test
  void aSynchronizedWrapperIsLockedWhileItIsCopied() {
    List<Object> backing = new ArrayList<>();
    List<Object> locked = Collections.synchronizedList(backing);
    AtomicBoolean held = new AtomicBoolean();
    backing.add(new HookCopyTest.Spy(() -> held.set(Thread.holdsLock(locked))));

    assertThat((List<?>) Copies.COPIER.apply(locked)).hasSize(1);
    assertThat(held).isTrue();
  }
}
