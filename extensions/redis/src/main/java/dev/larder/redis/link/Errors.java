package dev.larder.redis.link;

import io.lettuce.core.RedisCommandExecutionException;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Tells failures apart. It goes by the words in a server's error rather than by the first, since
 * Redis 6.2 puts words of its own before an error that a script has met.
 */
final class Errors {
  private static final Pattern FORBIDDEN =
      Pattern.compile("NOPERM|(?i:unknown (sub)?command|command.* (not allowed|disabled))");
  private static final Pattern LASTING =
      Pattern.compile(
          "WRONGPASS|NOAUTH|NOPROTO|DENIED|invalid password|DB index|SELECT is not|AUTH .*without");
  private static final Pattern TAKES_NO_WRITES =
      Pattern.compile("\\b(OOM|NOREPLICAS|MISCONF|CLUSTERDOWN|LOADING|BUSY)\\b");

  private Errors() {}

  /** A fault of the settings, which waiting will not mend. */
  static final class Mistake extends RuntimeException {
    Mistake(String message) {
      super(message);
    }
  }

  static Stream<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(8);
  }

  /** Returns the error with which a server answered; empty if the failure is of another kind. */
  static String replyOf(Throwable failure) {
    return causes(failure)
        .filter(RedisCommandExecutionException.class::isInstance)
        .map(cause -> String.valueOf(cause.getMessage()))
        .findFirst()
        .orElse("");
  }

  /** Whether a failure to connect is one that waiting will not mend. */
  static boolean isLasting(Throwable failure) {
    String reply = replyOf(failure);
    return isForbidden(reply)
        || LASTING.matcher(reply).find()
        || causes(failure).anyMatch(cause -> cause instanceof Mistake || isDistrust(cause));
  }

  private static boolean isDistrust(Throwable cause) {
    return cause instanceof SSLException
        && !String.valueOf(cause.getMessage()).matches("(?is).*(timed out|closed).*");
  }

  static boolean isForbidden(String reply) {
    return FORBIDDEN.matcher(reply).find() && !takesNoWrites(reply);
  }

  static boolean takesNoWrites(String reply) {
    return TAKES_NO_WRITES.matcher(reply).find();
  }

  static boolean isReadOnly(String reply) {
    return reply.contains("READONLY");
  }

  /** Whether a command's keys are on two nodes for now, as their slot moves. */
  static boolean isSplit(String reply) {
    return reply.startsWith("TRYAGAIN") || reply.contains("non local key");
  }

  /** Whether a node knows of no owner for a slot, as one that has just left its cluster does. */
  static boolean isUnserved(String reply) {
    return reply.startsWith("CLUSTERDOWN Hash slot not served");
  }

  /** Returns where a {@code MOVED} or an {@code ASK} points; null for any other reply. */
  static @Nullable Address redirection(String reply, Address teller) {
    return reply.startsWith("MOVED ") || reply.startsWith("ASK ")
        ? Address.parse(reply.substring(reply.lastIndexOf(' ') + 1), teller)
        : null;
  }
}
