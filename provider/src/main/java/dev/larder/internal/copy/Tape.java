package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.NotActiveException;
import java.io.NotSerializableException;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one hook wrote, for its counterpart to read: primitive data as bytes, and between them the
 * objects themselves. Each object is copied either as it is written or as it is read.
 */
final class Tape extends ByteArrayOutputStream {
  private enum Kind {
    OBJECT,
    UNSHARED,
    FIELDS
  }

  /**
   * An object, or an array of the values of the fields.
   *
   * @param offset how many bytes come before it
   * @param reviews how many containers were under review once it was written
   */
  private record Item(int offset, Kind kind, @Nullable Object value, int reviews) {}

  final Graph graph;

  /** Null for an {@link Externalizable}, which has no serial fields. */
  private final @Nullable Level level;

  private final boolean copiesOnWrite;
  private final List<Item> items = new ArrayList<>();
  private int nextItem;
  private int nextByte;
  private int nextReview;
  private boolean outOfStep;

  Tape(Graph graph, @Nullable Level level, boolean copiesOnWrite) {
    this.graph = graph;
    this.level = level;
    this.copiesOnWrite = copiesOnWrite;
    nextReview = graph.reviewCount();
  }

  Level level() throws NotActiveException {
    if (level == null) {
      throw new NotActiveException("not in a call of writeObject or readObject");
    }
    return level;
  }

  void writeObject(@Nullable Object object, boolean unshared) throws IOException {
    // A hook may catch this, and write something else instead.
    if (object != null && !(object instanceof Serializable)) {
      throw new NotSerializableException(object.getClass().getName());
    }
    Kind kind = unshared ? Kind.UNSHARED : Kind.OBJECT;
    Object value = copiesOnWrite ? copy(object, kind) : object;
    items.add(new Item(count, kind, value, graph.reviewCount()));
  }

  void writeFieldsOf(Object original) throws IOException {
    List<Level.Slot> slots = level().slots;
    @Nullable Object[] values = new Object[slots.size()];
    try {
      for (int index = 0; index < values.length; index++) {
        values[index] = requireNonNull(slots.get(index).field(), "no such field").get(original);
      }
    } catch (IllegalAccessException e) {
      throw new IOException(e);
    }
    writeFields(values);
  }

  /** Takes a value for each of the level's slots. */
  void writeFields(@Nullable Object[] values) throws IOException {
    for (int index = 0; copiesOnWrite && index < values.length; index++) {
      values[index] = copy(values[index], Kind.OBJECT);
    }
    // In a stream no fields take no room, so either hook may leave them out.
    if (values.length > 0) {
      items.add(new Item(count, Kind.FIELDS, values, graph.reviewCount()));
    }
  }

  /** Returns the primitive data, which seems to end wherever an object comes next. */
  InputStream bytes() {
    return new InputStream() {
      @Override
      public int read() {
        return bytesAhead() == 0 ? -1 : buf[nextByte++] & 0xff;
      }

      @Override
      public int read(byte[] into, int offset, int length) {
        int taken = Math.min(length, bytesAhead());
        System.arraycopy(buf, nextByte, into, offset, taken);
        nextByte += taken;
        return taken == 0 && length > 0 ? -1 : taken;
      }

      @Override
      public int available() {
        return bytesAhead();
      }
    };
  }

  private int bytesAhead() {
    Item next = nextItem < items.size() ? items.get(nextItem) : null;
    outOfStep |= next != null && next.kind() == Kind.FIELDS && next.offset() == nextByte;
    return (next == null ? count : next.offset()) - nextByte;
  }

  @Nullable Object readObject() throws IOException {
    if (bytesAhead() > 0 || nextItem == items.size()) {
      throw Hooks.noObjectNext(bytesAhead());
    }
    requireInStep();
    Item item = items.get(nextItem++);
    Object copy = copiesOnWrite ? item.value() : copy(item.value(), item.kind());
    mendWhatWasRead();
    settle();
    return copy;
  }

  /** Returns a value for each of the level's slots. */
  @Nullable Object[] readFields() throws IOException {
    @Nullable Object[] values = takeFields();
    for (int index = 0; !copiesOnWrite && index < values.length; index++) {
      values[index] = copy(values[index], Kind.OBJECT);
    }
    mendWhatWasRead();
    settle();
    return values;
  }

  /** Sets each field as soon as it is copied, for the sake of a cycle that hashes the object. */
  void readFieldsInto(Object copy) throws IOException {
    @Nullable Object[] values = takeFields();
    try {
      for (int index = 0; index < values.length; index++) {
        Field field = level().slots.get(index).field();
        if (field != null) {
          field.set(copy, copiesOnWrite ? values[index] : copy(values[index], Kind.OBJECT));
        }
      }
    } catch (IllegalAccessException e) {
      throw new IOException(e);
    }
    mendWhatWasRead();
  }

  /** A table that was filled during the write may have hashed this object while it was blank. */
  private void mendWhatWasRead() {
    int end = nextItem == 0 ? nextReview : items.get(nextItem - 1).reviews();
    if (end > nextReview) {
      graph.backlog().tryToMend(nextReview, end);
      nextReview = end;
    }
  }

  private @Nullable Object[] takeFields() throws IOException {
    if (level().slots.isEmpty()) {
      return new Object[0];
    }
    outOfStep |=
        nextItem == items.size()
            || items.get(nextItem).kind() != Kind.FIELDS
            || items.get(nextItem).offset() != nextByte;
    requireInStep();
    return (Object[]) requireNonNull(items.get(nextItem++).value());
  }

  /** Fields that are written one way and read another mean what a real stream makes of them. */
  void requireInStep() throws IOException {
    Graph.require(!outOfStep, "a hook does not read what was written");
  }

  private @Nullable Object copy(@Nullable Object object, Kind kind) throws IOException {
    try {
      Object copy = kind == Kind.UNSHARED ? graph.copyUnshared(object) : graph.copy(object);
      if (copiesOnWrite) {
        graph.catchUp();
      }
      return copy;
    } catch (Exception failure) {
      throw ShallowOutput.forStream(failure);
    }
  }

  void settle() throws IOException {
    try {
      graph.settle();
    } catch (Exception failure) {
      throw ShallowOutput.forStream(failure);
    }
  }
}
