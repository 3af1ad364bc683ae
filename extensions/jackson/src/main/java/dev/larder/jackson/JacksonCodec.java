package dev.larder.jackson;

import dev.larder.jcache.Codec;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.json.JsonMapper;

/**
 * Keeps values as JSON. They need not be {@code Serializable}, and stay readable when a field is
 * added or removed. Every class in a value must be within the cache's {@code allowed-classes}.
 *
 * <p>One instance can serve many caches.
 */
public class JacksonCodec implements Codec {
  private final ObjectWriter writer;
  private final ObjectReader reader;
  private final boolean ownMapper;

  /** Creates the codec that the setting {@code codec = dev.larder.jackson.JacksonCodec} names. */
  public JacksonCodec() {
    this(Mappers.standard(), /* ownMapper= */ false);
  }

  /**
   * Creates a codec with the modules, mix-ins and property names of a mapper, which is left as it
   * is. To name such a codec in a setting, call this from a subclass's no-argument constructor.
   */
  public JacksonCodec(JsonMapper mapper) {
    this(Mappers.adapt(mapper.rebuild()), /* ownMapper= */ true);
  }

  private JacksonCodec(JsonMapper adapted, boolean ownMapper) {
    writer = adapted.writerFor(Mappers.Root.class);
    reader = adapted.readerFor(Mappers.Root.class);
    this.ownMapper = ownMapper;
  }

  /**
   * Returns {@code jackson}; with a mapper, {@code jackson-custom}; and for a subclass, the name of
   * its class. Another mapper may have other names for properties, and would read them as absent.
   */
  @Override
  public String name() {
    if (getClass() != JacksonCodec.class) {
      return getClass().getName();
    }
    return ownMapper ? "jackson-custom" : "jackson";
  }

  @Override
  public final byte[] encode(Object value, Context context) throws IOException {
    var bytes = new BoundedBytes();
    try {
      writer
          .withAttribute(ValueWriter.class, new ValueWriter(context))
          .writeValue(bytes, new Mappers.Root(value));
    } catch (JacksonException | Refusal e) {
      throw explain(e);
    }
    return bytes.toByteArray();
  }

  @Override
  public final Object decode(byte[] bytes, Context context) throws IOException {
    Mappers.Root root;
    try {
      root = reader.withAttribute(ValueReader.class, new ValueReader(context)).readValue(bytes);
    } catch (JacksonException | Refusal e) {
      throw explain(e);
    }
    if (root == null) {
      throw new IOException("the JSON is null");
    }
    return root.value();
  }

  /** Leaves out Jackson's path and position, with which one cause would be logged many times. */
  private static IOException explain(RuntimeException failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof Refusal) {
        return new IOException(cause.getMessage(), failure);
      }
    }
    return new IOException(((JacksonException) failure).getOriginalMessage(), failure);
  }

  /** JSON repeats what a value shares, so a small value could otherwise fill the heap. */
  private static final class BoundedBytes extends ByteArrayOutputStream {
    @Override
    public synchronized void write(byte[] bytes, int from, int length) {
      if (length > Mappers.LARGEST - count) {
        throw new Refusal("it takes more than 64 MB");
      }
      super.write(bytes, from, length);
    }
  }
}
