package dev.larder.internal.size;

import dev.larder.internal.threads.JvmFlags;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;

/**
 * The sizes of objects in the running JVM. One that does not say is taken for a default HotSpot.
 */
public final class Layout {
  public static final int REFERENCE =
      isOn("UseCompressedOops", Runtime.getRuntime().maxMemory() < 32L << 30) ? 4 : 8;

  private static final int HEADER =
      isOn("UseCompactObjectHeaders", false)
          ? 8
          : isOn("UseCompressedClassPointers", true) ? 12 : 16;

  private static final int ALIGNMENT =
      JvmFlags.get("ObjectAlignmentInBytes").map(Integer::parseInt).orElse(8);

  /** Before JDK 23 the elements begin at a multiple of 8. Wide ones still do, at no more cost. */
  private static final int ARRAY_HEADER =
      Runtime.version().feature() < 23 ? (HEADER + Integer.BYTES + 7) & -8 : HEADER + Integer.BYTES;

  private static final boolean COMPACT_STRINGS = isOn("CompactStrings", true);
  private static final long STRING = instanceOf(String.class);
  private static final int LONGEST_SCANNED = 128;

  /** A string picks this class by its coder, which is the only way to ask for that. */
  private static final Class<?> NARROW_CHARS = "a".chars().spliterator().getClass();

  private static final boolean CHARS_TELL =
      "\u0100".chars().spliterator().getClass() != NARROW_CHARS;

  private Layout() {}

  private static boolean isOn(String flag, boolean otherwise) {
    return JvmFlags.get(flag).map(Boolean::parseBoolean).orElse(otherwise);
  }

  /** Returns the size of an instance itself. HotSpot fills the gaps between fields. */
  public static long instanceOf(Class<?> type) {
    int bytes = 0;
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      for (Field field : each.getDeclaredFields()) {
        bytes += Modifier.isStatic(field.getModifiers()) ? 0 : widthOf(field.getType());
      }
    }
    return object(0, bytes);
  }

  /** Returns the size of an object with so many references, and so many bytes of other fields. */
  public static long object(int references, int otherBytes) {
    return align(HEADER + (long) references * REFERENCE + otherBytes);
  }

  static long array(long length, int width) {
    return align(ARRAY_HEADER + length * width);
  }

  /** Returns the size of a string of Latin-1 characters, with its array. */
  public static long text(int length) {
    return STRING + array(length, COMPACT_STRINGS ? 1 : 2);
  }

  /** Returns the size of a string with its array. Empty strings share one. */
  static long of(String text) {
    return text.isEmpty() ? STRING : STRING + array(text.length(), isNarrow(text) ? 1 : 2);
  }

  /** Returns the bytes of each character in a builder. */
  static int widthOf(CharSequence builder) {
    return COMPACT_STRINGS && builder.chars().allMatch(each -> each <= 0xff) ? 1 : 2;
  }

  private static boolean isNarrow(String text) {
    if (!COMPACT_STRINGS) {
      return false;
    }
    if (CHARS_TELL && text.length() > LONGEST_SCANNED) {
      return text.chars().spliterator().getClass() == NARROW_CHARS;
    }
    for (int index = 0; index < text.length(); index++) {
      if (text.charAt(index) > 0xff) {
        return false;
      }
    }
    return true;
  }

  static int widthOf(Class<?> type) {
    if (!type.isPrimitive()) {
      return REFERENCE;
    }
    return switch (type.getName()) {
      case "long", "double" -> 8;
      case "int", "float" -> 4;
      case "short", "char" -> 2;
      default -> 1;
    };
  }

  private static long align(long bytes) {
    return (bytes + ALIGNMENT - 1) & -ALIGNMENT;
  }
}
