package dev.larder.internal.copy;

import java.io.DataOutputStream;
import java.io.IOException;
import java.io.NotActiveException;
import java.io.ObjectOutputStream;
import org.jspecify.annotations.Nullable;

/** The stream that a {@code writeObject} or {@code writeExternal} is given. */
final class TapeOutput extends ObjectOutputStream {
  private final Tape tape;
  private final DataOutputStream data;
  private final Object original;
  private NamedValues.@Nullable Put fields;

  TapeOutput(Tape tape, Object original) throws IOException {
    this.tape = tape;
    this.original = original;
    data = new DataOutputStream(tape);
  }

  @Override
  protected void writeObjectOverride(@Nullable Object object) throws IOException {
    tape.writeObject(object, /* unshared= */ false);
  }

  @Override
  public void writeUnshared(@Nullable Object object) throws IOException {
    tape.writeObject(object, /* unshared= */ true);
  }

  @Override
  public void defaultWriteObject() throws IOException {
    tape.writeFieldsOf(original);
  }

  @Override
  public PutField putFields() throws IOException {
    if (fields == null) {
      fields = new NamedValues.Put(tape.level());
    }
    return fields;
  }

  @Override
  public void writeFields() throws IOException {
    if (fields == null) {
      throw new NotActiveException("no current PutField object");
    }
    tape.writeFields(fields.values());
  }

  @Override
  public void reset() throws IOException {
    throw new IOException("stream active");
  }

  @Override
  public void useProtocolVersion(int version) {
    throw new IllegalStateException("stream non-empty");
  }

  @Override
  public void flush() throws IOException {
    data.flush();
  }

  @Override
  public void close() throws IOException {
    data.close();
  }

  @Override
  public void write(int value) throws IOException {
    data.write(value);
  }

  @Override
  public void write(byte[] bytes) throws IOException {
    data.write(bytes);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    data.write(bytes, offset, length);
  }

  @Override
  public void writeBoolean(boolean value) throws IOException {
    data.writeBoolean(value);
  }

  @Override
  public void writeByte(int value) throws IOException {
    data.writeByte(value);
  }

  @Override
  public void writeShort(int value) throws IOException {
    data.writeShort(value);
  }

  @Override
  public void writeChar(int value) throws IOException {
    data.writeChar(value);
  }

  @Override
  public void writeInt(int value) throws IOException {
    data.writeInt(value);
  }

  @Override
  public void writeLong(long value) throws IOException {
    data.writeLong(value);
  }

  @Override
  public void writeFloat(float value) throws IOException {
    data.writeFloat(value);
  }

  @Override
  public void writeDouble(double value) throws IOException {
    data.writeDouble(value);
  }

  @Override
  public void writeBytes(String value) throws IOException {
    data.writeBytes(value);
  }

  @Override
  public void writeChars(String value) throws IOException {
    data.writeChars(value);
  }

  @Override
  public void writeUTF(String value) throws IOException {
    data.writeUTF(value);
  }
}
