package dev.larder.internal.tier;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InvalidClassException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.lang.ref.WeakReference;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns one key or value into a tag and its bytes, and back, within limits. */
final class Serializer {
  static final int DEEPEST = 300;
  private static final Class<?> COPIES = Collections.nCopies(1, 1).getClass();

  private static final byte TEXT = 's';
  private static final byte LONG = 'l';
  private static final byte INTEGER = 'i';
  private static final byte BYTES = 'b';
  private static final byte SERIALIZED = 'j';

  private final AllowedClasses allowed;
  private final WeakReference<ClassLoader> loader;

  Serializer(AllowedClasses allowed, ClassLoader loader) {
    this.allowed = allowed;
    this.loader = new WeakReference<>(loader);
  }

  /** Refuses what {@link #read} would, so that a mistake shows at the put. */
  byte[] write(Object object) throws IOException, ClassNotFoundException {
    if (object instanceof String text && Addresses.isWellFormed(text)) {
      return tagged(TEXT, text.getBytes(UTF_8));
    } else if (object instanceof Long number) {
      return ByteBuffer.allocate(1 + Long.BYTES).put(LONG).putLong(number).array();
    } else if (object instanceof Integer number) {
      return ByteBuffer.allocate(1 + Integer.BYTES).put(INTEGER).putInt(number).array();
    } else if (object instanceof byte[] bytes) {
      return tagged(BYTES, bytes);
    }
    var bytes = new ByteArrayOutputStream(256);
    bytes.write(SERIALIZED);
    Output out = new Output(bytes);
    out.writeObject(object);
    out.close();
    if (out.refusal != null) {
      throw out.refusal;
    }
    byte[] item = bytes.toByteArray();
    // Only reading shows the depth, and the length that a list of copies claims.
    if (out.objects > DEEPEST / 2 || out.repeats) {
      read(item, 0, item.length);
    }
    return item;
  }

