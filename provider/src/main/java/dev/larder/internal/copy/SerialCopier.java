package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.NotSerializableException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.UnaryOperator;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Copies by serializing. */
final class SerialCopier implements UnaryOperator<Object> {
  private final WeakReference<ClassLoader> loader;

  SerialCopier(ClassLoader loader) {
    this.loader = new WeakReference<>(loader);
  }

  @Override
  public Object apply(Object object) {

    try {
      return requireNonNull(roundTrip(object), "it was read back as null");
    } catch (NotSerializableException e) {
      throw refusal(object, e.getMessage() + " is not Serializable", e);
    } catch (IOException | ClassNotFoundException | RuntimeException e) {
      throw refusal(object, e.toString(), e);
    } catch (StackOverflowError e) {
      throw refusal(object, "it is nested too deeply", null);
    }
  }

  private @Nullable Object roundTrip(Object object) throws IOException, ClassNotFoundException {
    Queue<Class<?>> classes = new ArrayDeque<>();
    var bytes = new ByteArrayOutputStream(256);
    try (var out = new Output(bytes, classes)) {
      out.writeObject(object);
    }
    try (var in = new Input(new ByteArrayInputStream(bytes.toByteArray()), classes, loader.get())) {
      return in.readObject();
    }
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

  private static CacheException refusal(Object object, String reason, @Nullable Throwable cause) {
    return new CacheException(
        "Cannot store a %s by value: %s. Make it serializable, or store by reference."
            .formatted(object.getClass().getName(), reason),
        cause);
  }

  /** Notes each class as it is written; the reader meets them in the same order. */
  private static final class Output extends ObjectOutputStream {
    private final Queue<Class<?>> classes;

    Output(OutputStream out, Queue<Class<?>> classes) throws IOException {
      super(out);
      this.classes = classes;
    }

    @Override
    protected void annotateClass(Class<?> type) {
      classes.add(type);
    }

    @Override
    protected void annotateProxyClass(Class<?> type) {
      classes.add(type);
    }
  }

  private static final class Input extends ObjectInputStream {
    private final Queue<Class<?>> classes;
    private final @Nullable ClassLoader loader;

    Input(InputStream in, Queue<Class<?>> classes, @Nullable ClassLoader loader)
        throws IOException {
      super(in);
      this.classes = classes;
      this.loader = loader;
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass description) {
      return resolve(classes.remove(), loader);
    }

    @Override
    protected Class<?> resolveProxyClass(String[] interfaces) {
      return classes.remove();
    }
  }
}
