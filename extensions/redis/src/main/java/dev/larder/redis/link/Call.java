package dev.larder.redis.link;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Commands for the master of one key, and what to do with their replies. It is used once. */
public final class Call {
  final byte[] key;
  final int bytes;
  final Function<Session, List<Command>> commands;
  final BiConsumer<Session, List<List<Object>>> onReplies;

  /** Where a node has said to ask this once, as the key's slot moves. */
  @Nullable Address askAt;

  /**
   * @param bytes the most that it sends and gets back, apart from the commands themselves
   * @param commands asked again each time that they are sent
   * @param onReplies runs for one call of a batch at a time, must not block, and may throw a {@link
   *     CacheException}
   */
  public Call(
      byte[] key,
      int bytes,
      Function<Session, List<Command>> commands,
      BiConsumer<Session, List<List<Object>>> onReplies) {
    this.key = key;
    this.bytes = bytes;
    this.commands = commands;
    this.onReplies = onReplies;
  }
}
