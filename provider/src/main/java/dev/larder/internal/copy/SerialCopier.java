package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.NotSerializableException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.UnaryOperator;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Copies a whole graph by serializing it. */
final class SerialCopier implements UnaryOperator<Object> {
  private final @Nullable ClassLoader loader;

  SerialCopier(@Nullable ClassLoader loader) {
    this.loader = loader;
  }

  @Override
  public Object apply(Object object) {
    try {
      return requireNonNull(roundTrip(object), "it was read back as null");
    } catch (NotSerializableException e) {
      throw refusal(object, e);
    } catch (IOException | ClassNotFoundException | RuntimeException e) {
      throw refusal(object, e.toString(), e);
    } catch (StackOverflowError e) {
      throw refusal(object, "it is nested too deeply", null);
    }
  }

  private @Nullable Object roundTrip(Object object) throws IOException, ClassNotFoundException {
    var bytes = new ByteArrayOutputStream(256);
    var out = new Output(bytes);
    out.writeObject(object);
    out.flush();
    return new Input(bytes, out, loader).readObject();
  }

  /** Takes a class from the manager's loader, and keeps the original where that has none. */
  static Class<?> resolve(Class<?> original, @Nullable ClassLoader loader) {
    if (original.getClassLoader() == null || original.getClassLoader() == loader) {
      return original;
    }
    try {
      return Class.forName(original.getName(), false, loader);
    } catch (ClassNotFoundException unknownToTheManager) {
      return original;
    }
  }

  /**
   * Takes the process's filter off a stream that reads only what was just written from the heap.
   */
  static void trust(ObjectInputStream in) {
    if (in.getObjectInputFilter() != null) {
      try {
        in.setObjectInputFilter(info -> ObjectInputFilter.Status.ALLOWED);
      } catch (RuntimeException refusedByFactory) {
        // The process's filter factory has the last word, and its filter may well allow the copy.
      }
    }
  }

  static CacheException refusal(Object object, NotSerializableException part) {
    return refusal(object, part.getMessage() + " is not Serializable", part);
  }

  private static CacheException refusal(Object object, String reason, @Nullable Throwable cause) {
    return new CacheException(
        "Cannot store a %s by value: %s. Make it serializable, or store by reference."
            .formatted(object.getClass().getName(), reason),
        cause);
  }

  /** Hands each class to the reader, which meets them in the same order, instead of writing it. */
  static class Output extends ObjectOutputStream {
    private final Queue<ObjectStreamClass> classes = new ArrayDeque<>();
    private final Queue<Class<?>> proxies = new ArrayDeque<>(1);

    Output(OutputStream out) throws IOException {
      super(out);
    }

    @Override
    protected void writeClassDescriptor(ObjectStreamClass description) {
      classes.add(description);
    }

    @Override
    protected void annotateProxyClass(Class<?> type) {
      proxies.add(type);
    }
  }

  /** Reads what an {@link Output} wrote. */
  static class Input extends ObjectInputStream {
    private final Output source;
    private final @Nullable ClassLoader loader;

    Input(ByteArrayOutputStream bytes, Output source, @Nullable ClassLoader loader)
        throws IOException {
      super(new ByteArrayInputStream(bytes.toByteArray()));
      this.source = source;
      this.loader = loader;
      trust(this);
    }

    @Override
    protected ObjectStreamClass readClassDescriptor() {
      return source.classes.remove();
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass description) {
      return resolve(description.forClass(), loader);
    }

    @Override
    protected Class<?> resolveProxyClass(String[] interfaces) {
      return source.proxies.remove();
    }
  }
}
