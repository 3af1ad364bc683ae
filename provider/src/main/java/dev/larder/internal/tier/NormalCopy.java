package dev.larder.internal.tier;

import dev.larder.internal.tier.Place.Variety;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Asks an application's key whether it minds its normal form. One that compares the text of a URI,
 * or the class of an array, has to stay apart from its other spellings.
 */
final class NormalCopy extends ObjectOutputStream {
  private final Deque<Class<?>> classes = new ArrayDeque<>();
  private boolean altered;

  private NormalCopy(OutputStream out) throws IOException {
    super(out);
    enableReplaceObject(true);
  }

  /** Returns false if no such copy can be made. */
  static boolean differsFrom(Object key) {
    var bytes = new ByteArrayOutputStream();
    try (var out = new NormalCopy(bytes)) {
      out.writeObject(key);
      out.flush();
      return out.altered && !key.equals(out.readBack(bytes.toByteArray()));
    } catch (IOException | ClassNotFoundException | RuntimeException noSuchCopy) {
      return false;
    }
  }

  private Object readBack(byte[] bytes) throws IOException, ClassNotFoundException {
    try (var in =
        new ObjectInputStream(new ByteArrayInputStream(bytes)) {
          @Override
          protected Class<?> resolveClass(ObjectStreamClass description) {
            return classes.remove();
          }
        }) {
      return in.readObject();
    }
  }

  @Override
  protected Object replaceObject(Object object) throws IOException {
    boolean varied =
        object instanceof Object[]
            ? object.getClass() != Object[].class
            : NormalForms.isJdk(object.getClass())
                && NormalForms.varietyOf(object, null) == Variety.COMMON;
    Object form = varied ? NormalForms.of(object) : object;
    if (!varied || form instanceof NormalForms.Essence) {
      return object;
    }
    altered = true;
    return form;
  }

  @Override
  protected void annotateClass(Class<?> type) {
    classes.add(type);
  }
}
