package dev.larder.redis.link;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;

/** A command and its arguments. Bytes are sent as they are, and anything else as its text. */
public final class Command {
  final CommandType type;
  private final Object[] arguments;

  public Command(String name, Object... arguments) {
    type = CommandType.valueOf(name);
    this.arguments = arguments;
  }

  /** Leaves out the numbers and words, which are short. */
  long bytes() {
    long sum = 0;
    for (Object argument : arguments) {
      sum += argument instanceof byte[] bytes ? bytes.length : 0;
    }
    return sum;
  }

  CommandArgs<byte[], byte[]> arguments() {
    var encoded = new CommandArgs<>(ByteArrayCodec.INSTANCE);
    for (Object argument : arguments) {
      encoded.add(argument instanceof byte[] bytes ? bytes : argument.toString().getBytes(UTF_8));
    }
    return encoded;
  }
}
