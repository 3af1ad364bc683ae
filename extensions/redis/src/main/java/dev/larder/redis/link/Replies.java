package dev.larder.redis.link;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Reads replies. Each is a list: of an array's elements, a map's keys and values, or one value. */
public final class Replies {
  private Replies() {}

  public static String text(@Nullable Object value) {
    return value instanceof byte[] bytes ? new String(bytes, UTF_8) : Objects.toString(value, "");
  }

  public static long number(Object value) {
    return value instanceof Long number ? number : Long.parseLong(text(value));
  }

  /** Returns no bytes for a reply that has no string there. */
  public static byte[] bytes(List<?> reply, int index) {
    return index < reply.size() && reply.get(index) instanceof byte[] bytes ? bytes : new byte[0];
  }

  /** Returns the length of the strings in a reply, or zero unless it has come. */
  static long bytesOf(CompletableFuture<List<Object>> reply) {
    List<Object> values = reply.isDone() && !reply.isCompletedExceptionally() ? reply.join() : null;
    long sum = 0;
    for (int index = 0; values != null && index < values.size(); index++) {
      sum += values.get(index) instanceof byte[] bytes ? bytes.length : 0;
    }
    return sum;
  }

  static String field(List<?> map, String name) {
    for (int index = 0; index + 1 < map.size(); index += 2) {
      if (text(map.get(index)).equals(name)) {
        return text(map.get(index + 1));
      }
    }
    return "";
  }

  /**
   * Waits for a reply, keeping the interrupt flag.
   *
   * @throws CompletionException whose cause is the failure, or a {@link TimeoutException}
   */
  static <T> T await(CompletableFuture<T> reply, long nanos) {
    long start = System.nanoTime();
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return reply.get(nanos - (System.nanoTime() - start), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } catch (TimeoutException e) {
      throw new CompletionException(new TimeoutException("it did not answer within redis-timeout"));
    } catch (ExecutionException e) {
      throw new CompletionException(e.getCause());
    } catch (CancellationException e) {
      throw new CompletionException("the connection was closed", null);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
