package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Array;
import java.math.MathContext;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.util.AbstractMap;
import java.util.BitSet;
import java.util.Calendar;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.TimeZone;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plans for arrays and the JDK's own classes, whose fields are out of reach. */
// Whatever users store has to be copied.
@SuppressWarnings({"JdkObsolete", "JavaUtilDate", "UnnecessaryStringBuilder"})
final class JdkPlans {
  private static final PlanTable PLANS = new PlanTable();

  /** By name, since {@code java.sql} may be absent. No other loader may define these. */
  private static final Set<String> DATES =
      Set.of("java.util.Date", "java.sql.Date", "java.sql.Time", "java.sql.Timestamp");

  private static final Set<String> IMMUTABLE_FORMS = Set.of("java.util.CollSer", "java.time.Ser");

  private static final Set<String> MUTABLE_FORMS =
      Set.of(
          "java.util.EnumSet$SerializationProxy",
          "java.util.concurrent.atomic.LongAdder$SerializationProxy",
          "java.util.concurrent.atomic.DoubleAdder$SerializationProxy");

  static {
    Stream.of(
            Collections.emptyList(),
            Collections.emptySet(),
            Collections.emptyMap(),
            Collections.emptyNavigableSet(),
            Collections.emptyNavigableMap(),
            Comparator.reverseOrder(),
            String.CASE_INSENSITIVE_ORDER)
        .forEach(singleton -> PLANS.put(singleton.getClass(), Plan.SHARE));
    Stream.of(
            File.class,
            Inet4Address.class,
            Inet6Address.class,
            MathContext.class,
            Pattern.class,
            StackTraceElement.class)
        .forEach(immutable -> PLANS.put(immutable, Plan.SHARE));
    PLANS.add(Class.class, (type, graph) -> SerialCopier.resolve(type, graph.plans.loader()));
    PLANS.add(BitSet.class, (bits, graph) -> BitSet.valueOf(bits.toLongArray()));
    PLANS.add(StringBuilder.class, (text, graph) -> new StringBuilder(text));
    PLANS.add(StringBuffer.class, (text, graph) -> new StringBuffer(text.toString()));
    PLANS.addLike(
        Collections.reverseOrder(String.CASE_INSENSITIVE_ORDER),
        (order, graph) -> Collections.reverseOrder((Comparator<?>) graph.copy(order.reversed())));
    PLANS.add(AbstractMap.SimpleEntry.class, JdkPlans::copyEntry);
    PLANS.add(
        AbstractMap.SimpleImmutableEntry.class,
        (entry, graph) ->
            new AbstractMap.SimpleImmutableEntry<>(
                graph.copy(entry.getKey()), graph.copy(entry.getValue())));
    AtomicPlans.addTo(PLANS);
    CollectionPlans.addTo(PLANS);
    WrapperPlans.addTo(PLANS);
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
    if (EnumSet.class.isAssignableFrom(type)) {
      return (set, graph) -> CollectionPlans.copyEnumSet((EnumSet<?>) set, graph);
    }
    if (DATES.contains(type.getName())) {
      return (date, graph) -> ((Date) date).clone();
    }
    if (IMMUTABLE_FORMS.contains(type.getName()) || MUTABLE_FORMS.contains(type.getName())) {
      return JdkPlans::copySerialForm;
    }
    if (type.getClassLoader() == null && Calendar.class.isAssignableFrom(type)) {
      return JdkPlans::copyCalendar;
    }
    if (type.getClassLoader() == null && TimeZone.class.isAssignableFrom(type)) {
      return (zone, graph) -> ((TimeZone) zone).clone();
    }
    return PLANS.get(type);
  }

  static boolean standsForImmutable(Object object) {
    return IMMUTABLE_FORMS.contains(object.getClass().getName());
  }

  /** A stream shows these in place of the objects that they stand for, which they can give back. */
  private static @Nullable Object copySerialForm(Object form, Graph graph) throws Exception {
    MethodHandle readResolve = requireNonNull(Hooks.readResolve(form.getClass()));
    Object object = requireNonNull(Hooks.substitute(readResolve, form));
    return graph.plans.of(object.getClass()).copy(object, graph);
  }

  private static Object copyPrimitives(Object array) {
    int length = Array.getLength(array);
    Object copy = Array.newInstance(array.getClass().getComponentType(), length);
    System.arraycopy(array, 0, copy, 0, length);
    return copy;
  }

  private static Object copyArray(Object array, Graph graph) throws Exception {
    Object[] originals = (Object[]) array;
    // Not a clone, lest a cycle show a hook the originals in it.
    @Nullable Object[] copy =
        graph.started(
            (Object[]) Array.newInstance(array.getClass().getComponentType(), originals.length));
    for (int index = 0; index < copy.length; index++) {
      copy[index] = graph.copy(originals[index]);
    }
    return copy;
  }

  private static Object copyEntry(Map.Entry<?, ?> entry, Graph graph) throws Exception {
    var copy =
        graph.started(
            new AbstractMap.SimpleEntry<@Nullable Object, @Nullable Object>(
                graph.copy(entry.getKey()), null));
    copy.setValue(graph.copy(entry.getValue()));
    return copy;
  }

  /** A clone has a clone of the zone, which is deep only if that is one of the JDK's. */
  private static @Nullable Object copyCalendar(Object calendar, Graph graph) throws Exception {
    Calendar copy = (Calendar) ((Calendar) calendar).clone();
    return copy.getTimeZone().getClass().getClassLoader() == null
        ? copy
        : StreamPlan.INSTANCE.copy(calendar, graph);
  }
}
