package dev.larder.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.threads.Background;
import dev.larder.internal.threads.Failures;
import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.RedisReadOnlyException;
import io.lettuce.core.TrackingArgs;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.async.RedisAsyncCommands;
import io.lettuce.core.api.push.PushMessage;
import io.lettuce.core.codec.ByteArrayCodec;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * One cache's connection, which carries both its commands and its invalidations. It is up only from
 * the moment that the server confirms tracking until it drops, or fails to answer in time. While it
 * is down nothing is sent, so nothing can be read into the near cache.
 */
@SuppressWarnings("FutureReturnValueIgnored") // each chain handles its own failure
final class Link {
  private static final long LONGEST_TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long SHORTEST_TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  /** What the server says unasked. It is called on Lettuce's threads. */
  interface Listener {
    void changed(byte[] key);

    /** Any key may have changed. */
    void lostTrack();

    /** Called several times a second. */
    void tick();
  }

  final long timeoutNanos;

  private final String cache;
  private final Endpoint endpoint;
  private final String trackedPrefix;
  private final Listener listener;
  private final AtomicReference<@Nullable Session> current = new AtomicReference<>();
  private final AtomicBoolean connecting = new AtomicBoolean();
  private final AtomicBoolean warnedOfRefusal = new AtomicBoolean();
  private volatile @Nullable ScheduledFuture<?> ticks;
  private volatile String trouble = "it has not connected yet";
  private volatile boolean closed;

  /** One connection, from its confirmation to its end. */
  final class Session {
    final RedisAsyncCommands<byte[], byte[]> redis;
    private final StatefulRedisConnection<byte[], byte[]> connection;
    private volatile long beatSent;
    private volatile boolean beating;
    private volatile long clockOffsetMillis;

    private Session(StatefulRedisConnection<byte[], byte[]> connection) {
      this.connection = connection;
      redis = connection.async();
    }

    /** Returns the server's time, erring on the late side. */
    long serverMillis() {
      return TimeUnit.NANOSECONDS.toMillis(System.nanoTime()) + clockOffsetMillis;
    }

    private CompletionStage<Void> beat() {
      long sent = System.nanoTime();
      beatSent = sent;
      beating = true;
      return redis
          .time()
          .thenAccept(
              time -> {
                long millis = 1000 * number(time.get(0)) + number(time.get(1)) / 1000;
                clockOffsetMillis = millis - TimeUnit.NANOSECONDS.toMillis(sent);
                beating = false;
              });
    }

    /**
     * Waits for a reply, keeping the interrupt flag.
     *
     * @param since when the command was sent
     */
    <T> T await(CompletionStage<T> reply, long since) {
      boolean interrupted = false;
      try {
        while (true) {
          try {
            return reply
                .toCompletableFuture()
                .get(timeoutNanos - (System.nanoTime() - since), TimeUnit.NANOSECONDS);
          } catch (InterruptedException e) {
            interrupted = true;
          }
        }
      } catch (TimeoutException e) {
        throw drop(this, "it did not answer within redis-timeout");
      } catch (ExecutionException | CancellationException e) {
        // A server that has been made a replica will never take a write; the sentinels know which
        // will.
        boolean healthy =
            e.getCause() instanceof RedisCommandExecutionException
                && !(e.getCause() instanceof RedisReadOnlyException);
        throw healthy ? refused(endpoint.describe(e)) : drop(this, endpoint.describe(e));
      } finally {
        if (interrupted) {
          Thread.currentThread().interrupt();
        }
      }
    }
  }

  Link(String cache, String uri, Duration timeout, String trackedPrefix, Listener listener) {
    this.cache = cache;
    this.trackedPrefix = trackedPrefix;
    this.listener = listener;
    timeoutNanos = timeout.toNanos();
    endpoint = new Endpoint(cache, uri, timeout);
  }

  /** Connects for the first time. A server that is away is waited for; one that refuses is not. */
  void start() {
    try {
      connect().join();
    } catch (RuntimeException e) {
      trouble = endpoint.describe(e);
      if (Endpoint.isRefusal(e)) {
        close();
        throw new CacheException(
            "Redis refused the cache '%s', which needs version 6.2 or later, the right credentials and leave to use CLIENT TRACKING: %s"
                .formatted(cache, trouble));
      }
      Failures.log(outage().getMessage() + "; it will keep trying", null);
    }
    long period = Math.max(SHORTEST_TICK_NANOS, Math.min(LONGEST_TICK_NANOS, timeoutNanos / 8));
    ticks =
        endpoint.timer().scheduleWithFixedDelay(this::tick, period, period, TimeUnit.NANOSECONDS);
  }

