package dev.larder.internal.size;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Named.named;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import dev.larder.CacheBuilder;
import dev.larder.internal.threads.CacheLog;
import dev.larder.testing.Logs;
import java.io.StringReader;
import java.lang.ref.WeakReference;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.AbstractList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.openjdk.jol.info.GraphLayout;

@SuppressWarnings({
  "JdkObsolete",
  "UnnecessaryStringBuilder",
  "JavaUtilDate",
  "UnusedVariable",
  "ArrayRecordComponent"
})
class SizerTest {
  static {
    // JOL can then read records, and attaches to nothing.
    System.setProperty("jol.magicFieldOffset", "true");
    System.setProperty("jol.skipDynamicAttach", "true");
    System.setProperty("jol.skipHotspotSAAttach", "true");
  }

  @RegisterExtension final Logs logs = new Logs();
  private final Sizer sizer = new Sizer(new CacheLog("books"), 1 << 26);

  private record Line(String product, int count, BigDecimal price) {}

  private record Holder(Object held) {
    /** JUnit would otherwise print what it holds. */
    @Override
    public String toString() {
      return "holder";
    }
  }

  private static class Base {
    byte flag;
    long id;
  }

  private static final class Link extends Base {
    Link next;
    Link previous;
    short mark;
  }

  private static final class Document extends LinkedHashMap<String, Object> {
    final long[] stamps = new long[40];

    @Override
    public int size() {
      throw new AssertionError("This could load");
    }
  }

  /** The key is a constant, and so counts for nothing. */
  private long estimate(Object value) {
    return sizer.measure(0, TimeUnit.DAYS, value, Long.MAX_VALUE);
  }

  private static long real(Object value) {
    return GraphLayout.parseInstance(new Holder(value)).totalSize()
        - GraphLayout.parseInstance(new Holder(null)).totalSize();
  }

  private static List<String> words(int count) {
    return IntStream.range(0, count).mapToObj(index -> "word " + index).toList();
  }

  private static <C extends Collection<String>> C grown(C collection, int count) {
    words(count).forEach(collection::add);
    return collection;
  }

  private static <M extends Map<String, Object>> M grownMap(M map, int count) {
    words(count).forEach(word -> map.put(word, word.length() * 1000L));
    return map;
  }

  private static Link chain(int length) {
    Link head = new Link();
    for (int index = 1; index < length; index++) {
      head.previous = new Link();
      head.previous.next = head;
      head = head.previous;
    }
    return head;
  }

  static Stream<Named<Object>> exact() {
    Object[] cycle = new Object[3];
    cycle[0] = cycle;
    cycle[1] = new Holder(cycle);
    String twice = "the same text, twice";
    return Stream.of(
        named("a long", 1L << 40),
        named("a double", 0.5),
        named("short text", "caf\u00e9"),
        named("short wide text", "caf\u0113 au lait"),
        named("long text", "\u00e9".repeat(5_000)),
        named("long text with one wide letter", "e".repeat(5_000) + "\u0113"),
        named("bytes", new byte[1001]),
        named("nested arrays", new long[7][9]),
        named("a record", new Line("sku", 1, BigDecimal.valueOf(1234, 2))),
        named("inherited fields", new Link()),
        named("a cycle", new Holder(cycle)),
        named("one part twice", List.of(twice, twice)),
        named("a deep chain", chain(100_000)),
        named("a big integer", BigInteger.ONE.shiftLeft(1000)),
        named("a big decimal", new BigDecimal(BigInteger.ONE.shiftLeft(1000), 3)),
        named(
            "times",
            List.of(Instant.ofEpochSecond(9), LocalDateTime.of(2030, 1, 2, 3, 4), new Date(5))),
        named("a UUID", new UUID(1, 2)),
        named("holders", Optional.of(new AtomicReference<>(Map.entry("key", "value")))),
        named("a future", CompletableFuture.completedFuture("done")),
        named("a builder", new StringBuilder("x".repeat(900))),
        named("a wide builder", new StringBuilder("x").append("\u0113".repeat(900))),
        named("bits", BitSet.valueOf(new long[] {1, 2, 3})),
        named("a slice", ByteBuffer.allocate(5000).slice(1, 2)),
        named("List.of", List.copyOf(words(30))),
        named("Set.of", Set.copyOf(words(30))),
        named("Arrays.asList", Arrays.asList(words(30).toArray())),
        named("LinkedList", grown(new LinkedList<>(), 30)),
        named("CopyOnWriteArrayList", grown(new CopyOnWriteArrayList<>(), 30)),
        named("HashMap at its threshold", grownMap(new HashMap<>(), 24)),
        named("HashMap past it", grownMap(new HashMap<>(), 25)),
        named("LinkedHashMap", grownMap(new LinkedHashMap<>(), 3)),
        named("ConcurrentHashMap", grownMap(new ConcurrentHashMap<>(), 100)),
        named("TreeMap", grownMap(new TreeMap<>(), 100)),
        named("a subclass of a map", new Holder(grownMap(new Document(), 10))),
        named("a wrapper", Collections.unmodifiableMap(grownMap(new HashMap<>(), 100))),
        named("Guava's list", ImmutableList.copyOf(words(30))),
        named("Guava's map", ImmutableMap.copyOf(grownMap(new HashMap<>(), 30))));
  }

