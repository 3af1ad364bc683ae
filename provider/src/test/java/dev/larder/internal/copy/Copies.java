package dev.larder.internal.copy;

import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectInputStream;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.Serializable;

/** Copies for the tests, with no recourse to serializing the whole graph. */
final class Copies {
  static final GraphCopier COPIER = new GraphCopier(Copies.class.getClassLoader());

  private Copies() {}

  /** Returns a copy of a copy, as a put and then a get do. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  static <T> T of(T original) {
    try {
      return (T) COPIER.copyByParts(COPIER.copyByParts(original, Hints.TO_KEEP), Hints.TO_HAND_OUT);
    } catch (Exception e) {
      throw new AssertionError("could not be copied by parts", e);
    }
  }

  /** Copies several objects as parts of one value. */
  static Object[] together(Object... parts) {
    return of(parts);
  }

  /** A subclass of a class of the JDK whose fields only a stream can reach. */
  static final class Opaque extends Exception {
    Object part;

    Opaque(Object part) {
      super("opaque", null, false, false);
      this.part = part;
    }
  }

  /** Has both hooks, and leaves the work to the stream. */
  static final class Hooked implements Serializable {
    Object part;

    Hooked(Object part) {
      this.part = part;
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.defaultWriteObject();
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
    }
  }

  /** Writes its one field itself. */
  public static final class External implements Externalizable {
    Object part;

    public External() {}

    External(Object part) {
      this.part = part;
    }

    @Override
    public void writeExternal(ObjectOutput out) throws IOException {
      out.writeObject(part);
    }

    @Override
    public void readExternal(ObjectInput in) throws IOException, ClassNotFoundException {
      part = in.readObject();
    }
  }
}
