package dev.larder.offheap;

import java.lang.ref.Cleaner;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A piece of direct memory that can be given back at once, without waiting for a collection.
 *
 * @param release after this, any use of the bytes may crash the JVM
 */
record Page(ByteBuffer bytes, Runnable release) {
  /** From this release on, the JVM warns of the only way to free a direct buffer. */
  private static final int FIRST_WITH_WARNING = 24;

  /**
   * Returns a page of zeros.
   *
   * @throws OutOfMemoryError if the JVM has no more direct memory to give
   */
  static Page allocate(int size) {
    try {
      return Runtime.version().feature() < FIRST_WITH_WARNING ? asBuffer(size) : inArena(size);
    } catch (ReflectiveOperationException e) {
      if (e instanceof InvocationTargetException && e.getCause() instanceof OutOfMemoryError full) {
        throw full;
      }
      // Such a JVM frees the page once it is unreachable.
      return new Page(ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder()), () -> {});
    }
  }

  private static Page asBuffer(int size) throws ReflectiveOperationException {
    Class<?> type = Class.forName("sun.misc.Unsafe");
    Field instance = type.getDeclaredField("theUnsafe");
    instance.setAccessible(true);
    Object unsafe = instance.get(null);
    Method clean = type.getMethod("invokeCleaner", ByteBuffer.class);
    ByteBuffer bytes = ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder());
    return new Page(bytes, () -> call(clean, unsafe, bytes));
  }

  /** By reflection, since this is compiled for Java 17. */
  private static Page inArena(int size) throws ReflectiveOperationException {
    Class<?> type = Class.forName("java.lang.foreign.Arena");
    Method view = Class.forName("java.lang.foreign.MemorySegment").getMethod("asByteBuffer");
    Method close = type.getMethod("close");
    Object arena = type.getMethod("ofShared").invoke(null);
    Object segment =
        type.getMethod("allocate", long.class, long.class).invoke(arena, (long) size, 64L);
    ByteBuffer bytes = ((ByteBuffer) view.invoke(segment)).order(ByteOrder.nativeOrder());
    // An arena that nobody closes is never freed, and a cache may be dropped unclosed.
    Cleaner.Cleanable freeing = Abandoned.CLEANER.register(bytes, () -> call(close, arena));
    return new Page(bytes, freeing::clean);
  }

  private static void call(Method method, Object target, Object... arguments) {
    try {
      method.invoke(target, arguments);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Direct memory could not be freed", e);
    }
  }
}