  @ParameterizedTest
  @MethodSource("exact")
  void theEstimateIsWhatJolMeasures(Object value) {
    assertThat(estimate(value)).isEqualTo(real(value));
    assertThat(logs.lines()).isEmpty();
  }

  static Stream<Named<Object>> approximate() {
    Supplier<Object> lambda = new Holder(new byte[500])::held;
    return Stream.of(
        named("a short ArrayList", grown(new ArrayList<>(), 2)),
        named("a long ArrayList", grown(new ArrayList<>(), 1000)),
        named("ArrayDeque", grown(new ArrayDeque<>(), 100)),
        named("HashSet", grown(new HashSet<>(), 100)),
        named("LinkedHashSet", grown(new LinkedHashSet<>(), 100)),
        named("TreeSet", grown(new TreeSet<>(), 100)),
        named("Map.of", Map.copyOf(grownMap(new HashMap<>(), 30))),
        named("a queue", grown(new ConcurrentLinkedQueue<>(), 100)),
        named("a concurrent set", grown(ConcurrentHashMap.newKeySet(), 100)),
        named("wrappers", Collections.synchronizedList(Collections.unmodifiableList(words(100)))),
        named("entries", new ArrayList<>(Map.of("key", new byte[9000]).entrySet())),
        named(
            "entries of a HashMap",
            new ArrayList<>(new HashMap<>(Map.of("key", new byte[9000])).entrySet())),
        named("a URI", URI.create("https://example.com/books/42?page=3")),
        named("a lambda", lambda));
  }

  @ParameterizedTest
  @MethodSource("approximate")
  void theEstimateIsNearWhatJolMeasures(Object value) {
    assertThat(estimate(value)).isCloseTo(real(value), withinPercentage(10));
    assertThat(logs.lines()).isEmpty();
  }

  private static final class Money {
    static final Money ZERO = new Money();
    static final long[] RATES = new long[1000];
    final long[] rates = RATES;
  }

  private static final class Service implements Executor {
    final byte[] state = new byte[1 << 20];

    @Override
    public void execute(Runnable task) {}
  }

