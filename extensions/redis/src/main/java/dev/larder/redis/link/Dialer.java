package dev.larder.redis.link;

import static java.util.Objects.requireNonNullElse;

import dev.larder.jcache.RedisCredentials;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.ConnectionFuture;
import io.lettuce.core.MaintNotificationsConfig;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.SslOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.codec.StringCodec;
import io.lettuce.core.protocol.ProtocolVersion;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import java.io.IOException;
import java.net.PasswordAuthentication;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Opens connections, each with the credentials of that moment. Its methods may block. */
final class Dialer {
  /** How to log in. */
  enum Login {
    SERVER,
    /** With the sentinels' own credentials, or with none if none are given. */
    SENTINEL,
    SENTINEL_AS_SERVER
  }

  private static final int PASSWORDS_HIDDEN = 8;
  private static final int MOST_ATTEMPTS = 6;
  private static final Pattern LOST_REASON = Pattern.compile("HandshakeHandler|closed prematurely");

  final Target target;
  final Dispatcher dispatcher = new Dispatcher();

  /** How long a connection may take. A JVM's first one loads Netty, and perhaps TLS. */
  final long patienceNanos;

  private final @Nullable RedisCredentials credentials;
  private final RedisClient client;
  private final List<String> passwords = new CopyOnWriteArrayList<>();

  /** Guarded by the client. */
  private boolean closed;

  Dialer(Target target, @Nullable RedisCredentials credentials, Duration timeout) {
    this.target = target;
    this.credentials = credentials;
    patienceNanos = Math.max(timeout.toNanos(), TimeUnit.SECONDS.toNanos(2));
    client = RedisClient.create(EventLoops.acquire());
  }

  Connection dial(Address address, Login login) {
    return new Connection(
        open(address, login, uri -> client.connectAsync(ByteArrayCodec.INSTANCE, uri)), dispatcher);
  }

  /** Runs an action for each message on some channels, until what it returns is run. */
  @SuppressWarnings("FutureReturnValueIgnored") // the messages only hasten what is polled anyway
  Runnable subscribe(Address address, Login login, Runnable onMessage, String... channels) {
    var connection = open(address, login, uri -> client.connectPubSubAsync(StringCodec.UTF8, uri));
    connection.addListener(
        new RedisPubSubAdapter<String, String>() {
          @Override
          public void message(String channel, String message) {
            onMessage.run();
          }
        });
    connection.async().subscribe(channels);
    return connection::closeAsync;
  }