  private CompletableFuture<Void> connect() {
    return endpoint.connect().thenCompose(connection -> confirm(new Session(connection)));
  }

  private CompletionStage<Void> confirm(Session session) {
    session.connection.addListener(this::hear);
    session.connection.addListener(
        new RedisConnectionStateListener() {
          @Override
          public void onRedisDisconnected(RedisChannelHandler<?, ?> handler) {
            drop(session, "the connection was closed");
          }
        });
    return session
        .redis
        .clientTracking(TrackingArgs.Builder.enabled().bcast().prefixes(UTF_8, trackedPrefix))
        .thenCompose(confirmed -> session.beat())
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                session.connection.closeAsync();
                return;
              }
              current.set(session);
              if (closed || !session.connection.isOpen()) {
                drop(session, "the connection was closed");
              }
            });
  }

  private void hear(PushMessage message) {
    if (!message.getType().equals("invalidate")) {
      return;
    }
    List<Object> content = message.getContent(ByteArrayCodec.INSTANCE::decodeKey);
    // After a flush there is no list of keys.
    if (content.size() > 1 && content.get(1) instanceof List<?> keys && !keys.isEmpty()) {
      keys.forEach(key -> listener.changed((byte[]) key));
    } else {
      listener.lostTrack();
    }
  }

  private void tick() {
    try {
      Session session = current.get();
      if (session == null) {
        reconnect();
      } else if (!session.beating) {
        session
            .beat()
            .exceptionally(
                failure -> {
                  drop(session, endpoint.describe(failure));
                  return null;
                });
      } else if (System.nanoTime() - session.beatSent > timeoutNanos) {
        drop(session, "it missed a heartbeat");
      }
      listener.tick();
    } catch (RuntimeException e) {
      // To throw would end the heartbeat for good.
      trouble = endpoint.describe(e);
    }
  }

  private void reconnect() {
    if (!closed && connecting.compareAndSet(false, true)) {
      // Looking a host up may block.
      CompletableFuture.supplyAsync(this::connect, Background.executor())
          .thenCompose(attempt -> attempt)
          .whenComplete(
              (done, failure) -> {
                if (failure != null) {
                  trouble = endpoint.describe(failure);
                } else {
                  System.getLogger("dev.larder")
                      .log(
                          System.Logger.Level.INFO,
                          () -> "The cache '" + cache + "' has reached Redis again");
                }
                connecting.set(false);
              });
    }
  }

  /** Ends a session, and returns the exception for whoever was using it. */
  private CacheException drop(Session session, String reason) {
    if (current.compareAndSet(session, null)) {
      trouble = reason;
      listener.lostTrack();
      session.connection.closeAsync();
      if (!closed) {
        Failures.log(outage().getMessage() + "; reads miss and writes fail until it is back", null);
      }
    }
    return outage();
  }

  private CacheException outage() {
    return new CacheException("The cache '" + cache + "' cannot reach Redis: " + trouble);
  }

  private CacheException refused(String reason) {
    var refusal =
        new CacheException("Redis refused a command of the cache '" + cache + "': " + reason);
    if (!warnedOfRefusal.getAndSet(true)) {
      Failures.log(refusal.getMessage() + "; this is logged once", null);
    }
    return refusal;
  }

  /** Returns the session, or throws at once if there is none. */
  Session session() {
    Session session = current.get();
    if (session == null) {
      throw closed ? new IllegalStateException("The cache '" + cache + "' is closed") : outage();
    }
    return session;
  }

  @Nullable Session sessionIfUp() {
    return current.get();
  }

  private static long number(byte[] digits) {
    return Long.parseLong(new String(digits, UTF_8));
  }

  void close() {
    closed = true;
    ScheduledFuture<?> scheduled = ticks;
    if (scheduled != null) {
      scheduled.cancel(false);
    }
    // The endpoint closes the connection, and Lettuce would warn of a second close.
    current.set(null);
    listener.lostTrack();
    endpoint.close();
  }
}