  /** Returns the bytes that {@link #write} would, for comparison with stored ones. */
  byte[] writeUnchecked(Object object) throws IOException, ClassNotFoundException {
    if (object instanceof String || object instanceof byte[]) {
      return write(object);
    }
    var bytes = new ByteArrayOutputStream(256);
    bytes.write(SERIALIZED);
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(object);
    }
    return bytes.toByteArray();
  }

  private static byte[] tagged(byte tag, byte[] bytes) {
    return ByteBuffer.allocate(1 + bytes.length).put(tag).put(bytes).array();
  }

  Object read(byte[] record, int from, int to) throws IOException, ClassNotFoundException {
    return read(record, from, to, /* anyVersion= */ false);
  }

  /** Ignores serial versions, as an address does. */
  Object readAnyVersion(byte[] record, int from, int to)
      throws IOException, ClassNotFoundException {
    return read(record, from, to, /* anyVersion= */ true);
  }

  private Object read(byte[] record, int from, int to, boolean anyVersion)
      throws IOException, ClassNotFoundException {
    int length = to - from - 1;
    return switch (record[from]) {
      case TEXT -> new String(record, from + 1, length, UTF_8);
      case LONG -> Long.valueOf(ByteBuffer.wrap(record, from + 1, length).getLong());
      case INTEGER -> Integer.valueOf(ByteBuffer.wrap(record, from + 1, length).getInt());
      case BYTES -> Arrays.copyOfRange(record, from + 1, to);
      case SERIALIZED -> {
        try (var in = new Input(new Ancestry(record, from + 1, length), length, anyVersion)) {
          yield in.readWithinLimits();
        }
      }
      default -> throw new IOException("it has an unknown tag");
    };
  }

  private final class Output extends ObjectOutputStream {
    int objects;
    boolean repeats;

    /** Kept for the end: a stream answers an exception by writing it, and so would mask it. */
    @Nullable InvalidClassException refusal;

    Output(OutputStream out) throws IOException {
      super(out);
      enableReplaceObject(true);
    }

    @Override
    protected Object replaceObject(Object object) {
      objects += object instanceof String || object instanceof Number ? 0 : 1;
      return object;
    }

    @Override
    protected void annotateClass(Class<?> type) {
      repeats |= type == COPIES;
      try {
        allowed.check(type);
      } catch (InvalidClassException e) {
        refusal = requireNonNullElse(refusal, e);
      }
    }

    @Override
    protected void annotateProxyClass(Class<?> type) {
      Stream.of(type.getInterfaces()).forEach(this::annotateClass);
    }
  }

  private final class Input extends ObjectInputStream {
    private final Ancestry ancestry;
    private final boolean anyVersion;
    private boolean tooLarge;
    private boolean finished;

    Input(Ancestry in, int length, boolean anyVersion) throws IOException {
      super(in);
      ancestry = in;
      this.anyVersion = anyVersion;
      ObjectInputFilter limits =
          info -> {
            // An element takes a byte at least; a hash table may have a few bins for each.
            tooLarge |=
                info.depth() > DEEPEST
                    || info.arrayLength() > 4L * length + 16_384
                    || allowed.isExceededBy(info);
            return tooLarge && !finished
                ? ObjectInputFilter.Status.REJECTED
                : ObjectInputFilter.Status.UNDECIDED;
          };
      setObjectInputFilter(ObjectInputFilter.merge(limits, getObjectInputFilter()));
    }

    Object readWithinLimits() throws IOException, ClassNotFoundException {
      Object object;
      try {
        object = requireNonNull(readObject(), "it was read back as null");
      } catch (InvalidClassException e) {
        throw tooLarge
            ? new IOException("it is nested too deeply, or claims too large an array", e)
            : e;
      }
      finished = true;
      ancestry.check(this);
      return object;
    }

    @Override
    protected ObjectStreamClass readClassDescriptor() throws IOException, ClassNotFoundException {
      ObjectStreamClass stored = super.readClassDescriptor();
      if (anyVersion && !stored.getName().startsWith("java.")) {
        try {
          Class<?> type = load(stored.getName());
          allowed.check(type);
          ObjectStreamClass present = ObjectStreamClass.lookup(type);
          if (present != null
              && present.getSerialVersionUID() != stored.getSerialVersionUID()
              && haveSameFields(present, stored)) {
            return present;
          }
        } catch (ClassNotFoundException leftToResolveClass) {
          return stored;
        }
      }
      return stored;
    }

    private static boolean haveSameFields(ObjectStreamClass one, ObjectStreamClass other) {
      return Arrays.toString(one.getFields()).equals(Arrays.toString(other.getFields()));
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass stored)
        throws IOException, ClassNotFoundException {
      Class<?> type;
      try {
        type = load(stored.getName());
      } catch (ClassNotFoundException primitiveOrMissing) {
        // A stream reads on past a superclass that is gone.
        ancestry.met(stored, null);
        type = super.resolveClass(stored);
      }
      ancestry.met(stored, type);
      allowed.check(type);
      // Serialization would fill a renamed or added field with zero, which is a wrong value.
      ObjectStreamClass present =
          type.getName().startsWith("java.") ? null : ObjectStreamClass.lookup(type);
      if (present != null && !haveSameFields(present, stored)) {
        throw new InvalidClassException("the fields of " + type.getName() + " have changed");
      }
      return type;
    }

    @Override
    @SuppressWarnings("deprecation") // the stream needs the class, not an instance
    protected Class<?> resolveProxyClass(String[] names)
        throws IOException, ClassNotFoundException {
      Class<?>[] interfaces = new Class<?>[names.length];
      for (int index = 0; index < names.length; index++) {
        interfaces[index] = load(names[index]);
        allowed.check(interfaces[index]);
      }
      return Proxy.getProxyClass(loader.get(), interfaces);
    }

    private Class<?> load(String name) throws ClassNotFoundException {
      try {
        return Class.forName(name, false, loader.get());
      } catch (ClassNotFoundException unknownToTheManager) {
        return Class.forName(name, false, Thread.currentThread().getContextClassLoader());
      }
    }
  }
}
