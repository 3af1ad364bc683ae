package dev.larder.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.ImmutableBiMap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableSortedSet;
import java.io.IOException;
import java.io.Serializable;
import java.util.AbstractMap;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.EnumSet;
import java.util.Hashtable;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Properties;
import java.util.SimpleTimeZone;
import java.util.Stack;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicMarkableReference;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.AtomicStampedReference;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.function.LongBinaryOperator;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@SuppressWarnings({"unchecked", "JdkObsolete", "JavaUtilDate", "UnnecessaryStringBuilder"})
class JdkCopyTest {
  static Stream<Object> containers() {
    Date date = new Date(1);
    List<Date> two = List.of(date, new Date(2));
    Map<Date, Date> map = Map.of(date, date);
    Properties properties = new Properties();
    properties.putAll(map);
    return Stream.of(
        new Vector<>(two),
        filled(new Stack<>(), two),
        new CopyOnWriteArrayList<>(two),
        new CopyOnWriteArraySet<>(two),
        new ConcurrentLinkedQueue<>(two),
        new ConcurrentLinkedDeque<>(two),
        new LinkedTransferQueue<>(two),
        new LinkedBlockingDeque<>(two),
        new ArrayBlockingQueue<>(3, true, two),
        filled(new PriorityQueue<>(Comparator.<Date>reverseOrder()), two),
        filled(new PriorityBlockingQueue<>(), two),
        filled(new ConcurrentSkipListSet<>(Comparator.<Date>reverseOrder()), two),
        filled(
            new TreeSet<>(
                Comparator.comparing((Function<Date, Long> & Serializable) Date::getTime)
                    .reversed()),
            two),
        filled(ConcurrentHashMap.newKeySet(), List.of(date)),
        new TreeSet<>(two).descendingSet(),
        new TreeMap<>(map).headMap(new Date(5)),
        new ConcurrentSkipListMap<>(map),
        new Hashtable<>(map),
        properties,
        Collections.singleton(date),
        Collections.singletonMap(date, date),
        Collections.nCopies(3, date),
        Arrays.asList(date, date),
        ImmutableList.of(date),
        ImmutableList.copyOf(two).subList(0, 1),
        ImmutableSet.copyOf(two),
        ImmutableSortedSet.copyOf(Comparator.reverseOrder(), two),
        ImmutableMultiset.of(date, date),
        ImmutableMap.copyOf(map),
        ImmutableBiMap.copyOf(map),
        ImmutableSortedMap.copyOf(map));
  }

  private static <T> Collection<T> filled(Collection<T> empty, List<T> elements) {
    empty.addAll(elements);
    return empty;
  }

  @ParameterizedTest
  @MethodSource("containers")
  void aContainerKeepsItsClassAndOrderAndSharesNoElement(Object original) {
    Object copy = Copies.of(original);

    assertThat(copy).hasSameClassAs(original).isNotSameAs(original);
    assertThat(Refill.contentsOf(copy)).isEqualTo(Refill.contentsOf(original));
    assertThat(Refill.contentsOf(copy)[0]).isNotSameAs(Refill.contentsOf(original)[0]);
  }

  static Stream<Object> values() {
    LongAdder adder = new LongAdder();
    adder.add(3);
    DoubleAdder fractions = new DoubleAdder();
    fractions.add(0.5);
    return Stream.of(
        new AtomicBoolean(true),
        new AtomicInteger(3),
        new AtomicLong(3),
        new AtomicReference<>("a"),
        new AtomicIntegerArray(new int[] {1, 2}),
        new AtomicLongArray(new long[] {1, 2}),
        new AtomicReferenceArray<>(new String[] {"a", null}),
        adder,
        fractions,
        new LongAccumulator((LongBinaryOperator & Serializable) Math::max, 3),
        new DoubleAccumulator((DoubleBinaryOperator & Serializable) Math::max, 3),
        new StringBuilder("a"),
        new StringBuffer("a"),
        new AbstractMap.SimpleEntry<>("a", 1),
        new AbstractMap.SimpleImmutableEntry<>("a", 1),
        new SimpleTimeZone(1_000, "zone"),
        EnumSet.of(Character.UnicodeScript.LATIN),
        ImmutableListMultimap.of(1, 2, 1, 3),
        HashMultimap.create(ImmutableListMultimap.of(1, 2)));
  }

  @ParameterizedTest
  @MethodSource("values")
  void aValueKeepsItsClassAndState(Object original) {
    assertThat(Copies.of(original))
        .isNotSameAs(original)
        .hasSameClassAs(original)
        .hasToString(original.toString());
  }

  @Test
  void theEmptyCollectionsStayTheOnlyOnes() {
    for (Object empty :
        List.of(
            Collections.emptyList(),
            Collections.emptySortedSet(),
            Collections.emptyNavigableMap(),
            ImmutableList.of())) {
      assertThat(Copies.of(empty)).isSameAs(empty);
    }
  }

  @Test
  void anAtomicReferenceCanCloseACycle() {
    AtomicReference<Object> reference = new AtomicReference<>();
    reference.set(new AtomicReferenceArray<>(new Object[] {reference}));

    AtomicReference<Object> copy = Copies.of(reference);

    assertThat(((AtomicReferenceArray<?>) copy.get()).get(0) == copy).isTrue();
  }

  @Test
  void theAtomicTypesThatAreNotSerializableAreRefused() {
    for (Object atomic :
        List.of(new AtomicStampedReference<>(1, 1), new AtomicMarkableReference<>(1, true))) {
      assertThatThrownBy(() -> Copies.COPIER.apply(atomic)).isInstanceOf(CacheException.class);
    }
  }

  @Test
  void aCalendarSharesNeitherItsTimeNorItsZone() {
    for (String type : List.of("gregory", "buddhist", "japanese")) {
      Calendar original = new Calendar.Builder().setCalendarType(type).setInstant(5).build();
      Object before = original.clone();

      Calendar copy = Copies.of(original);
      assertThat(copy).isEqualTo(original);
      copy.getTimeZone().setRawOffset(1_234);
      copy.add(Calendar.YEAR, 1);

      assertThat(original).isEqualTo(before);
    }
  }

  @Test
  void aBoundedQueueKeepsItsBound() {
    assertThat(Copies.of(new LinkedBlockingQueue<>(3)).remainingCapacity()).isEqualTo(3);
  }

  @Test
  void anExceptionKeepsItsTraceItsCauseAndWhatItSuppressed() {
    Exception original = new IllegalStateException("outer", new IOException("inner"));
    original.addSuppressed(original.getCause());

    Exception copy = Copies.of(original);

    assertThat(copy).hasMessage("outer").hasRootCauseMessage("inner");
    assertThat(copy.getStackTrace()).isEqualTo(original.getStackTrace());
    assertThat(copy.getSuppressed()[0]).isSameAs(copy.getCause()).isNotSameAs(original.getCause());
  }
}
