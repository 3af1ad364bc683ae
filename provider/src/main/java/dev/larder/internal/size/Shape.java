package dev.larder.internal.size;

import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.table.ClassTable;
import java.io.Serializable;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How the instances of one class are measured. */
final class Shape {
  private static final ClassTable<Shape> ALL = new ClassTable<>(Shape::make);

  /** Each of a class's instances is compared with each of its constants. */
  private static final int MOST_CONSTANTS = 32;

  private static final List<Object> JDK_CONSTANTS =
      List.of(
          List.of(),
          Set.of(),
          Map.of(),
          Collections.emptyList(),
          Collections.emptySet(),
          Collections.emptyMap(),
          Optional.empty(),
          true,
          false);

  /** Whether its instances are never a value's own. */
  final boolean isBoundary;

  /** One of 64 bits, by which a cache notes the classes that have shared instances. */
  final long bit;

  private final long size;
  private final Field[] references;
  private final Contents<Object> contents;

  /** What the class keeps in its static fields, and so does not belong to any value. */
  private final Object[] constants;

  private Shape(
      Class<?> type,
      long size,
      List<Field> references,
      Contents<Object> contents,
      boolean boundary) {
    this.size = size;
    this.references = references.toArray(Field[]::new);
    this.contents = contents;
    isBoundary = boundary;
    bit = 1L << type.getName().hashCode();
    constants = boundary ? new Object[0] : constantsOf(type);
  }

  static Shape of(Class<?> type) {
    return ALL.get(type);
  }

  /** Counts an instance, and has the walk reach what it refers to. */
  void show(Object object, Walk walk) {
    walk.count(size);
    try {
      for (Field field : references) {
        Object part = field.get(object);
        if (part != null && !isConstant(part)) {
          walk.reach(part);
        }
      }
    } catch (IllegalAccessException e) {
      throw new AssertionError(e);
    }
    if (contents != Contents.NONE) {
      contents.show(object, walk);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  boolean isConstant(Object object) {
    for (Object constant : constants) {
      if (constant == object) {
        return true;
      }
    }
    return false;
  }

  private static Shape make(Class<?> type) {
    if (type.isArray()) {
      return new Shape(type, 0, List.of(), ofArray(type.getComponentType()), false);
    }
    if (Boundaries.isConstant(type)) {
      return new Shape(type, 0, List.of(), Contents.NONE, true);
    }
    if (Boundaries.isService(type)) {
      return new Shape(type, 0, List.of(), (object, walk) -> walk.guess(type, 1), true);
    }
    try {
      return ofInstances(type);
    } catch (LinkageError fieldOfAMissingType) {
      return new Shape(type, Layout.object(4, 0), List.of(), guess(type, 4), false);
    }
  }

  private static Contents<Object> ofArray(Class<?> component) {
    int width = Layout.widthOf(component);
    return (array, walk) -> {
      walk.count(Layout.array(Array.getLength(array), width));
      if (array instanceof Object[] elements) {
        walk.expect(elements.length);
        for (Object element : elements) {
          walk.offer(element, null);
        }
      }
    };
  }

  private static Shape ofInstances(Class<?> type) {
    List<Field> open = new ArrayList<>();
    int closed = 0;
    boolean hidesSome = false;
    Class<?> each = type;
    Contents<Object> formula;
    for (; (formula = JdkContents.of(each)) == null; each = each.getSuperclass()) {
      for (Field field : each.getDeclaredFields()) {
        if (Modifier.isStatic(field.getModifiers())
            || field.getType().isPrimitive()
            || Boundaries.leadsOut(field)) {
          continue;
        }
        if (field.trySetAccessible()) {
          open.add(field);
        } else {
          closed++;
          hidesSome |= Modifier.isTransient(field.getModifiers());
        }
      }
    }
    Contents<Object> contents = Contents.NONE;
    if (formula != Contents.NONE) {
      contents = requireNonNullElse(Inherited.contents(type, each, formula), guess(type, 1));
    } else if (closed > 0 && !JdkContents.holdsNothing(each)) {
      contents =
          Serializable.class.isAssignableFrom(type)
              ? SerialParts.of(type, closed, hidesSome)
              : ofClosed(type, closed);
    }
    return new Shape(type, Layout.instanceOf(type), open, contents, false);
  }

  private static Contents<Object> ofClosed(Class<?> type, int fields) {
    if (!type.isRecord()) {
      return guess(type, fields);
    }
    List<Method> accessors =
        Arrays.stream(type.getRecordComponents())
            .filter(component -> !component.getType().isPrimitive())
            .map(RecordComponent::getAccessor)
            .toList();
    if (!accessors.stream().allMatch(Method::trySetAccessible)) {
      return guess(type, fields);
    }
    return (record, walk) -> {
      try {
        for (Method accessor : accessors) {
          walk.reach(accessor.invoke(record));
        }
      } catch (ReflectiveOperationException failed) {
        walk.guess(type, fields);
      }
    };
  }

  private static Contents<Object> guess(Class<?> type, int fields) {
    return (object, walk) -> walk.guess(type, fields);
  }

  /** The class has an instance, so it has been initialised, and reading these runs nothing. */
  private static Object[] constantsOf(Class<?> type) {
    List<Object> found = new ArrayList<>(JDK_CONSTANTS);
    found.removeIf(constant -> constant.getClass() != type);
    try {
      for (Field field : type.getDeclaredFields()) {
        Object constant = constantIn(field);
        if (constant != null && found.size() < MOST_CONSTANTS) {
          found.add(constant);
        }
      }
    } catch (LinkageError | IllegalAccessException unreadable) {
      // The cache can still learn that they are shared.
    }
    return found.toArray();
  }

  private static @Nullable Object constantIn(Field field) throws IllegalAccessException {
    boolean constant =
        Modifier.isStatic(field.getModifiers())
            && Modifier.isFinal(field.getModifiers())
            && !field.getType().isPrimitive();
    return constant && field.trySetAccessible() ? field.get(null) : null;
  }
}