  @Test
  void whatTheJvmOrTheApplicationOwnsCountsForNothing() {
    Object[] shared = {
      Thread.State.NEW,
      String.class,
      true,
      7,
      7L,
      'a',
      Locale.FRANCE,
      List.of(),
      Money.ZERO,
      Collections.emptyMap(),
      Optional.empty(),
      getClass().getClassLoader(),
      Thread.currentThread(),
      new Service(),
      CacheBuilder.newBuilder().build()
    };

    assertThat(estimate(shared)).isEqualTo(real(new Object[shared.length]));
    assertThat(estimate(new Money())).isEqualTo(real(new Holder(null)));
    assertThat(estimate(new WeakReference<>(new byte[1 << 20]))).isLessThan(100);
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void nothingThatCouldLoadIsCalled() {
    AtomicInteger calls = new AtomicInteger();
    List<Object> lazy =
        new AbstractList<>() {
          @Override
          public Object get(int index) {
            return calls.incrementAndGet();
          }

          @Override
          public int size() {
            return calls.incrementAndGet();
          }
        };
    List<Object> subclass =
        new ArrayList<>() {
          @Override
          public int size() {
            return calls.incrementAndGet();
          }

          @Override
          public Iterator<Object> iterator() {
            calls.incrementAndGet();
            return super.iterator();
          }
        };
    List<?> proxy =
        (List<?>)
            Proxy.newProxyInstance(
                null,
                new Class<?>[] {List.class},
                (self, method, given) -> calls.incrementAndGet());
    List<Object> view = lazy.subList(0, 0);
    calls.set(0);

    for (List<?> list : Arrays.asList(lazy, subclass, proxy, view)) {
      assertThat(estimate(list)).isPositive();
      assertThat(estimate(Optional.of(Collections.unmodifiableList(list)))).isPositive();
      assertThat(estimate(Collections.synchronizedCollection(list))).isPositive();
    }

    assertThat(calls).hasValue(0);
  }

  @Test
  void whatCannotBeSeenIsLoggedOnceForItsClass() {
    for (int round = 0; round < 2; round++) {
      assertThat(estimate(new StringReader("text"))).isPositive();
    }

    assertThat(logs.lines())
        .singleElement()
        .asString()
        .contains("'books'", "StringReader", "weigher");
  }

  @Test
  void aClosedClassWhoseSerialFormLeavesSomeOutIsLogged() {
    estimate(Pattern.compile("a+"));

    assertThat(logs.lines()).singleElement().asString().contains("Pattern");
  }

  @Test
  void aSublistCountsWhatItShowsAndIsLogged() {
    List<String> sublist = grown(new ArrayList<>(), 100).subList(0, 99);

    assertThat(estimate(sublist)).isCloseTo(real(sublist), withinPercentage(10));
    assertThat(logs.lines()).singleElement().asString().contains("SubList");
  }

  @Test
  void anExceptionCountsWithItsMessageCauseAndFrames() {
    var failure = new IllegalStateException("m".repeat(20_000), new Error("c".repeat(30_000)));
    long frames = 2L * failure.getStackTrace().length;

    assertThat(estimate(failure)).isBetween(50_000 + 50 * frames, 52_000 + 100 * frames);
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void sharedPartsOfManyObjectsAreLearnt() {
    List<List<Holder>> tables =
        Stream.generate(() -> Stream.generate(() -> new Holder(new byte[8])).limit(500).toList())
            .limit(40)
            .toList();
    long charged = 0;
    for (int key = 0; key < 60_000; key++) {
      long bytes = sizer.measure(key, key, new Holder(tables.get(key % 40)), Long.MAX_VALUE);
      charged += key >= 50_000 && bytes > 100 ? 1 : 0;
    }

    assertThat(charged).isLessThan(1000);
  }

  @Test
  void aGraphTooLargeToWalkIsEstimatedFromASample() {
    byte[] common = new byte[1 << 20];
    List<Holder> wide =
        IntStream.range(0, 1_500_000)
            .mapToObj(index -> new Holder(index % 2 == 0 ? common : new byte[8]))
            .collect(Collectors.toUnmodifiableList());
    List<List<Holder>> nested =
        IntStream.range(0, 1500)
            .mapToObj(any -> Stream.generate(() -> new Holder(new byte[8])).limit(1000).toList())
            .toList();
    long holder = real(new Holder(null)) + Layout.REFERENCE;
    long array = real(new byte[8]);

    assertThat(estimate(wide))
        .isCloseTo(1_500_000 * holder + 750_000 * array + common.length, withinPercentage(10));
    assertThat(estimate(nested)).isCloseTo(1_500_000 * (holder + array), withinPercentage(10));
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void aChainTooLongToWalkIsGuessedAtAndLogged() {
    long link = real(new Link());

    assertThat(estimate(chain(2_000_000))).isBetween(2_000_000 * link, 2_500_000 * link);
    assertThat(logs.lines()).singleElement().asString().contains("'books'", "Link", "million");
  }

  @Test
  void aWalkStopsOnceItIsPastTheCeiling() {
    assertThat(sizer.measure(0, "key", chain(100_000), 1000)).isBetween(1001L, 1100L);
  }

  @Test
  void aPartThatManyKeysShareIsChargedOnlyToTheFirstFew() {
    Holder country = new Holder(new byte[10_000]);
    List<Long> weights =
        IntStream.range(0, 200)
            .mapToObj(key -> sizer.measure(key, key, new Holder(country), Long.MAX_VALUE))
            .toList();

    assertThat(weights.subList(0, 4)).allMatch(weight -> weight > 10_000);
    assertThat(weights.subList(100, 200)).allMatch(weight -> weight < 100);
  }

  @Test
  void thePartsThatAValueTakesOverFromItsLastVersionAreItsOwn() {
    byte[] body = new byte[10_000];
    for (int version = 0; version < 200; version++) {
      assertThat(sizer.measure(1, 1, new Holder(body), Long.MAX_VALUE)).isGreaterThan(10_000);
    }
  }

  @Test
  void oneValueUnderManyKeysIsChargedToEach() {
    Holder value = new Holder(new byte[10_000]);
    for (int key = 0; key < 200; key++) {
      assertThat(sizer.measure(key, key, value, Long.MAX_VALUE)).isGreaterThan(10_000);
    }
  }
}
