package dev.larder.internal.tier;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.jcache.Codec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Runs one cache's codec, and trusts nothing that it returns. An item of its making is the tag, the
 * length of the codec's name (1 byte), the name, and the codec's bytes.
 */
public final class CodedValues {
  /** Spring stores this in place of null, in a cache of any type. */
  static final String SPRING_NULL = "org.springframework.cache.support.NullValue";

  static final byte TAG = 'c';
  private static final int LONGEST_NAME = 255;

  private final Codec codec;
  private final CodecContext context;

  /** The records share it, so that a type that is allowed later is allowed for both. */
  public final AllowedClasses allowed;

  private final String name;
  private final byte[] prefix;

  /** Throws {@link CacheException} if the codec's name does not fit in a record. */
  public CodedValues(
      String cache, Codec codec, Class<?> valueType, AllowedClasses allowed, ClassLoader loader) {
    this.codec = codec;
    this.allowed = allowed;
    context = new CodecContext(valueType, allowed, loader);
    name = codec.name();
    byte[] mark = name == null ? new byte[0] : name.getBytes(UTF_8);
    if (mark.length == 0 || mark.length > LONGEST_NAME) {
      throw new CacheException(
          "The codec of the cache '%s', a %s, needs a name of 1 to 255 bytes"
              .formatted(cache, codec.getClass().getName()));
    }
    prefix =
        ByteBuffer.allocate(2 + mark.length).put(TAG).put((byte) mark.length).put(mark).array();
  }

  /** Only serialization brings Spring's null back as the one instance, so no codec sees it. */
  public static boolean takes(Object value) {
    return !(value instanceof Codec.Exempt) && !value.getClass().getName().equals(SPRING_NULL);
  }

  /** Returns the value as it would come back from the tier. */
  public Object copy(Object value) throws IOException {
    return readBack(encode(value));
  }

  /** Refuses what {@link #read} would, so that a mistake shows at the put. */
  byte[] write(Object value) throws IOException {
    byte[] bytes = encode(value);
    // Made first, since a codec may decode in place.
    byte[] item = ByteBuffer.allocate(prefix.length + bytes.length).put(prefix).put(bytes).array();
    readBack(bytes);
    return item;
  }

  /** Reads an item that has this class's tag, for a cache that may have no codec. */
  static Object read(@Nullable CodedValues coded, byte[] record, int from) throws IOException {
    int start = from + 1 < record.length ? from + 2 + (record[from + 1] & 0xff) : Integer.MAX_VALUE;
    if (start > record.length) {
      throw new IOException("it is damaged: its codec's name is cut short");
    }
    if (coded == null
        || !Arrays.equals(record, from, start, coded.prefix, 0, coded.prefix.length)) {
      String writer = new String(record, from + 2, start - from - 2, UTF_8);
      throw new IOException(
          "it was written by the codec '%s', and this cache has %s"
              .formatted(
                  writer.replaceAll("\\p{Cc}", "?"),
                  coded == null ? "no codec" : "'" + coded.name + "'"));
    }
    return coded.decode(Arrays.copyOfRange(record, start, record.length));
  }

  private byte[] encode(Object value) throws IOException {
    byte[] bytes;
    try {
      bytes = codec.encode(value, context);
    } catch (Exception | LinkageError | StackOverflowError e) {
      throw failure("encode", e);
    }
    if (bytes == null) {
      throw new IOException("the codec '" + name + "' encoded it as null");
    }
    if (bytes.length > Records.LARGEST) {
      throw new IOException("it takes more than 64 MB");
    }
    return bytes;
  }

  private Object readBack(byte[] bytes) throws IOException {
    try {
      return decode(bytes);
    } catch (IOException e) {
      throw new IOException("it could not be read back: " + e.getMessage(), e);
    }
  }

  private Object decode(byte[] bytes) throws IOException {
    Object value;
    try {
      value = codec.decode(bytes, context);
    } catch (Exception | LinkageError | StackOverflowError e) {
      throw failure("decode", e);
    }
    if (value == null) {
      throw new IOException("the codec '" + name + "' decoded it as null");
    }
    if (!context.valueType().isInstance(value)) {
      throw new IOException(
          "the codec '%s' decoded a %s, which is not the declared type"
              .formatted(name, value.getClass().getName()));
    }
    return value;
  }

  private IOException failure(String step, Throwable cause) {
    String what = "the codec '%s' failed to %s it: ".formatted(name, step);
    if (cause instanceof StackOverflowError) {
      return new IOException(what + "it is nested too deeply, or has a cycle");
    }
    boolean explained = cause instanceof IOException && cause.getMessage() != null;
    return new IOException(what + (explained ? cause.getMessage() : cause), cause);
  }
}
