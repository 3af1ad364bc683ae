package dev.larder.internal.tier;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.io.Serializable;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Turns the stand-in that a collection gives to serialization back into a collection. {@code
 * List.of}, {@code EnumSet} and Guava's immutable collections all have one, and a stream swaps it
 * in before anyone can see the collection itself.
 */
final class SerialForms {
  /** Only these are known to resolve with no side effect, as an interning class would not. */
  private static final List<String> STAND_INS =
      List.of("java.util.CollSer", "java.util.EnumSet$", "com.google.common.collect.");

  /** What the stand-in refers to. These stay out of the stream, and so are not copied. */
  private final List<Object> parts = new ArrayList<>();

  private final Deque<Class<?>> classes = new ArrayDeque<>();

  /** Whether the parts that are stand-ins themselves are restored too. */
  private final boolean deep;

  private SerialForms(boolean deep) {
    this.deep = deep;
  }

  /** Returns the list, set or map that an object stands for, or else the object itself. */
  static Object resolve(Object object) {
    if (isCollection(object)
        || STAND_INS.stream().noneMatch(object.getClass().getName()::startsWith)) {
      return object;
    }
    try {
      Object resolved = new SerialForms(/* deep= */ false).writeAndRead(object);
      return isCollection(resolved) ? resolved : object;
    } catch (IOException | ClassNotFoundException | RuntimeException partIsAStandInToo) {
      return object;
    }
  }

  /** Returns what any of Guava's or the JDK's known stand-ins stands for, or else the object. */
  static Object restore(Object object) {
    String name = object.getClass().getName();
    if (object.getClass() != InetAddress.class
        && !(name.startsWith(GuavaForms.PACKAGE) && name.endsWith("SerializedForm"))) {
      return resolve(object);
    }
    try {
      return new SerialForms(/* deep= */ true).writeAndRead(object);
    } catch (IOException | ClassNotFoundException | RuntimeException unknownStandIn) {
      return object;
    }
  }

  private static boolean isCollection(Object object) {
    return object instanceof List || object instanceof Set || object instanceof Map;
  }

  private Object writeAndRead(Object object) throws IOException, ClassNotFoundException {
    var bytes = new ByteArrayOutputStream();
    try (var out = new Output(bytes)) {
      out.writeObject(object);
    }
    try (var in = new Input(new ByteArrayInputStream(bytes.toByteArray()))) {
      return in.readObject();
    }
  }

  private record Part(int index) implements Serializable {}

  private final class Output extends ObjectOutputStream {
    private boolean begun;

    Output(OutputStream out) throws IOException {
      super(out);
      enableReplaceObject(true);
    }

    @Override
    protected Object replaceObject(Object object) {
      if (!begun) {
        begun = true;
        return object;
      }
      parts.add(deep ? restore(object) : object);
      return new Part(parts.size() - 1);
    }

    @Override
    protected void annotateClass(Class<?> type) {
      classes.add(type);
    }
  }

  private final class Input extends ObjectInputStream {
    Input(InputStream in) throws IOException {
      super(in);
      enableResolveObject(true);
    }

    @Override
    protected Object resolveObject(Object object) {
      return object instanceof Part part ? parts.get(part.index()) : object;
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass description) {
      return classes.remove();
    }
  }
}
