package dev.larder.redis.link;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;

/** Tries a cache's commands on a key that never exists, so that an ACL's gap shows at the start. */
final class Permissions {
  /** How long writes get beyond reads. They may be paused, and that must not hold the start up. */
  private static final long WRITES_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private Permissions() {}

  /**
   * Returns the server's reasons for each command that it forbids.
   *
   * @throws CompletionException if it does not answer
   */
  static List<String> lacking(Session session, byte[] key, long nanos) {
    List<Command> reads =
        List.of(
            new Command("GET", key),
            new Command("GETRANGE", key, 0, 0),
            new Command("PTTL", key),
            new Command("SCAN", 0, "COUNT", 1));
    List<Command> writes =
        List.of(
            new Command("EVAL", "return 1", 1, key),
            new Command("SET", key, "", "XX"),
            new Command("PEXPIRE", key, 1),
            new Command("DEL", key));
    Connection writer = session.connection(Lane.WRITE);
    var written = writer == null ? List.<CompletableFuture<List<Object>>>of() : writer.send(writes);
    var read = requireNonNull(session.connection(Lane.READ)).send(reads);
    List<String> lacking = new ArrayList<>();
    for (int index = 0; index < reads.size(); index++) {
      check(reads.get(index), read.get(index), nanos, lacking);
    }
    try {
      for (int index = 0; index < written.size(); index++) {
        check(writes.get(index), written.get(index), WRITES_NANOS, lacking);
      }
    } catch (CompletionException paused) {
      // A gap among them shows at the first write.
    }
    return lacking;
  }

  private static void check(
      Command command, CompletableFuture<List<Object>> reply, long nanos, List<String> lacking) {
    try {
      Replies.await(reply, nanos);
    } catch (CompletionException failure) {
      String error = Errors.replyOf(failure);
      if (error.isEmpty()) {
        throw failure;
      } else if (Errors.isForbidden(error)) {
        lacking.add(command.type + " (" + error + ")");
      }
    }
  }
}
