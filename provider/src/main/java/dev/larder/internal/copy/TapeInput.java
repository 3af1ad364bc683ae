package dev.larder.internal.copy;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectInputValidation;
import org.jspecify.annotations.Nullable;

/** The stream that a {@code readObject} or {@code readExternal} is given. */
final class TapeInput extends ObjectInputStream {
  private final Tape tape;
  private final DataInputStream data;
  private final Object copy;

  TapeInput(Tape tape, Object copy) throws IOException {
    this.tape = tape;
    this.copy = copy;
    data = new DataInputStream(tape.bytes());
    // The JDK's collections ask the stream's filter before they allocate.
    SerialCopier.trust(this);
  }

  @Override
  protected @Nullable Object readObjectOverride() throws IOException {
    return tape.readObject();
  }

  @Override
  public @Nullable Object readUnshared() throws IOException {
    return tape.readObject();
  }

  @Override
  public void defaultReadObject() throws IOException {
    tape.readFieldsInto(copy);
    tape.settle();
  }

  @Override
  public GetField readFields() throws IOException {
    return new NamedValues.Get(tape.level(), tape.readFields());
  }

  @Override
  public void registerValidation(ObjectInputValidation callback, int priority) {
    tape.graph.backlog().validate(callback, priority);
  }

  @Override
  public void close() throws IOException {
    data.close();
  }

  @Override
  public int available() throws IOException {
    return data.available();
  }

  @Override
  public int read() throws IOException {
    return data.read();
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    return data.read(bytes, offset, length);
  }

  @Override
  public void readFully(byte[] bytes) throws IOException {
    data.readFully(bytes);
  }

  @Override
  public void readFully(byte[] bytes, int offset, int length) throws IOException {
    data.readFully(bytes, offset, length);
  }

  @Override
  public int skipBytes(int count) throws IOException {
    return data.skipBytes(count);
  }

  @Override
  public boolean readBoolean() throws IOException {
    return data.readBoolean();
  }

  @Override
  public byte readByte() throws IOException {
    return data.readByte();
  }

  @Override
  public int readUnsignedByte() throws IOException {
    return data.readUnsignedByte();
  }

  @Override
  public short readShort() throws IOException {
    return data.readShort();
  }

  @Override
  public int readUnsignedShort() throws IOException {
    return data.readUnsignedShort();
  }

  @Override
  public char readChar() throws IOException {
    return data.readChar();
  }

  @Override
  public int readInt() throws IOException {
    return data.readInt();
  }

  @Override
  public long readLong() throws IOException {
    return data.readLong();
  }

  @Override
  public float readFloat() throws IOException {
    return data.readFloat();
  }

  @Override
  public double readDouble() throws IOException {
    return data.readDouble();
  }

  @Override
  public String readUTF() throws IOException {
    return data.readUTF();
  }

  @Override
  @SuppressWarnings("deprecation") // a hook may call it all the same
  public @Nullable String readLine() throws IOException {
    return data.readLine();
  }
}
