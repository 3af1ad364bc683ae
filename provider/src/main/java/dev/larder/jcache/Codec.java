package dev.larder.jcache;

import java.io.IOException;
import java.io.Serializable;

/**
 * Turns a cache's values into the bytes of its tier and back, in place of Java serialization. In a
 * cache that stores by value and has no {@link Copier}, it also makes the copies of values. It is
 * never given a key, null, Spring's stand-in for null, or an {@link Exempt} value.
 *
 * <p>It is called on any thread, and on many at once. If it is {@link java.io.Closeable}, it is
 * closed with the cache.
 */
public interface Codec {
  /**
   * Returns the bytes of a value. The cache decodes them before it stores them; if either step
   * throws or returns null, the write fails and changes nothing.
   */
  byte[] encode(Object value, Context context) throws IOException;

  /**
   * Returns a new value from its bytes, which anyone who can write to the tier may have made. If
   * this throws, or returns null or a value of another type than the cache's, the read is a logged
   * miss.
   */
  Object decode(byte[] bytes, Context context) throws IOException;

  /**
   * Returns what marks this codec's records: from 1 to 255 bytes of UTF-8, and by default the name
   * of its class. A codec is only given bytes that were written under its name. So keep the name
   * when the class moves, and change it when the old bytes would be misread.
   */
  default String name() {
    return getClass().getName();
  }

  /**
   * Marks a value that Java serialization stores and copies whatever the cache's codec is, as a
   * framework's own entries need.
   */
  interface Exempt extends Serializable {}

  /** What a codec is told of the cache that calls it. Larder implements this. */
  interface Context {
    /** Returns the cache's declared value type, boxed; {@code Object} if it has none. */
    Class<?> valueType();

    /**
     * Returns the class of a {@linkplain Class#getName name} from the manager's class loader,
     * without initializing it. A codec must take every class that its bytes name from here.
     *
     * @throws IOException if there is no such class, or {@code allowed-classes} refuses it
     */
    Class<?> resolve(String className) throws IOException;
  }
}
