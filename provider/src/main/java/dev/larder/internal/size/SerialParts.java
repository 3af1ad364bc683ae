package dev.larder.internal.size;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the parts of a closed, {@code Serializable} object, with a stream that stops at each. That
 * is how a walk gets behind one of the JDK's wrappers without calling what it wraps.
 */
final class SerialParts extends ObjectOutputStream {
  /** Behind a wrapper, {@code List.of} and its kin are met as this. They have arrays. */
  private static final String STAND_IN = "java.util.CollSer";

  /** The JVM's own record of an exception's frames, which it makes for 32 at a time. */
  private static final long BACKTRACE = 600;

  private final List<Object> parts = new ArrayList<>();
  private @Nullable Object host;

  private SerialParts() throws IOException {
    super(OutputStream.nullOutputStream());
    enableReplaceObject(true);
  }

  /**
   * Parts beyond the class's reference fields are taken to have a node each, as in a queue.
   *
   * @param hidesSome whether a closed field is transient
   */
  @SuppressWarnings("ReferenceEquality")
  static Contents<Object> of(Class<?> type, int fields, boolean hidesSome) {
    // These write out all that matters of their transient fields, or of themselves.
    boolean showsAll =
        Stream.of(Collection.class, Map.class, Throwable.class)
                .anyMatch(base -> base.isAssignableFrom(type))
            || type.getName().equals(STAND_IN);
    long each = type.getName().equals(STAND_IN) ? Layout.REFERENCE * 3L / 2 : Layout.object(2, 0);
    return (object, walk) -> {
      List<Object> parts;
      try (SerialParts stream = new SerialParts()) {
        stream.writeObject(object);
        parts = stream.parts;
        if (!showsAll && (hidesSome || stream.host != object)) {
          walk.guess(type, 1);
        }
      } catch (IOException refused) {
        walk.guess(object.getClass(), fields);
        return;
      }
      walk.count(object instanceof Throwable ? BACKTRACE : 0);
      walk.count(Math.max(0, parts.size() - fields) * each);
      walk.expect(parts.size());
      parts.forEach(part -> walk.offer(part, null));
    };
  }

  @Override
  protected @Nullable Object replaceObject(Object object) {
    if (host == null) {
      host = object;
      return object;
    }
    parts.add(object);
    return null;
  }

  /** Nothing reads the stream, and the descriptions are most of its cost. */
  @Override
  protected void writeClassDescriptor(ObjectStreamClass description) {}
}
