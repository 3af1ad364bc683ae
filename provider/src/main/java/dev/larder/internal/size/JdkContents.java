package dev.larder.internal.size;

import static dev.larder.internal.size.Layout.REFERENCE;
import static dev.larder.internal.size.Layout.array;
import static dev.larder.internal.size.Layout.object;

import java.io.ByteArrayOutputStream;
import java.lang.ref.Reference;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Formulas for the JDK's classes, whose fields are closed. A collection is here only if it has its
 * elements itself: to iterate a wrapper would wake a lazy collection behind it.
 */
final class JdkContents {
  private static final long HASH_NODE = object(3, 4);
  private static final long LINKED_HASH_NODE = object(5, 4);
  private static final long TREE_NODE = object(5, 1);
  private static final long HASH_MAP = Layout.instanceOf(HashMap.class);
  private static final long LINKED_HASH_MAP = Layout.instanceOf(LinkedHashMap.class);
  private static final long TREE_MAP = Layout.instanceOf(TreeMap.class);
  private static final long BIG_INTEGER = Layout.instanceOf(BigInteger.class);

  /** What the JVM keeps of a frame, beside its element. The names in that are shared. */
  private static final long FRAME = 16;

  private static final int DIGITS_IN_A_LONG = 18;

  /** The classes whose views read their storage directly. */
  private static final Set<Class<?>> WITH_PLAIN_VIEWS =
      Set.of(
          ArrayList.class,
          HashMap.class,
          LinkedHashMap.class,
          ConcurrentHashMap.class,
          TreeMap.class);

  /** What these and their JDK subclasses refer to is shared, seldom there, or held weakly. */
  private static final Set<Class<?>> HOLDING_NOTHING =
      Set.of(Date.class, ZoneId.class, EnumSet.class, Reference.class);

  private static final Map<Class<?>, Contents<Object>> KNOWN = new HashMap<>();

  static {
    addValues();
    addHolders();
    addLists();
    addSets();
    addMaps();
  }

  private JdkContents() {}

  /** Returns the formula for exactly this class, which covers its superclasses too. */
  static @Nullable Contents<Object> of(Class<?> type) {
    Contents<Object> known = KNOWN.get(type);
    if (known != null || type.getClassLoader() != null) {
      return known;
    }
    if (Map.Entry.class.isAssignableFrom(type) && WITH_PLAIN_VIEWS.contains(type.getNestHost())) {
      return (entry, walk) ->
          walk.reach(((Map.Entry<?, ?>) entry).getKey(), ((Map.Entry<?, ?>) entry).getValue());
    }
    if (!Collection.class.isAssignableFrom(type)) {
      return null;
    }
    boolean plainView =
        WITH_PLAIN_VIEWS.contains(type.getNestHost())
            || type.getName().equals("java.util.ImmutableCollections$SubList");
    if (!plainView) {
      return null;
    }
    if (!List.class.isAssignableFrom(type)) {
      return elements(size -> size * (HASH_NODE + 2L * REFERENCE));
    }
    // The first ten of a long list keep all of it alive, unseen.
    Container shown = elements(size -> (long) size * REFERENCE);
    return (sublist, walk) -> {
      walk.guess(type, 1);
      shown.show(sublist, walk);
    };
  }

  static boolean holdsNothing(Class<?> type) {
    return HOLDING_NOTHING.contains(type);
  }

  @SuppressWarnings("ByteBufferBackingArray") // a slice keeps all of it alive
  private static void addValues() {
    add(BigInteger.class, (number, walk) -> walk.count(magnitude(number)));
    add(
        BigDecimal.class,
        (number, walk) -> {
          if (number.precision() > DIGITS_IN_A_LONG) {
            walk.count(BIG_INTEGER + magnitude(number.unscaledValue()));
          }
        });
    add(LocalDateTime.class, (time, walk) -> walk.reach(time.toLocalDate(), time.toLocalTime()));
    add(OffsetDateTime.class, (time, walk) -> walk.reach(time.toLocalDateTime()));
    add(OffsetTime.class, (time, walk) -> walk.reach(time.toLocalTime()));
    add(ZonedDateTime.class, (time, walk) -> walk.reach(time.toLocalDateTime(), time.getZone()));
    add(
        URI.class,
        (uri, walk) -> {
          walk.reach(uri.toString(), uri.getScheme());
          walk.reach(uri.getRawAuthority(), uri.getHost());
          walk.reach(uri.getRawPath(), uri.getRawQuery());
          walk.reach(uri.getRawFragment(), uri.getRawUserInfo());
        });
    addLike(Path.of(""), (path, walk) -> walk.count(2 * Layout.text(path.toString().length())));
    add(
        StringBuilder.class,
        (text, walk) -> walk.count(array(text.capacity(), Layout.widthOf(text))));
    add(
        StringBuffer.class,
        (text, walk) -> walk.count(array(text.capacity(), Layout.widthOf(text))));
    add(BitSet.class, (bits, walk) -> walk.count(array(bits.size() / Long.SIZE, Long.BYTES)));
    add(ByteArrayOutputStream.class, (out, walk) -> walk.count(array(grown(out.size(), 32), 1)));
    add(
        ByteBuffer.class,
        (buffer, walk) -> {
          if (buffer.hasArray()) {
            walk.reach(buffer.array());
          } else if (!buffer.isDirect()) {
            walk.count(array(buffer.capacity(), 1));
          }
        });
    add(
        CharBuffer.class,
        (buffer, walk) -> walk.count(buffer.isDirect() ? 0 : array(buffer.capacity(), 2)));
    add(StackTraceElement.class, (frame, walk) -> walk.count(FRAME));
    HOLDING_NOTHING.forEach(type -> KNOWN.put(type, Contents.NONE));
    // Its own two fields are views. A subclass has the rest.
    KNOWN.put(AbstractMap.class, Contents.NONE);
    KNOWN.put(Object.class, Contents.NONE);
  }

