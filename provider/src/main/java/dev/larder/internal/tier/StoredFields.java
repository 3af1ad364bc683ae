package dev.larder.internal.tier;

import static java.io.ObjectStreamConstants.TC_CLASSDESC;
import static java.io.ObjectStreamConstants.TC_STRING;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ObjectStreamClass;
import java.io.ObjectStreamField;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds a class's fields in serialized bytes, at a fraction of the cost of reading them. */
final class StoredFields {
  /** The serial version and the flags, which stand between a class's name and its fields. */
  private static final int BEFORE_COUNT = 9;

  private static final int REFERENCE = 5;

  private static final ClassValue<List<StoredFields>> LINEAGE =
      new ClassValue<>() {
        @Override
        protected List<StoredFields> computeValue(Class<?> type) {
          List<StoredFields> all = new ArrayList<>();
          for (Class<?> each = type; each != null; each = each.getSuperclass()) {
            ObjectStreamClass description = ObjectStreamClass.lookup(each);
            if (description != null) {
              all.add(new StoredFields(description));
            }
          }
          return all;
        }
      };

  private final byte[] heading;
  private final List<byte[]> fields = new ArrayList<>();

  private StoredFields(ObjectStreamClass description) {
    heading = tagged(TC_CLASSDESC, description.getName());
    for (ObjectStreamField field : description.getFields()) {
      fields.add(tagged((byte) field.getTypeCode(), field.getName()));
    }
  }

  private static byte[] tagged(byte tag, String name) {
    byte[] text = name.getBytes(UTF_8);
    return ByteBuffer.allocate(3 + text.length)
        .put(tag)
        .putShort((short) text.length)
        .put(text)
        .array();
  }

  /** Whether the bytes are seen to give a class and its superclasses their present field names. */
  static boolean arePresent(Class<?> type, byte[] bytes, int from, int to) {
    for (StoredFields each : LINEAGE.get(type)) {
      if (!each.areIn(bytes, from, to)) {
        return false;
      }
    }
    return true;
  }

  private boolean areIn(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && !(bytes[at] == TC_CLASSDESC && startsWith(heading, bytes, at, to))) {
      at++;
    }
    at += heading.length + BEFORE_COUNT;
    if (at + 2 > to || shortAt(bytes, at) != fields.size()) {
      return false;
    }
    at += 2;
    for (byte[] field : fields) {
      if (!startsWith(field, bytes, at, to)) {
        return false;
      }
      at += field.length;
      if ((field[0] == 'L' || field[0] == '[') && at + 3 <= to) {
        at += bytes[at] == TC_STRING ? 3 + shortAt(bytes, at + 1) : REFERENCE;
      }
    }
    return true;
  }

  private static int shortAt(byte[] bytes, int at) {
    return ((bytes[at] & 0xff) << 8) | (bytes[at + 1] & 0xff);
  }

  private static boolean startsWith(byte[] start, byte[] bytes, int at, int to) {
    return at + start.length <= to
        && Arrays.equals(start, 0, start.length, bytes, at, at + start.length);
  }
}
