package dev.larder.internal.size;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the parts of a closed, {@code Serializable} object, with a stream that stops at each. That
 * is how a walk gets behind one of the JDK's wrappers without calling what it wraps.
 */
final class SerialParts extends ObjectOutputStream {
  private final List<Object> parts = new ArrayList<>();
  private boolean hasHost;

  private SerialParts() throws IOException {
    super(OutputStream.nullOutputStream());
    enableReplaceObject(true);
  }

  /** Parts beyond the class's reference fields are taken to have a node each, as in a queue. */
  static Contents<Object> of(Class<?> type, int fields) {
    // Behind a wrapper, List.of and its kin are met as this stand-in. They have arrays.
    long each =
        type.getName().equals("java.util.CollSer")
            ? Layout.REFERENCE * 3L / 2
            : Layout.object(2, 0);
    return (object, walk) -> {
      List<Object> parts;
      try (SerialParts stream = new SerialParts()) {
        stream.writeObject(object);
        parts = stream.parts;
      } catch (IOException refused) {
        walk.guess(object.getClass(), fields);
        return;
      }
      walk.count(Math.max(0, parts.size() - fields) * each);
      walk.expect(parts.size());
      parts.forEach(part -> walk.offer(part, null));
    };
  }

  @Override
  protected @Nullable Object replaceObject(Object object) {
    if (!hasHost) {
      hasHost = true;
      return object;
    }
    parts.add(object);
    return null;
  }

  /** Nothing reads the stream, and the descriptions are most of its cost. */
  @Override
  protected void writeClassDescriptor(ObjectStreamClass description) {}
}
