package dev.larder.internal.copy;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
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
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Makes random object graphs, with shared references and cycles. */
@SuppressWarnings({"JdkObsolete", "JavaUtilDate", "unused", "HidingField", "EnumOrdinal"})
final class Specimens {
  static class Base {
    int notSerialized = 7;
  }

  static class Middle extends Base implements Serializable {
    private final long inherited;
    Object link;

    Middle(long inherited) {
      this.inherited = inherited;
      notSerialized = 8;
    }
  }

  static final class Plain extends Middle {
    private final String name;
    transient Object scratch = new Object();
    double ratio;
    Object link;

    Plain(long number) {
      super(number);
      name = "n" + number;
      ratio = number / 3.0;
    }
  }

  record Pair(Object left, int number) implements Serializable {
    @Override
    public Object left() {
      throw new AssertionError("serialization reads fields, not accessors");
    }
  }

  /** A key that is mutable, and whose order depends on its comparator's state. */
  static final class Id implements Serializable {
    int number;

    Id(int number) {
      this.number = number;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Id id && id.number == number;
    }

    @Override
    public int hashCode() {
      return number;
    }
  }

  static final class ByNumber implements Comparator<Object>, Serializable {
    int sign = 1;

    /** Lost in a copy, which then compares differently but must keep the order. */
    transient boolean reversed;

    @Override
    public int compare(Object left, Object right) {
      return (reversed ? -sign : sign) * Integer.compare(left.hashCode(), right.hashCode());
    }
  }

  static final class Resolving implements Serializable {
    static final Resolving ONLY = new Resolving();
    int marker;

    private Object readResolve() {
      return ONLY;
    }
  }

  static final class Hooked implements Serializable {
    Object link;
    transient int restored;

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      restored = 42;
    }
  }

  private final Random random;
  private final boolean awkward;
  private final List<Object> made = new ArrayList<>();

  /** With {@code awkward}, the graph may hold views and objects with hooks. */
  Specimens(long seed, boolean awkward) {
    random = new Random(seed);
    this.awkward = awkward;
  }

  Object next(int depth) {
    if (!made.isEmpty() && random.nextInt(7) == 0) {
      return made.get(random.nextInt(made.size()));
    }
    if (depth == 0 || random.nextInt(6) == 0) {
      return leaf();
    }
    int below = depth - 1;
    return switch (random.nextInt(awkward ? 22 : 17)) {
      case 0, 1 -> plain(below);
      case 2 -> fill(keep(new ArrayList<>()), below);
      case 3 -> fill(keep(random.nextBoolean() ? new LinkedList<>() : new ArrayDeque<>()), below);
      case 4 -> array(below);
      case 5 -> keep(new Pair(next(below), random.nextInt()));
      case 6 -> fill(keep(new HashMap<>()), below);
      case 7 -> fill(keep(new LinkedHashMap<>(4, 0.75f, random.nextBoolean())), below);
      case 8 -> fill(keep(new ConcurrentHashMap<>()), below);
      case 9 -> keep(fill(new TreeMap<>(order()), below));
      case 10 -> keep(keys(random.nextBoolean() ? new HashSet<>() : new LinkedHashSet<>()));
      case 11 -> keep(keys(new TreeSet<>(order())));
      case 12 -> keep(List.copyOf(fill(new ArrayList<>(), below)));
      case 13 -> keep(Stream.of(next(below), random.nextBoolean() ? null : 1).toList());
      case 14 -> keep(Map.copyOf(fill(new HashMap<>(), below)));
      case 15 ->
          keep(
              random.nextBoolean()
                  ? Set.copyOf(keys(new HashSet<>()))
                  : Collections.singletonList(next(below)));
      case 16 -> keep(new EnumMap<>(Map.of(TimeUnit.DAYS, next(below))));
      case 17 -> new Resolving();
      case 18 -> hooked(below);
      case 19 -> keep(Arrays.asList(array(below)));
      case 20 -> keep(Collections.unmodifiableList(fill(keep(new ArrayList<>()), below)));
      default -> keep(new StringBuilder("text"));
    };
  }

  private Object leaf() {
    int number = random.nextInt(1_000);
    return switch (random.nextInt(10)) {
      case 0 -> "text " + number;
      case 1 -> BigDecimal.valueOf(number, 2);
      case 2 -> TimeUnit.values()[number % 7];
      case 3 -> keep(new long[] {number, 1});
      case 4 -> keep(new Date(number));
      case 5 -> keep(java.sql.Timestamp.from(Instant.ofEpochSecond(number, number)));
      case 6 -> keep(number % 2 == 0 ? EnumSet.noneOf(TimeUnit.class) : EnumSet.of(TimeUnit.HOURS));
      case 7 -> keep(BitSet.valueOf(new long[] {number}));
      case 8 -> Plain.class;
      default -> number;
    };
  }

  private <T> T keep(T object) {
    made.add(object);
    return object;
  }

  private Plain plain(int depth) {
    Plain plain = keep(new Plain(random.nextInt(100)));
    plain.link = next(depth);
    ((Middle) plain).link = random.nextBoolean() ? null : next(depth);
    return plain;
  }

  private Hooked hooked(int depth) {
    Hooked hooked = keep(new Hooked());
    hooked.link = next(depth);
    return hooked;
  }

  private Object[] array(int depth) {
    Object[] array = keep(random.nextBoolean() ? new Object[2] : new Serializable[3]);
    Arrays.setAll(array, index -> next(depth));
    return array;
  }

  private Comparator<Object> order() {
    ByNumber order = new ByNumber();
    order.sign = random.nextBoolean() ? 1 : -1;
    order.reversed = awkward && random.nextBoolean();
    return order;
  }

  private <C extends Collection<Object>> C fill(C collection, int depth) {
    random.ints(random.nextInt(4)).forEach(any -> collection.add(next(depth)));
    return collection;
  }

  private Map<Object, Object> fill(Map<Object, Object> map, int depth) {
    keys(new HashSet<>()).forEach(key -> map.put(key, next(depth)));
    return map;
  }

  private Set<Object> keys(Set<Object> set) {
    random.ints(random.nextInt(4), 0, 50).forEach(n -> set.add(n % 2 == 0 ? new Id(n) : n));
    return set;
  }
}
