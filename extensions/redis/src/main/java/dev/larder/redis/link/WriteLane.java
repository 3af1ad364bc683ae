package dev.larder.redis.link;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A session's connection for writes, and whether the server takes them. Its heartbeat is a write
 * that changes nothing. If that or a call goes unanswered, writes fail at once until a new
 * connection's first heartbeat has been answered.
 */
@SuppressWarnings("FutureReturnValueIgnored") // each chain handles its own failure
final class WriteLane {
  private static final long PERIOD_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Link link;
  private final Session session;
  private final AtomicReference<@Nullable Connection> current;
  private final Chore reopening = new Chore(this::reopen);
  private volatile @Nullable String trouble;
  private volatile long beatSent = System.nanoTime() - PERIOD_NANOS;
  private volatile CompletableFuture<?> beat = CompletableFuture.completedFuture(true);

  WriteLane(Link link, Session session, Connection connection) {
    this.link = link;
    this.session = session;
    current = new AtomicReference<>(connection);
  }

  void watch() {
    Connection connection = current.get();
    if (connection != null) {
      connection.onLoss(() -> session.end("the connection was closed"));
    }
  }

  @Nullable Connection connection() {
    return current.get();
  }

  /** Returns why writes fail, or null if none is known to. */
  @Nullable String trouble() {
    return current.get() == null ? "it does not answer writes" : trouble;
  }

  void tick() {
    Connection connection = current.get();
    long age = System.nanoTime() - beatSent;
    if (connection == null) {
      reopening.start();
    } else if (!beat.isDone()) {
      if (age > link.timeoutNanos) {
        session.timedOut(connection);
      }
    } else if (trouble != null || age > PERIOD_NANOS) {
      sendBeat(connection);
    }
  }

  private CompletableFuture<?> sendBeat(Connection connection) {
    byte[] key = link.unusedKeyAt(session.address);
    beatSent = System.nanoTime();
    beat =
        connection
            .send(key == null ? new Command("TIME") : new Command("SET", key, "", "XX"))
            .handle(
                (done, failure) -> {
                  if (failure == null) {
                    trouble = null;
                  } else {
                    hear(Errors.replyOf(failure));
                  }
                  return true;
                });
    return beat;
  }

  private void hear(String reply) {
    if (Errors.isReadOnly(reply) && !session.isWithReplica()) {
      session.leave("it has been made a replica");
    } else if (Errors.redirection(reply, session.address) != null) {
      trouble = null;
      link.masters.surveyNow();
    } else if (!reply.isEmpty()) {
      refused(reply);
    }
  }

  /** Notes an error that any write would get. */
  void refused(String reply) {
    boolean news = trouble == null;
    trouble = reply;
    // A master that is cut off from its cluster is about to be replaced, and will not say when.
    if (news && reply.contains("CLUSTERDOWN")) {
      link.lostTrack();
    }
  }

  void timedOut(Connection connection) {
    if (connection.silence() > link.timeoutNanos / 2 && current.compareAndSet(connection, null)) {
      connection.close();
      link.report();
    }
  }

  private void reopen() {
    if (session.isOver() || current.get() != null) {
      return;
    }
    Connection connection = null;
    try {
      connection = link.dialer.dial(session.address, Dialer.Login.SERVER);
      Replies.await(sendBeat(connection), link.dialer.patienceNanos);
      current.set(connection);
      watch();
    } catch (RuntimeException stillStalled) {
      // The next tick tries again.
    }
    if (connection != null && (current.get() != connection || session.isOver())) {
      connection.close();
    }
  }

  void close() {
    Connection connection = current.get();
    if (connection != null) {
      connection.close();
    }
  }
}
