package dev.larder.jackson;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Lists;
import dev.larder.jackson.Samples.Box;
import dev.larder.jackson.Samples.Circle;
import dev.larder.jackson.Samples.Customer;
import dev.larder.jackson.Samples.Entity;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.cache.Cache;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;

class RoundTripTest extends Fixture {
  @SuppressWarnings("unchecked")
  private static <T> T through(Cache<Object, Object> cache, T value) {
    cache.put(1, value);
    return (T) cache.get(1);
  }

  @Test
  void everySampleComesBackEqualAloneAndInAField() {
    var cache = open();
    SoftAssertions each = new SoftAssertions();
    for (Object sample : Samples.all()) {
      each.assertThatCode(
              () -> {
                assertThat(through(cache, sample)).isEqualTo(sample);
                assertThat(through(cache, new Box<>(sample)).content()).isEqualTo(sample);
              })
          .doesNotThrowAnyException();
    }
    each.assertAll();
    assertThat(logs.lines()).isEmpty();
  }

  static final class Circles extends ArrayList<Circle> {}

  @Test
  @SuppressWarnings("JdkObsolete")
  void aClassThatACallerCanNameIsKept() {
    var cache = open(c -> c.setAllowedClasses("dev.larder.**, com.google.common.collect.*"));
    Circles circles = new Circles();
    circles.add(new Circle(1));
    List<Object> values = new ArrayList<>(Samples.scalars());
    values.addAll(Samples.arrays());
    values.addAll(
        List.of(
            circles,
            new LinkedList<>(List.of(1L)),
            new CopyOnWriteArrayList<>(List.of(1L)),
            new LinkedHashSet<>(List.of(2L, 1L)),
            new TreeMap<>(Map.of(1L, 2L)),
            ImmutableList.of(new Circle(1), 2L),
            ImmutableSortedSet.reverseOrder().add(1L, 2L).build(),
            ImmutableMap.of(1L, new Circle(1), 2L, 3L)));

    for (Object value : values) {
      assertThat(through(cache, value)).isEqualTo(value).hasSameClassAs(value);
    }
    assertThat(through(cache, new ArrayDeque<>(List.of(2L, 1L)))).containsExactly(2L, 1L);
  }

  @Test
  void aCollectionKeepsItsOrderAndWhetherItCanBeChanged() {
    var cache = open();
    PriorityQueue<Long> queue = new PriorityQueue<>(Comparator.reverseOrder());
    queue.addAll(List.of(1L, 3L, 2L));
    Set<Long> keys = ConcurrentHashMap.newKeySet();
    Set<Long> fixed =
        through(cache, Collections.unmodifiableSet(new LinkedHashSet<>(List.of(9L, 1L, 5L))));

    assertThat(fixed).containsExactly(9L, 1L, 5L);
    assertThatThrownBy(fixed::clear).isInstanceOf(UnsupportedOperationException.class);
    assertThat(through(cache, queue).poll()).isEqualTo(3L);
    assertThat(through(cache, keys).add(1L)).isTrue();
    assertThat(through(cache, Collections.synchronizedList(new ArrayList<>())).add(1)).isTrue();
    assertThat(through(cache, new TreeSet<>(Set.of(1, 2)).descendingSet())).containsExactly(2, 1);
  }

  @SuppressWarnings("ArrayRecordComponent")
  record Views(
      List<Long> list,
      Collection<? extends Number> values,
      NavigableSet<Long> sorted,
      Iterable<Long> iterable,
      Serializable serializable,
      Comparable<?> comparable,
      List<Long>[] lists,
      byte[] bytes,
      Object[] covariant) {}

  @Test
  @SuppressWarnings("unchecked")
  void aFieldOfAnyDeclaredTypeKeepsItsContents() {
    Views views =
        new Views(
            Lists.transform(List.of(1), Long::valueOf),
            new HashMap<>(Map.of(1, 2L)).values(),
            Collections.unmodifiableNavigableSet(new TreeSet<>(Set.of(3L))),
            List.of(4L),
            (Serializable) List.of(5L),
            6L,
            new List[] {List.of(7L)},
            new byte[] {8},
            new Long[] {9L});

    Views back = through(open(), views);

    assertThat(back).usingRecursiveComparison().isEqualTo(views);
    assertThat(back.covariant()).isInstanceOf(Long[].class);
  }

  static final class Money {
    private final long cents;
    private final String currency;

    public Money(long cents, String currency) {
      this.cents = cents;
      this.currency = currency;
    }

    @Override
    public String toString() {
      return cents + currency;
    }
  }

  @SuppressWarnings("DoNotCallSuggester")
  record Derived(String getName, List<Long> items) implements Iterable<Long> {
    public Derived getTwin() {
      return new Derived(getName, items);
    }

    public boolean isEmpty() {
      throw new IllegalStateException();
    }

    @Override
    public Iterator<Long> iterator() {
      return items.iterator();
    }
  }

  @Test
  void aClassIsItsFieldsAndMayBeMadeByItsConstructor() {
    var cache = open();
    Derived derived = new Derived("a", List.of(1L));

    assertThat(through(cache, new Money(5, "EUR"))).hasToString("5EUR");
    assertThat((Object) through(cache, derived)).isEqualTo(derived);
  }

  record Pair<K, V>(K key, V value) implements Map.Entry<K, V> {
    @Override
    public K getKey() {
      return key;
    }

    @Override
    public V getValue() {
      return value;
    }

    @Override
    public V setValue(V other) {
      throw new UnsupportedOperationException();
    }
  }

  static final class QueryBuilder {
    private Object limit;
  }

  @Test
  void aClassThatJacksonCouldTakeForSomethingElseIsStillItsFields() {
    var cache = open(c -> c.setAllowedClasses("*"));
    QueryBuilder query = new QueryBuilder();
    query.limit = 1L;
    List<Object> values = List.of(new Pair<>(1L, 2L), Path.of("a"), StandardCharsets.UTF_8);

    assertThat(through(cache, query).limit).isEqualTo(1L);
    assertThat(through(cache, values)).isEqualTo(values);
  }

  @Test
  void largeAndDeepValuesFitUpToTheTiersLimits() {
    var cache = open();
    Object deep = "end";
    for (int level = 0; level < 299; level++) {
      deep = level % 2 == 0 ? new LinkedHashMap<>(Map.of(1, deep)) : new Box<>(deep);
    }
    Map<String, String> large = Map.of("k".repeat(60_000), "v".repeat(200_000));

    assertThat(through(cache, deep)).isEqualTo(deep);
    assertThat(through(cache, large)).isEqualTo(large);
  }

  static final class Invoice extends Entity implements Serializable {}

  @Test
  void theHeapsCopiesAreApartAndWhole() {
    var cache = open(c -> c.setMaximumSize(10));
    Customer customer = Samples.customer("Ada");
    Invoice invoice = new Invoice();
    invoice.identify(3);

    cache.put(1, List.of(new Box<>(customer)));
    customer.getHistory().clear();
    ((Customer) ((Box<?>) ((List<?>) cache.get(1)).get(0)).content()).setName("changed");

    assertThat(cache.get(1)).isEqualTo(List.of(new Box<>(Samples.customer("Ada"))));
    assertThat(through(cache, invoice).id()).isEqualTo(3);
  }

  @Test
  void anImmutableValueIsNotCopied() {
    Object value = List.of(new Box<>(Map.of("a", new Circle(1))));

    assertThat(through(open(c -> c.setMaximumSize(10)), value)).isSameAs(value);
  }
}