  /** Lettuce loses the reason of a refusal that comes very fast, so that attempt is made again. */
  private <C extends StatefulRedisConnection<?, ?>> C open(
      Address address, Login login, Function<RedisURI, ConnectionFuture<C>> connector) {
    for (int attempt = 1; ; attempt++) {
      try {
        return openOnce(address, login, connector);
      } catch (CompletionException failure) {
        if (attempt == MOST_ATTEMPTS || !LOST_REASON.matcher(describe(failure)).find()) {
          throw failure;
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5L * attempt));
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // it only closes a connection that came too late
  private <C extends StatefulRedisConnection<?, ?>> C openOnce(
      Address address, Login login, Function<RedisURI, ConnectionFuture<C>> connector) {
    PasswordAuthentication as = login == Login.SENTINEL ? sentinelLogin() : serverLogin();
    RedisURI uri =
        target.uriOf(address, login != Login.SERVER, as, Duration.ofNanos(patienceNanos));
    ClientOptions options = options();
    CompletableFuture<C> opening;
    synchronized (client) {
      // A client that has been shut down would start its threads again.
      if (closed) {
        throw new IllegalStateException("the link is closed");
      }
      client.setOptions(options);
      opening = connector.apply(uri).toCompletableFuture();
    }
    try {
      return Replies.await(opening, 2 * patienceNanos);
    } catch (CompletionException failure) {
      opening.thenAccept(StatefulRedisConnection::closeAsync);
      throw failure;
    }
  }

  static String userOf(PasswordAuthentication login) {
    String user = login.getUserName();
    return user == null || user.isEmpty() ? "default" : user;
  }

  boolean hasCredentialsInCode() {
    return credentials != null;
  }

  @Nullable PasswordAuthentication serverLogin() {
    var own = credentials == null ? null : ask(credentials::login);
    return hiding(own != null ? own : target.login);
  }

  @Nullable PasswordAuthentication sentinelLogin() {
    var own = credentials == null ? null : ask(credentials::sentinelLogin);
    return hiding(own != null ? own : target.sentinelLogin);
  }

  private interface Question<T> {
    @Nullable T ask() throws Exception;
  }

  private static <T> @Nullable T ask(Question<T> question) {
    try {
      return question.ask();
    } catch (Exception | LinkageError e) {
      throw new IllegalStateException("its redis-credentials failed", e);
    }
  }

  private synchronized @Nullable PasswordAuthentication hiding(
      @Nullable PasswordAuthentication login) {
    String password = login == null ? "" : new String(login.getPassword());
    if (!password.isEmpty() && !passwords.contains(password)) {
      passwords.add(password);
      if (passwords.size() > PASSWORDS_HIDDEN) {
        passwords.remove(0);
      }
    }
    return login;
  }

  /** Lettuce would reconnect without tracking, and send again what may have been done already. */
  private ClientOptions options() {
    return withoutMaintenanceNotices(ClientOptions.builder())
        .protocolVersion(ProtocolVersion.RESP3)
        .autoReconnect(false)
        // It can hand a connection over a moment before it counts it as connected.
        .disconnectedBehavior(ClientOptions.DisconnectedBehavior.ACCEPT_COMMANDS)
        .socketOptions(
            SocketOptions.builder().connectTimeout(Duration.ofNanos(patienceNanos)).build())
        .timeoutOptions(TimeoutOptions.builder().timeoutCommands(false).build())
        .sslOptions(tls())
        .build();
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

  private SslOptions tls() {
    SslOptions.Builder tls = SslOptions.builder();
    KeyStore trusted = credentials == null ? null : ask(credentials::trustStore);
    var own = credentials == null ? null : ask(credentials::clientCertificate);
    if ((trusted != null || own != null) && !target.usesTls()) {
      throw new Errors.Mistake("its redis-credentials are for TLS, so begin the URI with rediss");
    }
    try {
      if (trusted != null) {
        var managers = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        managers.init(trusted);
        tls.trustManager(managers);
      }
      if (own != null) {
        char[] password = UUID.randomUUID().toString().toCharArray();
        KeyStore keys = KeyStore.getInstance("PKCS12");
        keys.load(null, null);
        keys.setEntry("client", own, new KeyStore.PasswordProtection(password));
        var managers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        managers.init(keys, password);
        tls.keyManager(managers);
      }
    } catch (GeneralSecurityException | IOException e) {
      throw new Errors.Mistake("its redis-credentials cannot be used for TLS: " + e);
    }
    return tls.build();
  }

  /** A server repeats the arguments of a command that it does not know, the password among them. */
  String describe(Throwable failure) {
    String text =
        Errors.causes(failure)
            .filter(cause -> !(cause instanceof CompletionException && cause.getCause() != null))
            .map(cause -> requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName()))
            .distinct()
            .collect(Collectors.joining(": "))
            .replaceAll("(?s),? with args beginning with.*", "");
    for (String secret : passwords) {
      text = text.replace(secret, "***");
    }
    return text;
  }

  ScheduledExecutorService timer() {
    return client.getResources().eventExecutorGroup();
  }

  /** Closes every connection that is still open. */
  void close() {
    synchronized (client) {
      closed = true;
    }
    client
        .shutdownAsync(0, 2, TimeUnit.SECONDS)
        .orTimeout(2, TimeUnit.SECONDS)
        .handle((done, failure) -> true)
        .join();
    EventLoops.release();
  }
}
