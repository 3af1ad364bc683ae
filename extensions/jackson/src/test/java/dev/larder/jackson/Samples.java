package dev.larder.jackson;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Currency;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * The values in the stored fixture, under their indexes, which every later release has to read.
 * Neither they nor the fixture may change.
 */
@SuppressWarnings({"DoNotCallSuggester", "NullOptional"}) // as an application's classes may be
final class Samples {
  private Samples() {}

  sealed interface Shape permits Circle, Square {}

  record Circle(double radius) implements Shape {}

  record Square(long side) implements Shape {}

  record Box<T>(T content) {}

  record Nothing() {}

  enum Size {
    SMALL,
    LARGE {
      @Override
      public String toString() {
        return "big";
      }
    }
  }

  record Order(
      long id,
      char mark,
      boolean isPaid,
      Size size,
      BigDecimal total,
      Shape shape,
      Object any,
      Optional<Long> coupon,
      List<Box<Long>> boxes,
      Map<UUID, List<Shape>> shapes) {}

  static class Entity {
    private Long id;

    void identify(long given) {
      id = given;
    }

    Long id() {
      return id;
    }
  }

  static final class Customer extends Entity {
    private String name = "unnamed";
    private final List<Object> history = new ArrayList<>();

    public String getName() {
      return name;
    }

    public void setName(String name) {
      this.name = name == null ? null : name + "!";
    }

    public List<Object> getHistory() {
      return history;
    }

    public int getInitial() {
      throw new IllegalStateException("a derived property");
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Customer that
          && Objects.equals(id(), that.id())
          && Objects.equals(name, that.name)
          && history.equals(that.history);
    }

    @Override
    public int hashCode() {
      return Objects.hash(id(), name, history);
    }
  }

  static final class Branch extends Entity {
    private String id;

    @Override
    public boolean equals(Object other) {
      return other instanceof Branch that && id().equals(that.id()) && id.equals(that.id);
    }

    @Override
    public int hashCode() {
      return id.hashCode();
    }
  }

  static Branch branch() {
    Branch branch = new Branch();
    branch.identify(1);
    branch.id = "hides the inherited field";
    return branch;
  }

  static Customer customer(String name) {
    Customer customer = new Customer();
    customer.identify(7);
    customer.setName(name);
    customer.getHistory().addAll(List.of(1L, new Circle(2)));
    return customer;
  }

  @SuppressWarnings("JavaUtilDate")
  static List<Object> scalars() {
    return List.of(
        "caf\u00e9 \uD83D\uDE00 \uD800 \0",
        true,
        'c',
        (byte) 1,
        (short) 2,
        3,
        4L,
        Long.MIN_VALUE,
        0.1f,
        -0.0,
        1e300,
        Double.NaN,
        Float.NEGATIVE_INFINITY,
        BigInteger.TEN.pow(1_200),
        new BigDecimal("10.500"),
        new BigDecimal("1E+3"),
        new UUID(1, 2),
        URI.create("urn:a:b"),
        Currency.getInstance("EUR"),
        Locale.CANADA_FRENCH,
        Locale.ROOT,
        Instant.MAX,
        Duration.ofSeconds(-1, 1),
        Period.of(1, -2, 3),
        LocalDate.MIN,
        LocalTime.MAX,
        LocalDateTime.of(2024, 2, 29, 0, 0),
        OffsetTime.MAX,
        OffsetDateTime.parse("2024-01-01T01:02:03.000000004+05:45"),
        ZonedDateTime.parse("2024-10-27T02:30:00.123456789+02:00[Europe/Paris]")
            .withLaterOffsetAtOverlap(),
        MonthDay.of(2, 29),
        Year.of(12),
        YearMonth.of(2024, 2),
        YearMonth.of(12_024, 2),
        ZoneId.of("Asia/Tokyo"),
        TimeZone.getTimeZone("Asia/Tokyo"),
        ZoneOffset.ofHours(-3),
        new Date(1_234),
        new java.sql.Date(1_234),
        new Time(1_234),
        Timestamp.from(Instant.ofEpochSecond(1, 2)),
        Size.LARGE,
        Circle.class,
        OptionalInt.of(1),
        OptionalLong.empty(),
        OptionalDouble.of(0.5));
  }

  static List<Object> containers() {
    Map<Object, Object> mixed = new LinkedHashMap<>();
    Stream.of(1L, 1, "1", Size.SMALL, new Square(1), null, List.of(1L))
        .forEach(key -> mixed.put(key, key));
    TreeMap<String, Long> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    anyCase.putAll(Map.of("a", 1L, "B", 2L));
    TreeSet<Long> descending = new TreeSet<>(Comparator.reverseOrder());
    descending.addAll(List.of(1L, 2L));
    return List.of(
        List.of(),
        List.of(new Circle(1), new Square(2)),
        Stream.of(1L, null, 2).toList(),
        new ArrayList<>(List.of("java.lang.Long", 1)),
        Arrays.asList(1.5f, null),
        Collections.unmodifiableList(new ArrayList<>(List.of(1L))),
        Collections.singletonList(new Nothing()),
        Set.of(new Circle(1)),
        new HashSet<>(Set.of(Size.LARGE)),
        Collections.emptyMap(),
        Map.of("a", 1L, "@class", List.of(2L)),
        Map.of("\uD800", 1, "", 2),
        new HashMap<>(Map.of(1L, new Circle(1))),
        new ConcurrentHashMap<>(Map.of(new UUID(1, 2), Size.SMALL)),
        mixed,
        anyCase,
        descending,
        Collections.unmodifiableSortedSet(descending),
        EnumSet.of(Size.LARGE),
        EnumSet.noneOf(DayOfWeek.class),
        new EnumMap<>(Map.of(Size.LARGE, 1L)),
        new EnumMap<Size, Long>(Size.class),
        Map.entry(1L, new Circle(1)),
        Optional.empty(),
        Optional.of(List.of(Optional.of(1L))));
  }

  static List<Object> arrays() {
    return List.of(
        new byte[] {0, -1},
        new char[] {'a', '\uD800'},
        new long[] {Long.MAX_VALUE},
        new double[] {Double.NaN, -0.0, 0.1},
        new float[] {0.1f},
        new int[][] {{1}, null, {}},
        new String[] {"a", null},
        new Shape[] {new Circle(1), new Square(1)},
        new Object[] {1L, new Long[] {2L}, new byte[] {3}});
  }

  static List<Object> objects() {
    return List.of(
        new Nothing(),
        new Box<>(new Box<>(1L)),
        new Box<>(null),
        new Order(
            1,
            'x',
            true,
            Size.LARGE,
            new BigDecimal("9.90"),
            new Square(3),
            5L,
            Optional.of(6L),
            List.of(new Box<>(7L)),
            Map.of(new UUID(8, 9), List.of(new Circle(1.5)))),
        new Order(0, '\0', false, null, null, null, null, null, null, null),
        branch(),
        customer("Ada"),
        customer(null));
  }

  static List<Object> all() {
    return Stream.of(scalars(), containers(), arrays(), objects()).flatMap(List::stream).toList();
  }
}
