package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.io.Externalizable;
import java.io.Serializable;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** PlanFinder for records and plain serializable classes, which are copied field by field. */
final class FieldPlans {
  private static final Set<String> HOOKS =
      Set.of("writeObject", "readObject", "readObjectNoData", "writeReplace", "readResolve");

  /** Later JDKs warn when anything but serialization sets a final field. */
  private static final boolean MAY_SET_FINAL_FIELDS = Runtime.version().feature() <= 25;

  private FieldPlans() {}

  static Plan of(Class<?> type) {
    try {
      if (!isPlain(type)) {
        return Plan.SERIALIZE;
      }
      return type.isRecord() ? ofRecord(type) : ofClass(type);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError outOfReach) {
      return Plan.SERIALIZE;
    }
  }

  private static boolean isPlain(Class<?> type) {
    for (Class<?> level = type; level != null; level = level.getSuperclass()) {
      if (Stream.of(level.getDeclaredMethods()).map(Method::getName).anyMatch(HOOKS::contains)
          || Stream.of(level.getDeclaredFields())
              .anyMatch(field -> field.getName().equals("serialPersistentFields"))) {
        return false;
      }
    }
    return Serializable.class.isAssignableFrom(type)
        && !Externalizable.class.isAssignableFrom(type)
        && !Proxy.class.isAssignableFrom(type)
        && !type.isHidden();
  }

  private static Plan ofRecord(Class<?> type) throws ReflectiveOperationException {
    RecordComponent[] components = type.getRecordComponents();
    Field[] fields = new Field[components.length];
    for (int index = 0; index < fields.length; index++) {
      fields[index] = type.getDeclaredField(components[index].getName());
    }
    Constructor<?> canonical =
        type.getDeclaredConstructor(Stream.of(fields).map(Field::getType).toArray(Class<?>[]::new));
    AccessibleObject.setAccessible(fields, true);
    canonical.setAccessible(true);
    return (original, graph) -> {
      @Nullable Object[] values = new Object[fields.length];
      for (int index = 0; index < fields.length; index++) {
        values[index] = fields[index].get(original);
      }
      graph.copyInPlace(values);
      return canonical.newInstance(values);
    };
  }

  private static Plan ofClass(Class<?> type) throws ReflectiveOperationException {
    List<Field> all = serialFields(type);
    if (!MAY_SET_FINAL_FIELDS && all.stream().anyMatch(f -> Modifier.isFinal(f.getModifiers()))) {
      return Plan.SERIALIZE;
    }
    all.forEach(field -> field.setAccessible(true));
    Field[] leaves = all.stream().filter(FieldPlans::isLeaf).toArray(Field[]::new);
    Field[] branches = all.stream().filter(field -> !isLeaf(field)).toArray(Field[]::new);
    Constructor<?> blank = blankConstructor(type);
    return (original, graph) -> {
      Object copy = graph.started(blank.newInstance());
      // Leaves first: in a cycle, the copy may be asked for its hash before it is finished.
      for (Field field : leaves) {
        field.set(copy, field.get(original));
      }
      for (Field field : branches) {
        field.set(copy, graph.copy(field.get(original)));
      }
      return copy;
    };
  }

  /** Returns the fields that serialization writes, in its order. */
  private static List<Field> serialFields(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> level = type;
        Serializable.class.isAssignableFrom(level);
        level = level.getSuperclass()) {
      fields.addAll(
          0,
          Stream.of(level.getDeclaredFields())
              .filter(field -> (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0)
              .sorted(Comparator.comparing(Field::getName))
              .toList());
    }
    return fields;
  }

  private static boolean isLeaf(Field field) {
    Class<?> type = field.getType();
    return type.isPrimitive() || (Modifier.isFinal(type.getModifiers()) && Immutables.has(type));
  }

  /**
   * Returns what makes an instance as serialization does, with only the constructor of the first
   * superclass that is not serializable. The JDK exports this factory for that purpose; it is
   * called by name because the compiler warns of any other use.
   */
  private static Constructor<?> blankConstructor(Class<?> type)
      throws ReflectiveOperationException {
    Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
    return (Constructor<?>)
        requireNonNull(
            factory
                .getMethod("newConstructorForSerialization", Class.class)
                .invoke(factory.getMethod("getReflectionFactory").invoke(null), type));
  }
}
