package dev.larder.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.MaintNotificationsConfig;
import io.lettuce.core.RedisBusyException;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisLoadingException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.protocol.ProtocolVersion;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.net.ssl.SSLException;

/** A Redis server or a group of sentinels, and how to connect to it. */
final class Endpoint {
  private final RedisURI uri;
  private final List<String> secrets = new ArrayList<>();
  private final RedisClient client;

  Endpoint(String cache, String text, Duration timeout) {
    try {
      uri = RedisURI.create(text);
    } catch (RuntimeException e) {
      // The cause would repeat the password.
      throw new CacheException(
          "The redis-uri of the cache '%s' is malformed; expected redis://[[user]:password@]host[:port][/database], with special characters percent-encoded"
              .formatted(cache));
    }
    Matcher credentials = Pattern.compile("//(?:[^:@/]*:)?([^@/]+)@").matcher(text);
    if (credentials.find()) {
      secrets.add(credentials.group(1));
      secrets.add(URLDecoder.decode(credentials.group(1).replace("+", "%2B"), UTF_8));
    }
    // A JVM's first connection loads Netty, and perhaps TLS, which no call has to wait for again.
    Duration patience = Collections.max(List.of(timeout, Duration.ofSeconds(2)));
    uri.setTimeout(patience);
    uri.getSentinels().forEach(sentinel -> sentinel.setTimeout(patience));
    client = RedisClient.create(EventLoops.acquire());
    // Lettuce would reconnect without tracking, and send again what may have been done already.
    client.setOptions(
        withoutMaintenanceNotices(ClientOptions.builder())
            .protocolVersion(ProtocolVersion.RESP3)
            .autoReconnect(false)
            .disconnectedBehavior(ClientOptions.DisconnectedBehavior.REJECT_COMMANDS)
            .socketOptions(SocketOptions.builder().connectTimeout(patience).build())
            .timeoutOptions(TimeoutOptions.builder().fixedTimeout(patience.multipliedBy(2)).build())
            .build());
  }

  /** They would let a server move the connection and stretch its timeouts. */
  private static ClientOptions.Builder withoutMaintenanceNotices(ClientOptions.Builder options) {
    try {
      return options.maintNotificationsConfig(MaintNotificationsConfig.disabled());
    } catch (NoClassDefFoundError e) {
      // Lettuce 6, which Spring Boot 3 puts in the place of ours, has none.
      return options;
    }
  }

  CompletableFuture<StatefulRedisConnection<byte[], byte[]>> connect() {
    return client.connectAsync(ByteArrayCodec.INSTANCE, uri).toCompletableFuture();
  }

  ScheduledExecutorService timer() {
    return client.getResources().eventExecutorGroup();
  }

  /** Whether a failure to connect is a mistake that waiting will not mend. */
  static boolean isRefusal(Throwable failure) {
    return causes(failure)
        .anyMatch(
            cause ->
                (cause instanceof SSLException
                        && !String.valueOf(cause.getMessage()).contains("timed out"))
                    || (cause instanceof RedisCommandExecutionException
                        && !(cause instanceof RedisLoadingException
                            || cause instanceof RedisBusyException)));
  }

  /** A server repeats the arguments of a command that it does not know, the password among them. */
  String describe(Throwable failure) {
    String text =
        causes(failure)
            .filter(
                cause ->
                    !(cause instanceof CompletionException || cause instanceof ExecutionException))
            .map(cause -> requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName()))
            .distinct()
            .collect(Collectors.joining(": "));
    for (String secret : secrets) {
      text = text.replace(secret, "***");
    }
    return text;
  }

  private static Stream<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(8);
  }

  void close() {
    client
        .shutdownAsync(0, 2, TimeUnit.SECONDS)
        .orTimeout(2, TimeUnit.SECONDS)
        .handle((done, failure) -> true)
        .join();
    EventLoops.release();
  }
}
