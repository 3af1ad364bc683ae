package dev.larder.internal.tier;

import java.io.InvalidClassException;
import java.io.ObjectInputFilter;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which classes may be read back from a tier. The user's patterns decide first, then the defaults.
 */
public final class AllowedClasses {
  private static final ObjectInputFilter JDK_VALUES =
      ObjectInputFilter.Config.createFilter(
          String.join(
              ";",
              names(
                  "java.lang.",
                  "Object String Number Boolean Character Byte Short Integer Long Float Double Enum Comparable CharSequence StringBuilder String$CaseInsensitiveComparator"),
              names(
                  "java.util.",
                  "ArrayList LinkedList ArrayDeque Vector Stack PriorityQueue HashSet LinkedHashSet TreeSet HashMap LinkedHashMap TreeMap Hashtable Properties EnumMap EnumSet* RegularEnumSet JumboEnumSet BitSet CollSer ImmutableCollections$* Collections$* Comparators$* Arrays$ArrayList AbstractMap$Simple* Collection List Set Map Map$Entry UUID Date Locale Currency Calendar GregorianCalendar TimeZone SimpleTimeZone"),
              names(
                  "java.util.concurrent.",
                  "ConcurrentHashMap* ConcurrentSkipListMap ConcurrentSkipListSet ConcurrentLinkedQueue ConcurrentLinkedDeque CopyOnWriteArrayList CopyOnWriteArraySet TimeUnit atomic.AtomicInteger atomic.AtomicLong atomic.AtomicBoolean locks.ReentrantLock* locks.AbstractQueuedSynchronizer locks.AbstractOwnableSynchronizer"),
              names(
                  "java.",
                  "math.* time.** net.URI io.Serializable sql.Date sql.Time sql.Timestamp"),
              names("java.util.", "Optional* SortedSet SortedMap"),
              CodedValues.SPRING_NULL,
              "sun.util.calendar.ZoneInfo"));

  private final @Nullable ObjectInputFilter patterns;
  private final Set<Class<?>> declared = new CopyOnWriteArraySet<>();
  private final Set<Predicate<? super Class<?>>> added = new CopyOnWriteArraySet<>();

  /**
   * Adds to the defaults, which are the JDK's values and collections and the declared types.
   *
   * @throws IllegalArgumentException if the patterns are malformed
   */
  public AllowedClasses(String patterns, Class<?>... declared) {
    this.patterns = parse(patterns);
    Stream.of(declared).forEach(this::declare);
  }

  void declare(Class<?> type) {
    declared.add(elementOf(type));
  }

  void add(Predicate<? super Class<?>> classes) {
    added.add(classes);
  }

  /** Throws {@link IllegalArgumentException} if the patterns are malformed. */
  public static void checkSyntax(String patterns) {
    parse(patterns);
  }

  /** People also write commas and spaces between patterns; the JDK would take them for names. */
  private static @Nullable ObjectInputFilter parse(String patterns) {
    return ObjectInputFilter.Config.createFilter(patterns.strip().replaceAll("[\\s,;]+", ";"));
  }

  private static String names(String prefix, String names) {
    return prefix + names.replace(" ", ";" + prefix);
  }

  private static Class<?> elementOf(Class<?> type) {
    return type.isArray() ? elementOf(type.getComponentType()) : type;
  }

  void check(Class<?> given) throws InvalidClassException {
    Class<?> type = elementOf(given);
    if (!type.isPrimitive() && !admits(type)) {
      throw new InvalidClassException(
          "the class %s is not allowed; add it or its package to the setting allowed-classes"
              .formatted(type.getName()));
    }
  }

  private boolean admits(Class<?> type) {
    var question = new Question(type, -1, 0, 0, 0);
    var answer =
        patterns == null ? ObjectInputFilter.Status.UNDECIDED : patterns.checkInput(question);
    if (answer != ObjectInputFilter.Status.UNDECIDED) {
      return answer == ObjectInputFilter.Status.ALLOWED;
    }
    return JDK_VALUES.checkInput(question) == ObjectInputFilter.Status.ALLOWED
        || declared.stream().anyMatch(each -> isKin(each, type))
        || added.stream().anyMatch(each -> each.test(type));
  }

  /**
   * To declare one of the JDK's types, such as {@code Serializable}, does not admit its subtypes.
   */
  private static boolean isKin(Class<?> declared, Class<?> type) {
    return type.isAssignableFrom(declared)
        || (!declared.getName().startsWith("java.") && declared.isAssignableFrom(type));
  }

  /** Whether a stream has passed a limit among the patterns, such as {@code maxdepth}. */
  boolean isExceededBy(ObjectInputFilter.FilterInfo info) {
    Class<?> array = info.arrayLength() < 0 ? null : byte[].class;
    var sizes =
        new Question(
            array, info.arrayLength(), info.depth(), info.references(), info.streamBytes());
    return patterns != null && patterns.checkInput(sizes) == ObjectInputFilter.Status.REJECTED;
  }

  private record Question(
      @Nullable Class<?> serialClass,
      long arrayLength,
      long depth,
      long references,
      long streamBytes)
      implements ObjectInputFilter.FilterInfo {}
}
