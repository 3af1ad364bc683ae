package dev.larder.internal.tier;

import static java.io.ObjectStreamConstants.TC_CLASSDESC;
import static java.io.ObjectStreamConstants.TC_ENDBLOCKDATA;
import static java.io.ObjectStreamConstants.TC_REFERENCE;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InvalidClassException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of one serialized object, which also tell whether each class in it still has the
 * superclasses that it was stored with. Those that store nothing do not count.
 *
 * <p>Serialization makes up for a new superclass with zeros, and shows nobody the stored one. But
 * when it asks for a class to be resolved, the superclass is the next thing in the bytes.
 */
final class Ancestry extends ByteArrayInputStream {
  private static final ClassValue<List<String>> PRESENT =
      new ClassValue<>() {
        @Override
        protected List<String> computeValue(Class<?> type) {
          List<String> names = new ArrayList<>();
          for (Class<?> each = type.getSuperclass(); each != null; each = each.getSuperclass()) {
            if (STORES_STATE.get(each)) {
              names.add(each.getName());
            }
          }
          return List.copyOf(names);
        }
      };

  private static final ClassValue<Boolean> STORES_STATE =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          if (!Serializable.class.isAssignableFrom(type)) {
            return false;
          }
          try {
            return ObjectStreamClass.lookup(type).getFields().length > 0
                || type.getDeclaredMethod("writeObject", ObjectOutputStream.class) != null;
          } catch (NoSuchMethodException e) {
            return false;
          }
        }
      };

  /** {@code type} is null if the class is gone. Its superclass stands at {@code parentAt}. */
  private record Stored(@Nullable Class<?> type, boolean hasFields, int parentAt) {
    boolean storesState() {
      return hasFields || (type != null && STORES_STATE.get(type));
    }
  }

  private final Map<String, Stored> classes = new HashMap<>();

  Ancestry(byte[] bytes, int from, int length) {
    super(bytes, from, length);
  }

  /** Call for each class that the stream asks to have resolved, before it reads on. */
  void met(ObjectStreamClass stored, @Nullable Class<?> type) throws IOException {
    if (pos + 1 >= count || buf[pos] != TC_ENDBLOCKDATA) {
      throw new IOException("it is damaged: a class description does not end");
    }
    classes.put(stored.getName(), new Stored(type, stored.getFields().length > 0, pos + 1));
  }

  /** Call once the stream has read its object. */
  void check(ObjectInputStream in) throws IOException, ClassNotFoundException {
    for (Stored stored : classes.values()) {
      Class<?> type = stored.type();
      if (type != null
          && !type.getName().startsWith("java.")
          && !ancestorsOf(stored, in).equals(PRESENT.get(type))) {
        throw new InvalidClassException("the superclasses of " + type.getName() + " have changed");
      }
    }
  }

  private List<String> ancestorsOf(Stored stored, ObjectInputStream in)
      throws IOException, ClassNotFoundException {
    List<String> names = new ArrayList<>(0);
    Stored child = stored;
    // The bound ends a circle, which only forged bytes have.
    for (int step = 0; step < classes.size(); step++) {
      String name = nameAt(child.parentAt(), in);
      child = name == null ? null : classes.get(name);
      if (child == null) {
        break;
      }
      if (child.storesState()) {
        names.add(name);
      }
    }
    return names;
  }

  private @Nullable String nameAt(int at, ObjectInputStream in)
      throws IOException, ClassNotFoundException {
    if (buf[at] == TC_CLASSDESC) {
      pos = at + 1;
      return DataInputStream.readUTF(new DataInputStream(this));
    }
    if (buf[at] == TC_REFERENCE) {
      // Only the stream knows what its handles stand for.
      pos = at;
      return ((ObjectStreamClass) in.readObject()).getName();
    }
    return null;
  }
}
