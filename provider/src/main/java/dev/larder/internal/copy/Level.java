package dev.larder.internal.copy;

import java.io.ObjectStreamField;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The serial fields and hooks that one class declares, without those of its superclasses. */
final class Level {
  /** Later JDKs warn when anything but serialization sets a final field. */
  private static final boolean MAY_SET_FINAL_FIELDS = Runtime.version().feature() <= 25;

  /**
   * A field of the serial form.
   *
   * @param field null if {@code serialPersistentFields} names one that the class lacks
   */
  record Slot(String name, Class<?> type, @Nullable Field field) {
    boolean isLeaf() {
      return type.isPrimitive() || (Modifier.isFinal(type.getModifiers()) && Immutables.has(type));
    }

    /** In a cycle a copy may be hashed before it is finished, so what a hash needs comes first. */
    int rank() {
      boolean many = Iterable.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
      return isLeaf() ? 0 : many ? 2 : 1;
    }
  }

  final Class<?> type;
  final List<Slot> slots;
  final @Nullable MethodHandle writeObject;
  final @Nullable MethodHandle readObject;

  private Level(Class<?> type, List<Slot> slots) {
    this.type = type;
    this.slots = slots;
    writeObject = Hooks.writeObject(type);
    readObject = Hooks.readObject(type);
  }

  /** Returns a class's levels from the top down, or null if only a stream can set its fields. */
  static @Nullable List<Level> allOf(Class<?> type) throws ReflectiveOperationException {
    List<Level> levels = new ArrayList<>();
    for (Class<?> each = type;
        Serializable.class.isAssignableFrom(each);
        each = each.getSuperclass()) {
      List<Slot> slots = slotsOf(each);
      if (slots == null || !slots.stream().map(Slot::field).allMatch(Level::isInReach)) {
        return null;
      }
      slots.sort(Comparator.comparingInt(Slot::rank).thenComparing(Slot::name));
      levels.add(0, new Level(each, slots));
    }
    return levels;
  }

  private static boolean isInReach(@Nullable Field field) {
    return field == null
        || ((MAY_SET_FINAL_FIELDS || !Modifier.isFinal(field.getModifiers()))
            && field.trySetAccessible());
  }

  private static @Nullable List<Slot> slotsOf(Class<?> type) throws ReflectiveOperationException {
    List<Slot> slots = new ArrayList<>();
    Map<String, Field> fields = new HashMap<>();
    ObjectStreamField[] declared = null;
    for (Field field : type.getDeclaredFields()) {
      int modifiers = field.getModifiers();
      if (!Modifier.isStatic(modifiers)) {
        fields.put(field.getName(), field);
        if (!Modifier.isTransient(modifiers)) {
          slots.add(new Slot(field.getName(), field.getType(), field));
        }
      } else if (field.getName().equals("serialPersistentFields")
          && Modifier.isPrivate(modifiers)
          && Modifier.isFinal(modifiers)) {
        if (!field.trySetAccessible()) {
          return null;
        }
        declared = (ObjectStreamField[]) field.get(null);
      }
    }
    if (declared == null) {
      return slots;
    }
    slots.clear();
    for (ObjectStreamField each : declared) {
      if (each.isUnshared()) {
        return null;
      }
      Field field = fields.get(each.getName());
      boolean bound = field != null && field.getType() == each.getType();
      slots.add(new Slot(each.getName(), each.getType(), bound ? field : null));
    }
    return slots;
  }

  boolean isPlain() {
    return writeObject == null
        && readObject == null
        && slots.stream().allMatch(slot -> slot.field() != null);
  }
}