  private static void addHolders() {
    add(Optional.class, (optional, walk) -> walk.reach(((Optional<?>) optional).orElse(null)));
    add(AtomicReference.class, (holder, walk) -> walk.reach(holder.get()));
    add(Proxy.class, (proxy, walk) -> walk.reach(Proxy.getInvocationHandler(proxy)));
    add(
        CompletableFuture.class,
        (future, walk) -> {
          if (future.isDone() && !future.isCompletedExceptionally()) {
            walk.reach(future.join());
          }
        });
    for (Map.Entry<?, ?> example :
        List.<Map.Entry<?, ?>>of(
            Map.entry(0, 0),
            new AbstractMap.SimpleEntry<>(0, 0),
            new AbstractMap.SimpleImmutableEntry<>(0, 0))) {
      addLike(example, (entry, walk) -> walk.reach(entry.getKey(), entry.getValue()));
    }
  }

  private static void addLists() {
    KNOWN.put(ArrayList.class, elements(size -> size == 0 ? 0 : slots(grown(size, 10))));
    KNOWN.put(Vector.class, elements(size -> slots(grown(size, 10))));
    KNOWN.put(ArrayDeque.class, elements(size -> slots(Math.max(17, grown(size, 17)))));
    KNOWN.put(PriorityQueue.class, elements(size -> slots(grown(size, 11))));
    KNOWN.put(LinkedList.class, elements(size -> size * object(3, 0)));
    KNOWN.put(CopyOnWriteArrayList.class, elements(size -> object(0, 0) + slots(size)));
    KNOWN.put(Arrays.asList(0, 0).getClass(), elements(JdkContents::slots));
    KNOWN.put(List.of(0, 0, 0).getClass(), elements(JdkContents::slots));
    KNOWN.put(List.of(0).getClass(), elements(size -> 0));
    KNOWN.put(Collections.singletonList(0).getClass(), elements(size -> 0));
  }

  private static void addSets() {
    KNOWN.put(HashSet.class, elements(size -> HASH_MAP + hashed(size, HASH_NODE)));
    KNOWN.put(
        LinkedHashSet.class, elements(size -> LINKED_HASH_MAP + hashed(size, LINKED_HASH_NODE)));
    KNOWN.put(TreeSet.class, elements(size -> TREE_MAP + size * TREE_NODE));
    KNOWN.put(Set.of(0, 1, 2).getClass(), elements(size -> slots(2L * size)));
    KNOWN.put(Set.of(0).getClass(), elements(size -> 0));
    KNOWN.put(Collections.singleton(0).getClass(), elements(size -> 0));
  }

  private static void addMaps() {
    KNOWN.put(HashMap.class, entries(size -> hashed(size, HASH_NODE)));
    KNOWN.put(LinkedHashMap.class, entries(size -> hashed(size, LINKED_HASH_NODE)));
    KNOWN.put(ConcurrentHashMap.class, entries(size -> hashed(size, HASH_NODE)));
    KNOWN.put(Hashtable.class, entries(size -> hashed(size, HASH_NODE)));
    KNOWN.put(Properties.class, entries(size -> object(7, 20) + hashed(size, HASH_NODE)));
    KNOWN.put(WeakHashMap.class, entries(size -> hashed(size, object(6, 4))));
    KNOWN.put(TreeMap.class, entries(size -> size * TREE_NODE));
    KNOWN.put(ConcurrentSkipListMap.class, entries(size -> size * object(3, 0) * 3 / 2));
    KNOWN.put(IdentityHashMap.class, entries(size -> slots(Math.max(64, 4L * size))));
    KNOWN.put(EnumMap.class, entries(JdkContents::slots));
    KNOWN.put(Map.of(0, 0, 1, 1).getClass(), entries(size -> slots(4L * size)));
    KNOWN.put(Map.of(0, 0).getClass(), entries(size -> 0));
    KNOWN.put(Collections.singletonMap(0, 0).getClass(), entries(size -> 0));
  }

  private static <T> void add(Class<T> type, Contents<T> contents) {
    KNOWN.put(type, (object, walk) -> contents.show(type.cast(object), walk));
  }

  /** For a class that has no public name. */
  @SuppressWarnings("unchecked")
  private static <T> void addLike(T example, Contents<T> contents) {
    add((Class<T>) example.getClass(), contents);
  }

  private static Container elements(IntToLongFunction structure) {
    return new Container(/* isMap= */ false, structure);
  }

  private static Container entries(IntToLongFunction structure) {
    return new Container(/* isMap= */ true, structure);
  }

  private static long slots(long count) {
    return array(count, REFERENCE);
  }

  /** Spare capacity cannot be seen. This is halfway between none and what growth leaves. */
  private static long grown(int size, int initial) {
    return size < initial ? (size + initial) / 2 : size + size / 8L;
  }

  /** A table is taken to have grown from its default size, at the default load. */
  private static long hashed(int size, long node) {
    long bins = Math.max(16, Long.highestOneBit(Math.max(1, (size * 4L + 2) / 3 - 1)) << 1);
    return size == 0 ? 0 : slots(bins) + size * node;
  }

  private static long magnitude(BigInteger number) {
    return array((number.bitLength() + 31L) / Integer.SIZE, Integer.BYTES);
  }
}
