package dev.larder.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.jcache.Codec;
import java.io.Closeable;
import java.util.concurrent.atomic.AtomicInteger;

/** A codec for one class, which fails on anything else, and on request. */
public final class NoteCodec implements Codec, Closeable {
  /** Neither serializable nor immutable. */
  public static final class Note {
    public String text;

    public Note(String text) {
      this.text = text;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Note note && note.text.equals(text);
    }

    @Override
    public int hashCode() {
      return text.hashCode();
    }
  }

  /** What a codec can get wrong. */
  public enum Fault {
    ENCODE_THROWS,
    ENCODE_GIVES_NULL,
    DECODE_THROWS,
    DECODE_OVERFLOWS,
    DECODE_GIVES_NULL,
    DECODE_GIVES_ANOTHER_TYPE
  }

  public final AtomicInteger closings = new AtomicInteger();
  public volatile Fault fault;
  private final String name;

  public NoteCodec() {
    this("notes");
  }

  public NoteCodec(String name) {
    this.name = name;
  }

  @Override
  public byte[] encode(Object value, Context context) {
    if (fault == Fault.ENCODE_THROWS) {
      throw new IllegalStateException("broken");
    }
    return fault == Fault.ENCODE_GIVES_NULL ? null : ((Note) value).text.getBytes(UTF_8);
  }

  @Override
  public Object decode(byte[] bytes, Context context) {
    if (fault == Fault.DECODE_THROWS) {
      throw new IllegalStateException("broken");
    } else if (fault == Fault.DECODE_OVERFLOWS) {
      throw new StackOverflowError();
    } else if (fault == Fault.DECODE_GIVES_ANOTHER_TYPE) {
      return "text";
    }
    return fault == Fault.DECODE_GIVES_NULL ? null : new Note(new String(bytes, UTF_8));
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void close() {
    closings.incrementAndGet();
  }
}
