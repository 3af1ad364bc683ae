package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/** The fields of one level by name, for hooks that use {@code putFields} or {@code readFields}. */
final class NamedValues {
  private NamedValues() {}

  /** Returns the index of a slot that has the given primitive type, or any other for Object. */
  private static int indexOf(Level level, String name, @Nullable Class<?> type) {
    for (int index = 0; index < level.slots.size(); index++) {
      Level.Slot slot = level.slots.get(index);
      if (slot.name().equals(name)
          && (type == null || type == (slot.type().isPrimitive() ? slot.type() : Object.class))) {
        return index;
      }
    }
    throw new IllegalArgumentException("no such field " + name + " with type " + type);
  }

  static final class Put extends ObjectOutputStream.PutField {
    private final Level level;
    private final @Nullable Object[] values;

    Put(Level level) {
      this.level = level;
      values = new Object[level.slots.size()];
      for (int index = 0; index < values.length; index++) {
        Class<?> type = level.slots.get(index).type();
        values[index] = type.isPrimitive() ? Array.get(Array.newInstance(type, 1), 0) : null;
      }
    }

    @Nullable Object[] values() {
      return values.clone();
    }

    @Override
    public void put(String name, boolean value) {
      values[indexOf(level, name, boolean.class)] = value;
    }

    @Override
    public void put(String name, byte value) {
      values[indexOf(level, name, byte.class)] = value;
    }

    @Override
    public void put(String name, char value) {
      values[indexOf(level, name, char.class)] = value;
    }

    @Override
    public void put(String name, short value) {
      values[indexOf(level, name, short.class)] = value;
    }

    @Override
    public void put(String name, int value) {
      values[indexOf(level, name, int.class)] = value;
    }

    @Override
    public void put(String name, long value) {
      values[indexOf(level, name, long.class)] = value;
    }

    @Override
    public void put(String name, float value) {
      values[indexOf(level, name, float.class)] = value;
    }

    @Override
    public void put(String name, double value) {
      values[indexOf(level, name, double.class)] = value;
    }

    @Override
    public void put(String name, @Nullable Object value) {
      values[indexOf(level, name, Object.class)] = value;
    }

    @Override
    @SuppressWarnings({"deprecation", "removal"}) // it is abstract
    public void write(ObjectOutput out) throws IOException {
      ((ObjectOutputStream) out).writeFields();
    }
  }

  /** Writer and reader are one class, so every field has a value and no default applies. */
  static final class Get extends ObjectInputStream.GetField {
    private final Level level;
    private final @Nullable Object[] values;

    Get(Level level, @Nullable Object[] values) {
      this.level = level;
      this.values = values;
    }

    private Object primitive(String name, Class<?> type) {
      return requireNonNull(values[indexOf(level, name, type)]);
    }

    @Override
    public ObjectStreamClass getObjectStreamClass() {
      return ObjectStreamClass.lookup(level.type);
    }

    @Override
    public boolean defaulted(String name) {
      return indexOf(level, name, null) >= values.length;
    }

    @Override
    public boolean get(String name, boolean otherwise) {
      return (boolean) primitive(name, boolean.class);
    }

    @Override
    public byte get(String name, byte otherwise) {
      return (byte) primitive(name, byte.class);
    }

    @Override
    public char get(String name, char otherwise) {
      return (char) primitive(name, char.class);
    }

    @Override
    public short get(String name, short otherwise) {
      return (short) primitive(name, short.class);
    }

    @Override
    public int get(String name, int otherwise) {
      return (int) primitive(name, int.class);
    }

    @Override
    public long get(String name, long otherwise) {
      return (long) primitive(name, long.class);
    }

    @Override
    public float get(String name, float otherwise) {
      return (float) primitive(name, float.class);
    }

    @Override
    public double get(String name, double otherwise) {
      return (double) primitive(name, double.class);
    }

    @Override
    public @Nullable Object get(String name, @Nullable Object otherwise) {
      return values[indexOf(level, name, Object.class)];
    }
  }
}
