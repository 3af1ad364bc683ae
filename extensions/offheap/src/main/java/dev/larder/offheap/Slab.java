package dev.larder.offheap;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;

/**
 * A piece of direct memory that can be given back at once, without waiting for a collection.
 *
 * @param release after this, any use of the bytes may crash the JVM
 */
record Slab(ByteBuffer bytes, Runnable release) {
  /** From this release on, the JVM warns of the only way to free a direct buffer. */
  private static final int FIRST_WITH_WARNING = 24;

  static boolean areBuffers() {
    return Runtime.version().feature() < FIRST_WITH_WARNING;
  }

  /**
   * Returns a slab of zeros.
   *
   * @throws OutOfMemoryError if the JVM has no more direct memory to give
   */
  static Slab allocate(int size) {
    try {
      return areBuffers() ? asBuffer(size) : inArena(size);
    } catch (ReflectiveOperationException e) {
      if (e instanceof InvocationTargetException && e.getCause() instanceof OutOfMemoryError full) {
        throw full;
      }
      // Such a JVM frees the slab once it is unreachable.
      return new Slab(ByteBuffer.allocateDirect(size), () -> {});
    }
  }

  private static Slab asBuffer(int size) throws ReflectiveOperationException {
    Class<?> type = Class.forName("sun.misc.Unsafe");
    Field instance = type.getDeclaredField("theUnsafe");
    instance.setAccessible(true);
    Object unsafe = instance.get(null);
    Method clean = type.getMethod("invokeCleaner", ByteBuffer.class);
    ByteBuffer bytes = ByteBuffer.allocateDirect(size);
    return new Slab(bytes, () -> call(clean, unsafe, bytes));
  }

  /** By reflection, since this is compiled for Java 17. */
  private static Slab inArena(int size) throws ReflectiveOperationException {
    Class<?> type = Class.forName("java.lang.foreign.Arena");
    Method view = Class.forName("java.lang.foreign.MemorySegment").getMethod("asByteBuffer");
    Method close = type.getMethod("close");
    Object arena = type.getMethod("ofShared").invoke(null);
    Object segment =
        type.getMethod("allocate", long.class, long.class).invoke(arena, (long) size, 64L);
    ByteBuffer bytes = (ByteBuffer) view.invoke(segment);
    return new Slab(bytes, () -> call(close, arena));
  }

  private static void call(Method method, Object target, Object... arguments) {
    try {
      method.invoke(target, arguments);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Direct memory could not be freed", e);
    }
  }
}
